"""Routines at real sizes: `python -m tests.benchmarks.routines [NAME ...]`.

Each power is measured in a fresh process, so that its peak memory is its own.
"""

import os
import random
import resource
import sys
import tempfile
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import geometric_mean
from unittest import mock

import revkit_lite as rk
from revkit_lite.compiler.blocks import uniform
from revkit_lite.drivers import proving
from tests.benchmarks.common import best_time, corpus_files, figure, run_named, timed
from tests.support import CORPUS


def alone(work, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _power(bits, exponent_bits):
    modulus = random.Random(bits).getrandbits(bits) | 1 << bits - 1 | 1
    types = [exponent_bits], [rk.Mod(modulus)]
    return rk.compile_function(lambda e: pow(2, e, modulus), *types, form="output", measure=True)


def _counted(bits):
    toffolis, seconds = timed(lambda: rk.cost(_power(bits, 3 * bits // 2)))
    return toffolis, seconds, peak_megabytes()


def rsa():
    (_, half, _), (toffolis, seconds, megabytes), (_, double, _) = (
        alone(_counted, bits) for bits in (1024, 2048, 4096)
    )
    figure(f"2,048 bits: {toffolis:,} Toffoli gates, in {seconds:.0f} s and {megabytes:.0f} MB")
    figure(
        f"Twice the bits take x{seconds / half:.1f} from 1,024, x{double / seconds:.1f} from 2,048"
    )


def _keccak_f(state, rounds):
    """After FIPS 202, with lane (x, y) at x + 5 y."""

    def rotated(lane, by):
        return (lane << by % 64 | lane >> -by % 64) & 2**64 - 1 if by % 64 else lane

    lanes, shift_register = list(state), 1
    for _ in range(rounds):
        columns = [
            lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20]
            for x in range(5)
        ]
        lanes = [
            lane ^ columns[(k + 4) % 5] ^ rotated(columns[(k + 1) % 5], 1)
            for k, lane in enumerate(lanes)
        ]
        moved, x, y = lanes[:1] * 25, 1, 0
        for step in range(1, 25):
            lane, x, y = lanes[x + 5 * y], y, (2 * x + 3 * y) % 5
            moved[x + 5 * y] = rotated(lane, step * (step + 1) // 2)
        rows = [moved[start : start + 5] for start in range(0, 25, 5)]
        lanes = [row[x] ^ ~row[(x + 1) % 5] & row[(x + 2) % 5] for row in rows for x in range(5)]
        for power in range(7):
            lanes[0] ^= shift_register % 2 << 2**power - 1
            shift_register = 2 * shift_register ^ (0x171 if shift_register & 0x80 else 0)
    return lanes


def keccak():
    def seconds(rounds):
        def permuted(state):
            return _keccak_f(state, rounds)

        options = {"form": "in_place", "measure": True}
        return best_time(lambda: rk.cost(rk.compile_function(permuted, [[64] * 25], **options)))

    assert _keccak_f([0] * 25, 24)[0] == 0xF1258F7940E1DDE7
    one, whole = seconds(1), seconds(24)
    figure(f"24 rounds take {whole:.1f} s, which is {whole / one:.1f} times as long as one")


def _written(routine):
    """Return the gates in a routine's file, and the most memory that writing it adds."""
    with tempfile.TemporaryDirectory() as folder:
        _, seconds = timed(rk.write, routine, path := os.path.join(folder, "routine.kmx"))
        tracemalloc.start()
        rk.write(routine, path)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        with open(path) as file:
            return sum(not row.startswith("INFO_TAG") for row in file), peak, seconds


def streaming():
    def rounds(count):
        def repeated(x, y):
            for _ in range(count):
                x, y = y, (x + y * y) % 2**64
            return x, y

        return rk.compile_function(repeated, [64, 64], form="in_place", measure=True)

    def deferred(count):
        with mock.patch.object(uniform, "_MAX_TAILORED", 0):
            return _power(32, 10 + 12 * count)

    for name, make in ("A loop", rounds), ("Tables that are made on the way", deferred):
        (few, less, _), (many, more, seconds) = (_written(make(count)) for count in (11, 115))
        text = f"gates x{many / few:.1f}, memory x{more / less:.2f}"
        figure(f"{name}: {text}, {many / seconds / 1e6:.1f} million gates a second")


def suite_of(suite):
    corpus_files("*")  # or skip
    sys.path.insert(0, str(CORPUS.parent / "tools"))
    from routines import SUITES

    return SUITES[suite]


def routine_of(case, share=1):
    """Compile a case with some share of its error."""
    types = [
        [getattr(rk, name)(*more) for name, *more in kinds]
        for kinds in (case.inputs, case.outputs or case.inputs)
    ]
    own = types[0] + (types[1] if case.form in ("oracle", "output", "add") else [])
    options = {"form": case.form, "allow_garbage": case.garbage, "assume_assertions": True}
    options["error"] = case.error and case.error * share
    ancillas = case.qubits - sum(kind.bits for kind in own)
    return rk.compile_function(case.function, *types, ancillas=ancillas, measure=True, **options)


def _proved(suite, number):
    """Return the seconds of a case's proof and of all else, and the peak memory of both."""
    real, spent = proving.prove, []

    def watched(*arguments):
        verdict, seconds = timed(real, *arguments)
        spent.append(seconds)
        return verdict

    with mock.patch.object(proving, "prove", watched):
        routine, seconds = timed(routine_of, case := suite_of(suite)[number])
    assert routine.verdict, case.name
    return case.name, sum(spent), seconds - sum(spent), peak_megabytes()


def proofs():
    numbers = [(suite, k) for suite in ("blocks", "scale") for k in range(len(suite_of(suite)))]
    found = [alone(_proved, *each) for each in numbers]
    for name, proof, rest, megabytes in found:
        print(f"{name:20} {proof:7.2f} s to prove {rest:7.2f} s to compile {megabytes:6.0f} MB")
    ratios = [proof / rest for _, proof, rest, _ in found if proof]
    total = sum(proof for _, proof, _, _ in found) / sum(rest for _, _, rest, _ in found)
    figure(
        f"x{geometric_mean(ratios):.2f} on the mean of {len(ratios)}, "
        f"x{total:.2f} in all, and up to x{max(ratios):.1f}"
    )
    name, longest, _, _ = max(found, key=lambda each: each[1])
    most = max(megabytes for *_, megabytes in found)
    figure(f"The longest proof takes {longest:.0f} s ({name}), and the largest call {most:,.0f} MB")


def records():
    found = [alone(_proved, "records", k) for k in range(len(suite_of("records")))]
    name, proof, rest, _ = max(found, key=lambda each: each[1] + each[2])
    most = max(megabytes for *_, megabytes in found)
    figure(f"At most {proof + rest:.0f} s ({name}) and {most:,.0f} MB")


def _real(number, share):
    routine, seconds = timed(routine_of, case := suite_of("reals")[number], share)
    assert routine.verdict, case.name
    return seconds, peak_megabytes()


def reals():
    numbers = range(len(suite_of("reals")))
    usual, finer = ([alone(_real, k, share) for k in numbers] for share in (1, 0.1))
    seconds, megabytes = map(max, zip(*usual, strict=True))
    ratio = max(fine / own for (own, _), (fine, _) in zip(usual, finer, strict=True))
    figure(f"At most {seconds:.0f} s and {megabytes:.0f} MB")
    figure(f"A tenth of the error takes up to x{ratio:.1f} the time")


def top_half():
    options = {"form": "output", "measure": True}
    whole = rk.compile_function(lambda x, y: x * y, [32, 32], [64], **options)
    top = rk.compile_function(lambda x, y: x * y >> 32, [32, 32], [32], ancillas=74, **options)
    figure(
        f"{rk.cost(top):,} Toffoli gates on {top.num_qubits} qubits, where the whole takes "
        f"{rk.cost(whole):,} on {whole.num_qubits}"
    )


def qualtran():
    from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

    for case in (cases := suite_of("blocks")):
        routine = routine_of(case)
        counts = get_cost_value(bloq := rk.to_qualtran(routine), QECGatesCost())
        found = counts.toffoli + counts.and_bloq, get_cost_value(bloq, QubitCount())
        print(case.name, *found)
        assert found == (rk.cost(routine), routine.num_qubits), case.name
    figure(f"It counts our Toffoli gates and qubits on all {len(cases)} cases")


if __name__ == "__main__":
    run_named(rsa, keccak, streaming, proofs, records, reals, top_half, qualtran)
