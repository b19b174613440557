"""Functions of pure-Python packages, called unchanged: `python -m tests.benchmarks.packages`.

It needs the packages of `PACKAGES`. Each case only adapts a call to typed parameters. A routine is
compared with Python on random inputs, and is made in place if the function is one to one. A regular
expression as the argument picks some cases.
"""

import importlib
import random
import re
import sys
import time
from typing import NamedTuple

import revkit_lite as rk
from revkit_lite.ir.types import bits_of, decoded
from tests.benchmarks.common import figure

PACKAGES = (
    "ascon bech32 blowfish chacha20poly1305 crc crccheck fnvhash gmssl graycode hilbertcurve "
    "mersenne-twister-predictor ppxxh purehash pyaes pyDes pymmh3 pymorton python-stdnum reedsolo "
    "simonspeckciphers siphash xtea"
)
KEY, ROWS = bytes(range(16)), 4
BYTE, WORD, LONG = rk.UInt(8), rk.UInt(32), rk.UInt(64)


class Case(NamedTuple):
    """`made` takes the imported module, and gives the function. With no outputs it is in place."""

    name: str
    module: str
    made: object
    inputs: list
    outputs: list | None = None
    is_one_to_one: bool = False


def in_place(name, module, made, inputs, outputs=None):
    return Case(name, module, made, inputs, outputs or inputs, True)


def changed(work, *options):
    def function(state):
        work(state, *options)
        return state

    return function


def on_digits(work):
    return lambda digits: work("".join(map(str, digits)))


def with_a_sm4_key(sm4):
    cipher = sm4.CryptSM4()
    cipher.set_key(KEY, sm4.SM4_ENCRYPT)
    return lambda block: cipher.one_round(cipher.sk, block)


def with_tables(reedsolo):
    reedsolo.init_tables(0x11D)
    generator = reedsolo.rs_generator_poly(4)
    return lambda message: reedsolo.rs_encode_msg(message, 4, gen=generator)


def fixed_key(make, method):
    return lambda module: getattr(make(module), method)


def data(length):
    return [rk.Bytes(length)]


BLOCK, DIGITS = [[BYTE] * 16], [[rk.Mod(10)] * 8]
CASES = [
    *(
        in_place(f"aes {x}", "pyaes", fixed_key(lambda m: m.AES(KEY), x), BLOCK)
        for x in ("encrypt", "decrypt")
    ),
    Case("crc-32", "crccheck.crc", lambda m: m.Crc32.calc, data(8), [WORD]),
    Case("crc-16 as bytes", "crccheck.crc", lambda m: m.Crc16Xmodem.calcbytes, data(8), data(2)),
    Case("checksum", "crccheck.checksum", lambda m: m.Checksum16.calc, data(8), [rk.UInt(16)]),
    Case(
        "crc-8", "crc", lambda m: lambda x: m.Calculator(m.Crc8.CCITT).checksum(x), data(8), [BYTE]
    ),
    Case("murmur 32", "pymmh3", lambda m: m.hash, data(8), [rk.Int(32)]),
    Case("murmur 128", "pymmh3", lambda m: m.hash128, data(16), [rk.UInt(128)]),
    Case("fnv-1a 32", "fnvhash", lambda m: m.fnv1a_32, data(8), [WORD]),
    Case("fnv-1 64", "fnvhash", lambda m: m.fnv1_64, data(8), [LONG]),
    Case("siphash", "siphash", lambda m: lambda x: m.SipHash_2_4(KEY, x).hash(), data(8), [LONG]),
    *(
        in_place(
            f"speck {x}", "speck", fixed_key(lambda m: m.SpeckCipher(12345, 128, 64), x), [LONG]
        )
        for x in ("encrypt", "decrypt")
    ),
    in_place("simon", "simon", lambda m: m.SimonCipher(12345, 128, 64).encrypt, [LONG]),
    in_place("xtea", "xtea", lambda m: m.new(KEY, mode=m.MODE_ECB).encrypt, data(8)),
    in_place("des", "pyDes", lambda m: lambda x: m.des(KEY[:8]).encrypt(x), data(8)),
    in_place(
        "ascon permutation",
        "ascon._ascon",
        lambda m: changed(m.ascon_permutation, 12),
        [[LONG] * 5],
    ),
    Case("ascon hash", "ascon._ascon", lambda m: m.ascon_hash, data(7), data(32)),
    in_place("to gray", "graycode", lambda m: m.tc_to_gray_code, [WORD]),
    in_place("from gray", "graycode", lambda m: m.gray_code_to_tc, [WORD]),
    in_place("interleave", "pymorton", lambda m: m.interleave2, [rk.UInt(16)] * 2, [WORD]),
    in_place("deinterleave", "pymorton", lambda m: m.deinterleave2, [WORD], [rk.UInt(16)] * 2),
    in_place(
        "hilbert point",
        "hilbertcurve.hilbertcurve",
        fixed_key(lambda m: m.HilbertCurve(10, 2), "point_from_distance"),
        [rk.UInt(20)],
        [[rk.UInt(10)] * 2],
    ),
    in_place(
        "hilbert distance",
        "hilbertcurve.hilbertcurve",
        fixed_key(lambda m: m.HilbertCurve(10, 2), "distance_from_point"),
        [[rk.UInt(10)] * 2],
        [rk.UInt(20)],
    ),
    *(
        Case(x, f"stdnum.{x}", lambda m: on_digits(m.checksum), DIGITS, [rk.UInt(4)])
        for x in ("luhn", "verhoeff", "damm")
    ),
    Case(
        "field product",
        "reedsolo",
        lambda m: lambda a, b: m.gf_mult_noLUT(a, b, 0x11D),
        [BYTE] * 2,
        [BYTE],
    ),
    Case("reed-solomon", "reedsolo", with_tables, data(6), data(10)),
    *(
        Case(
            x,
            "purehash",
            lambda m, x=x: lambda text: getattr(m, x)(text).digest(),
            data(16),
            data(size),
        )
        for x, size in [("md5", 16), ("sha1", 20), ("sha256", 32)]
    ),
    Case(
        "sm3",
        "gmssl.sm3",
        lambda m: lambda text: bytes.fromhex(m.sm3_hash(list(text))),
        data(16),
        data(32),
    ),
    in_place("sm4", "gmssl.sm4", with_a_sm4_key, BLOCK),
    in_place("blowfish", "blowfish", lambda m: m.Cipher(KEY).encrypt_block, data(8)),
    in_place(
        "chacha quarter round",
        "chacha20poly1305.chacha",
        lambda m: changed(m.ChaCha.quarter_round, 0, 1, 2, 3),
        [[WORD] * 4],
    ),
    Case(
        "chacha block",
        "chacha20poly1305.chacha",
        lambda m: lambda key: m.ChaCha.chacha_block(key, 1, [2, 3, 4], 20),
        [[WORD] * 8],
        [[WORD] * 16],
    ),
    Case(
        "bech32 polymod", "bech32", lambda m: m.bech32_polymod, [[rk.UInt(5)] * 12], [rk.UInt(30)]
    ),
    in_place(
        "convert bits",
        "bech32",
        lambda m: lambda x: m.convertbits(x, 8, 5),
        data(5),
        [[rk.UInt(5)] * 8],
    ),
    Case("xxh32", "ppxxh", lambda m: lambda x: m.xxh32(x).intdigest(), data(8), [WORD]),
    Case("xxh64", "ppxxh", lambda m: lambda x: m.xxh64(x).intdigest(), data(8), [LONG]),
    in_place("tempering", "mt19937predictor", lambda m: m.tempering, [WORD]),
    in_place("untempering", "mt19937predictor", lambda m: m.untempering, [WORD]),
]


def drawn(kind, rng):
    if isinstance(kind, list):
        return [drawn(each, rng) for each in kind]
    count = kind.modulus if isinstance(kind, rk.Mod) else 1 << bits_of(kind)
    return decoded(kind, rng.randrange(count))


def plain(value):
    return (
        [plain(each) for each in value]
        if isinstance(value, list | tuple | bytes | bytearray)
        else value
    )


def compiled(case):
    function = case.made(importlib.import_module(case.module))
    form = "in_place" if case.is_one_to_one else "output"
    routine = rk.compile_function(function, case.inputs, case.outputs, form=form, measure=True)
    for seed in range(ROWS):
        ours, theirs = (
            each(*drawn(case.inputs, random.Random(seed))) for each in (routine, function)
        )
        assert plain(ours) == plain(theirs), case.name
    return routine


def packages(only=""):
    cases, statuses = [case for case in CASES if re.search(only, case.name)], []
    for case in cases:
        start = time.process_time()
        try:
            routine = compiled(case)
        except rk.RevkitError as error:
            outcome = f"refused: {error}"
        else:
            statuses.append(routine.verdict.status)
            outcome = (
                f"{rk.cost(routine):8} Toffoli gates {routine.num_qubits:6} qubits {statuses[-1]}"
            )
        print(f"{case.name:22} {time.process_time() - start:6.1f} s {outcome}", flush=True)
    figure(
        f"{len(statuses)} of {len(cases)} functions from {len(PACKAGES.split())} packages compile "
        f"and agree with Python; {statuses.count('proved')} are proved"
    )


if __name__ == "__main__":
    packages(*sys.argv[1:])
