"""One reversible function in many spellings, and near misses that differ from it on one row.

A function is a few steps on the words x and y and the bit c. Each step has a list of spellings, of
which the first is the plainest. They were written as people write them, and not to suit a rule.
"""

import math
import struct
import textwrap
from typing import NamedTuple

import revkit_lite as rk
from revkit_lite.ir.function import words_of
from revkit_lite.ir.routine import compiled_of
from revkit_lite.ir.word_values import results_on

_ROWS = 12  # that each routine is called on

ON_WORDS = {
    "sum": [
        "y = (y + x) & M",
        "y = (x + y) % 2**W",
        "s = x + y\ny = s - (s >> W << W)",
        "y += x\nif y > M:\n    y -= M + 1",
        "y = divmod(y - -x, 1 << W)[1]",
        "y = (x ^ y) + 2 * (x & y) & M",
        "y = (x | y) + (x & y) & M",
        "y = ~(~y - x) & M",
        "t = x\nwhile t:\n    y, t = y ^ t, (y & t) << 1 & M",
        "s = t = 0\nfor i in range(W):\n    t += (x >> i & 1) + (y >> i & 1)\n"
        "    s |= (t & 1) << i\n    t >>= 1\ny = s",
        "t, s = divmod(x % 256 + y % 256, 256)\ny = ((x >> 8) + (y >> 8) + t << 8 | s) & M",
    ],
    "sum or difference": [
        "y = (y + x if c else y - x) & M",
        "if c:\n    y = (y + x) % 2**W\nelse:\n    y = (y - x) % 2**W",
        "y = y + (2 * c - 1) * x & M",
        "y = y - ((x ^ -c) + c) & M",
        "y = y + [-x, x][c] & M",
        "y = (y - x + 2 * x * c) % (M + 1)",
    ],
    "conditional sum": [
        "if c:\n    y = y + x & M",
        "y = y + c * x & M",
        "y = y + (x & -c) & M",
        "for _ in range(c):\n    y = (y + x) % 2**W",
        "y = y + (c and x) & M",
    ],
    "rotation": [
        "x = (x << R | x >> W - R) & M",
        "x = (x << R) + (x >> W - R) & M",
        "x = x << R & M ^ x >> W - R",
        "t, s = divmod(x, 2 ** (W - R))\nx = s * 2**R + t",
        "x = x * (2**W + 1) >> W - R & M",
        "t = format(x, f'0{W}b')\nx = int(t[R:] + t[:R], 2)",
        "for _ in range(R):\n    x *= 2\n    if x > M:\n        x -= M",
    ],
    "xorshift": [
        "y ^= y >> R",
        "y = (y | y >> R) - (y & y >> R)",
        "y = (y | y >> R) & ~(y & y >> R)",
        "for i in range(W - R):\n    if y >> i + R & 1:\n        y ^= 1 << i",
        "y = sum(((y >> i) + (y >> i + R)) % 2 << i for i in range(W))",
    ],
    "prefix parity": [
        "for i in range(5):\n    x ^= x >> 2**i",
        "t = x >> 1\nwhile t:\n    x ^= t\n    t >>= 1",
        "x = sum((x >> i).bit_count() % 2 << i for i in range(W))",
        "s = t = 0\nfor d in bin(x)[2:].zfill(W):\n    t ^= int(d)\n    s = 2 * s + t\nx = s",
    ],
    "odd multiple": [
        "x = x * K & M",
        "x = K * x % 2**W",
        "x = sum(x << i for i in range(W) if K >> i & 1) & M",
        "s = 0\nfor i in range(W):\n    if x >> i & 1:\n        s += K << i\nx = s & M",
        "x = (x & 255) * K + ((x >> 8) * K << 8) & M",
    ],
    "bytes reversed": [
        "y = int.from_bytes(y.to_bytes(W // 8, 'big'), 'little')",
        "y = sum((y >> i & 255) << W - 8 - i for i in range(0, W, 8))",
        "y = struct.unpack('>I', struct.pack('<I', y))[0] >> 32 - W",
        "y = int(bytes.fromhex('%0*x'.replace('*', str(W // 4)) % y)[::-1].hex(), 16)",
        "s = 0\nfor _ in range(W // 8):\n    y, t = divmod(y, 256)\n    s = s * 256 + t\ny = s",
    ],
    "ones": [
        "y ^= x.bit_count()",
        "y ^= bin(x).count('1')",
        "y ^= sum(x >> i & 1 for i in range(W))",
        "s, t = 0, x\nwhile t:\n    s, t = s + (t & 1), t >> 1\ny ^= s",
        "s, t = 0, x\nwhile t:\n    s, t = s + 1, t & t - 1\ny ^= s",
        "t = x - (x >> 1 & 0x55555555)\nt = (t & 0x33333333) + (t >> 2 & 0x33333333)\n"
        "y ^= (t + (t >> 4) & 0x0F0F0F0F) * 0x01010101 >> 24 & 255",
    ],
    "swap": [
        "if c:\n    x, y = y, x",
        "t = (x ^ y) & -c\nx, y = x ^ t, y ^ t",
        "x, y = [x, y][c], [y, x][c]",
        "x, y = x + c * (y - x), y + c * (x - y)",
    ],
}
ON_RESIDUES = {
    "sum": [
        "y = (x + y) % N",
        "y += x\nif y >= N:\n    y -= N",
        "s = x + y\ny = s - N * (s >= N)",
        "s = x + y\ny = s - s // N * N",
        "s = x + y - N\ny = s + (s >> W + 1 & N)",
        "y += x\nwhile y >= N:\n    y -= N",
        "y = y - (N - x) if y >= N - x else y + x",
        "y = min(x + y, (x + y - N) % 2 ** (W + 2))",
        "y = divmod(y + x + N, N)[1]",
    ],
    "difference": [
        "x = (x - y) % N",
        "x -= y\nif x < 0:\n    x += N",
        "x = x - y + N * (x < y)",
        "x = (x + (N - y)) % N",
        "x = x - y if x >= y else N - (y - x)",
    ],
    "conditional sum": [
        "y = (y + x) % N if c else y",
        "y = (y + c * x) % N",
        "if c:\n    y += x\n    y -= N * (y >= N)",
        "y = (y + (x & -c)) % N",
    ],
    "negation": ["x = -x % N", "x = N - x if x else 0", "x = (N - x) % N", "x = x * (N - 1) % N"],
    "doubling": [
        "y = 2 * y % N",
        "y <<= 1\nif y >= N:\n    y -= N",
        "y = (y + y) % N",
        "y = 2 * y - N * (y > N // 2)",
    ],
    "halving": [
        "x = x * pow(2, -1, N) % N",
        "x = x + N * (x & 1) >> 1",
        "x = (x + N) // 2 if x % 2 else x // 2",
    ],
    "multiple": [
        "y = y * K % N",
        "y = y * K - y * K // N * N",
        "s = 0\nfor d in bin(K)[2:]:\n    s = (2 * s + int(d) * y) % N\ny = s",
        "y = sum((K << i) % N for i in range(W) if y >> i & 1) % N",
        "y = ((y >> 8) * (K << 8) % N + (y & 255) * K) % N",
    ],
}


class Meaning(NamedTuple):
    """The spellings of each step, the constants that they read, and the parameters' types."""

    steps: list
    names: dict
    inputs: list


def some_meaning(rng):
    width, is_modular = rng.choice([24, 32]), rng.random() < 0.4
    modulus, factor = rng.getrandbits(width) | 1 << width - 1 | 1, rng.getrandbits(width - 2) | 1
    while math.gcd(modulus, factor) > 1:
        factor += 2
    names = {"W": width, "M": 2**width - 1, "N": modulus, "K": factor, "R": rng.randrange(1, width)}
    steps = list((ON_RESIDUES if is_modular else ON_WORDS).values())
    kind = rk.Mod(modulus) if is_modular else rk.UInt(width)
    return Meaning(rng.sample(steps, rng.randint(1, 3)), names, [rk.UInt(1), kind, kind])


def function_of(meaning, lines):
    source = "def spelt(c, x, y):\n" + textwrap.indent(
        "\n".join([*lines, "return c, x, y"]), "    "
    )
    exec(source, names := {**meaning.names, "struct": struct})
    names["spelt"].source = source
    return names["spelt"]


def spelt(meaning, rng):
    return function_of(meaning, map(rng.choice, meaning.steps))


def plainest(meaning):
    return function_of(meaning, [spellings[0] for spellings in meaning.steps])


def some_row(meaning, rng):
    top = getattr(meaning.inputs[1], "modulus", meaning.names["M"] + 1)
    x = rng.choice([0, 1, top // 2, top - 1, rng.randrange(top), rng.randrange(top)])
    return rng.getrandbits(1), x, rng.choice([0, x, top - 1 - x, -x % top, rng.randrange(top)])


def toffolis(meaning, function, rng):
    """Return the cost in place, or infinity for a refusal. The routine must be the plainest's."""
    try:
        routine = rk.compile_function(function, meaning.inputs, form="in_place", measure=True)
    except rk.RevkitError:
        return math.inf
    for row in (some_row(meaning, rng) for _ in range(_ROWS)):
        assert routine(*row) == plainest(meaning)(*row), function.source
    return rk.cost(routine)


def cost_ratios(rng, count):
    """Return the cost of some spellings of one function, over the best of them or the plainest."""
    meaning, costs = some_meaning(rng), {}
    functions = [*(spelt(meaning, rng) for _ in range(count)), plainest(meaning)]
    for each in functions:
        if each.source not in costs:
            costs[each.source] = max(toffolis(meaning, each, rng), 1)
    best = min(costs.values())
    return [
        (costs[each.source] / best if best < math.inf else best, each.source)
        for each in functions[:-1]
    ]


def rare_miss_case(rng):
    """Spell a step wrongly on one row of 2^46 or more, which no comparison in it gives away."""
    meaning = some_meaning(rng)
    meaning, mask = meaning._replace(steps=meaning.steps[:1]), meaning.names["M"]
    top = getattr(meaning.inputs[1], "modulus", mask + 1)
    _, x, y = row = rng.getrandbits(1), rng.randrange(top), rng.randrange(top)
    hidden = rng.choice(
        [
            f"x ^ y == {x ^ y} and 5 * x + (x ^ y) & M == {5 * x + (x ^ y) & mask}",
            f"not (x ^ x >> 1 ^ {x ^ x >> 1}) | (y ^ x ^ {y ^ x})",
            f"((x ^ {x}) + (y ^ {y}) - 1) >> 40 & 1",
        ]
    )
    lines = [f"miss = {hidden}", rng.choice(meaning.steps[0]), "x, y = x ^ miss, y ^ miss"]
    function, sizes = function_of(meaning, lines), [1, *[meaning.names["W"]] * 2]
    routine = rk.compile_function(function, meaning.inputs, sizes, form="output", measure=True)
    assert routine(*row) == function(*row) != plainest(meaning)(*row), function.source
    packed = [a | b << 1 | d << 1 + sizes[1] for a, b, d in (row, function(*row))]
    assert results_on(words_of(compiled_of(routine).planned), packed[:1]) == packed[1:]
