"""Random Python functions of documented constructs, whose right values are their own.

A program never raises, and every integer that it stores is cut to a few bits.
"""

import functools
import linecache
import re
import textwrap
import warnings

import numpy as np

import revkit_lite as rk
from revkit_lite.ir.function import graph_of

HEADER = """
import bisect, collections, dataclasses, functools, itertools, math, operator
from fractions import Fraction
import numpy as np
T = [12, 5, 6, 11, 9, 0, 10, 13]
U8 = np.array([200, 100, 7, 255], np.uint8)
I8 = np.array([-128, 100, -7, 127], np.int8)
OK = np.array([True, False, False, True])
M = np.arange(16).reshape(4, 4) * 3 % 7
D = {(i, j): 3 * i + j for i in range(2) for j in range(4)}
Pair = collections.namedtuple("Pair", "low high")
@dataclasses.dataclass
class Box:
    value: int = 0
    def add(self, x):
        self.value = (self.value + x) % 16
        return self
    def __xor__(self, other):
        return Box(self.value ^ other.value)
    @property
    def odd(self):
        return self.value & 1
@functools.cache
def mix(x, by=1):
    return (x << by | x >> 3 - by) & 7 if x & 4 else x + by
def ones(x):
    for i in range(3):
        if x >> i & 1:
            yield i
def euclid(x, y):
    return x if y == 0 else euclid(y, x % y)
"""

# Capital letters stand for parts: E an integer, C a condition, L a list of three, F a list of
# any length, V a variable, N a small constant and B a block.
INTEGERS = """
(E + E) | (E - E) | (E * E) | (E & E) | (E ^ E) | (E or E) | (E and E) | -E | ~int(E) | abs(E)
(E // (E % 3 + 1)) | (E % (E % 4 - 5)) | divmod(E, N + 1)[1] | (E << E % 3) | (E >> (E & 3))
(E if C else E) | (E if C else E) | C | min(E, E) | max(L) | max(F, default=N) | sum(F) | len(F)
int(E).bit_count() | int(E).bit_length() | bin(E)[2:].count("1") | f"{E % 16:04b}".count("1")
(E ** 2) | pow(E, E & 3, mod=13) | (2 ** (E & 3)) | T[E & 7] | T[E % 8 - 8] | L[E % 3]
D[E & 1, E & 3] | int(U8[E & 3] + U8[E & 3]) | int(I8[E & 3] * I8[E & 3] >> 1) | int(~OK[E & 3])
int(M[:, N % 4][E & 3]) | int(M[E & 3, E & 3]) | int(M[E & 3][E & 3]) | int("0110"[E & 3])
math.gcd(E & 7, E & 15) | math.isqrt(E & 63) | len({E, E, E}) | len({k % 3 for k in F})
sum({E & 3, E & 3}) | {k: k + N for k in L}.get(E, N) | F.count(E) | (L + [N]).index(N)
sorted(L)[1] | sorted(F + [N], key=lambda k: -k % 3)[0] | (F + [N])[-1]
sum(k * j for k, j in zip(F, F)) | sum(filter(lambda k: k > E, L))
max(enumerate(L), key=lambda t: t[1])[0] | next((k for k in F if k > E), N) | sum(ones(E))
mix(E & 7) | euclid(E & 7, E & 3) | math.prod(L) | functools.reduce(operator.xor, F, N)
list(itertools.accumulate(L))[E % 3] | bisect.bisect([1, 3, 6], E) | Pair(E, E).high
Pair(high=E, low=E)[E & 1] | (Box(E & 15) ^ box).value | box.add(E).odd | sum(range(E & 3))
(lambda k, *, j=E: k - j)(E) | (w := E % 8) | (C and (w := E % 8)) | sum([(w := k % 8) for k in F])
next(it, N) | sum(k * j for j, k in enumerate(reversed(F))) | len(seen) | table.get(E & 3, N)
sum(table.values()) | int(np.dot(M[N % 4][:3], np.array(L)))
sum(itertools.islice(itertools.count(E), 2)) | helper(E)
"""
CONDITIONS = """
(E < E) | (E == E) | (E != E) | (E >= E) | (N <= E < E) | (not E) | (C and C) | (C or C) | bool(F)
(E in L) | (E not in F) | (E in range(1, 7, 2)) | (E in {1, 4, 6}) | (E in seen) | (F == [])
(F < F) | (L == L) | ((E, E) <= (E, E)) | any(k > E for k in F) | all(map(bool, L)) | (r is s)
(type(E) == int) | (C is True) | isinstance(E, bool) | (E == Fraction(N, 2)) | (E < 2.5)
bool(np.any(E == np.array([1, 5]))) | (E in table) | ("ab"[E & 1] == "a")
((None if C else E) is None)
"""
TRIPLES = (
    "s | t | r | s | r | [E, E, E] | [E for _ in range(3)] | L[::-1] | (L if C else L) | sorted(L)"
)
LISTS = """
L | q | [k for k in L if k > E] | [k + 1 for k in F if C] | L[E & 1:] | list(ones(E)) | (F + [E])
"""
STATEMENTS = """
V = E % 16 | V = E % 16 | V ^= E & 7 | V, V = E % 8, E % 8 | r = s if C else t | r = t
r[E % 3] = E % 16 | s[N % 3] ^= E & 7 | t[E % 3] += C | s.reverse() | r.sort()
t[:] = [k % 16 for k in L] | box.add(E) | V = helper(E) | q.append(E % 8) | q *= 1 + (len(q) < 2)
V = q.pop() if q else N | seen.add(E & 3) | seen.discard(E & 3) | table[E & 3] = E % 8
table.pop(E & 3, None) | d.rotate(N) | V = d[0]; d.append(E % 8) | V, *_ = [k % 8 for k in L]
s[order.pop() if order else 0] ^= E & 3 | box = Box(E & 7) if C else box
assert E * 0 == 0, "never"
"""
COMPOUNDS = [
    "if C:\nB",
    "if C:\nB\nelse:\nB",
    "if C:\nB\nelif C:\nB\nelse:\nB",
    "if C:\n    return E % 64",
    "for x in range(3):\nB",
    "for x in F[:3]:\n    x %= 8\nB",
    "for x in ones(E):\nB\nelse:\nB",
    "for j, y in enumerate(s):\n    s[j - 2] ^= y & 3",
    "n{depth} = E & 7\nwhile n{depth}:\n    n{depth} &= n{depth} - 1\nB",
    "n{depth} = E & 3\nwhile True:\n    n{depth} += 1\n    if n{depth} > 3:\n        break\nB",
    "match E & 3, C:\n    case 0 | 2, True:\n    B\n"
    "    case 1, y if C:\n    B\n    case (x, _):\n    B",
    "match F:\n    case []:\n    B\n    case [int(x), *_]:\n        x %= 8",
    "try:\n    V = 9 // (E & 3) + T[E & 15] & 15\nB\n"
    "except ZeroDivisionError:\nB\nexcept LookupError:\n    V = N",
    "try:\nB\nfinally:\n    V = E % 8",
]
JUMPS = ["if C:\n    break", "if C:\n    continue"]
PROLOGUE = """
x, y, w, s, t, q, order = 1, 2, 0, [a, b, 3], [b, 1, a ^ b], [], [2, 0]
r, seen, table, box = s, set(), {0: a}, Box(b)
it, d = iter([a, 5, b]), collections.deque([a, b, 2], 3)
def helper(k):
    nonlocal y
    import math as local
    y = (y + k) % 8
    return local.gcd(y, 4)
"""
RESULT = (
    "return (x + 3 * y + 5 * w + s[0] + 2 * s[1] + 3 * s[2] + t[0] + 3 * t[2] + r[1] + sum(q)"
    " + len(q) + len(seen) + sum(table) + box.value + d[1] + next(it, 1) + E) % 64"
)
FORMS = {
    letter: [form.strip() for row in text.strip().splitlines() for form in row.split(" | ")]
    for letter, text in {"E": INTEGERS, "C": CONDITIONS, "L": TRIPLES, "F": LISTS}.items()
}
SIMPLE = [form for row in STATEMENTS.strip().splitlines() for form in row.split(" | ")]
LEAVES = {"E": "a a b b x y w 0 1 3", "C": "(a<b) (a&1==0) (x>b)", "L": "s t r", "F": "q s"}


def filled(rng, form, depth):
    same = str(rng.randint(0, 5))

    def part(match):
        letter = match[0]
        if letter in ("N", "V"):
            return same if letter == "N" else rng.choice("xyw")
        if depth <= 0 or rng.random() < 0.35:
            return rng.choice(LEAVES[letter].split())
        return "(" + filled(rng, rng.choice(FORMS[letter]), depth - 1) + ")"

    return re.sub(r"\b[ECLFNV]\b", part, form)


def block(rng, depth, in_loop=False):
    rows = []
    for _ in range(rng.randint(1, 3 if depth == 2 else 2)):
        compound = depth > 0 and rng.random() < 0.5
        form = rng.choice(COMPOUNDS + JUMPS * 3 * in_loop if compound else SIMPLE + JUMPS * in_loop)
        looping = form.startswith(("for", "n{"))
        for row in filled(rng, form.replace("{depth}", str(depth)), 2).splitlines():
            if row.strip() == "B":
                inner = block(rng, depth - 1, in_loop or (looping and "else:" not in rows[-1:]))
                row = textwrap.indent(inner, row.replace("B", "    "))
            rows.append(row)
    return "\n".join(rows)


def program(rng):
    """Return the text of `f(a, b)`. One with `:=` in a bad place is drawn again."""
    while True:
        body = "\n".join([PROLOGUE, block(rng, 2), filled(rng, RESULT, 2)])
        text = "def f(a, b):" + textwrap.indent(body, "    ") + "\n"
        try:
            real = defined(text)["f"]
            with np.errstate(all="ignore"):
                [real(row & 7, row >> 3) for row in range(64)]
        except (SyntaxError, UnboundLocalError):
            continue
        return text


@functools.cache
def _header():
    names = {"__name__": __name__}
    exec(HEADER, names)
    return names


def defined(text):
    """Run a text as if it were a file, so that a refusal is never covered by taking every row."""
    names, file = dict(_header()), "<generated>"
    linecache.cache[file] = len(text), None, text.splitlines(True), file
    with warnings.catch_warnings(action="ignore"):
        exec(compile(text, file, "exec"), names)
    return names


def values_on(function, rows):
    """Evaluate the graph itself, on all rows at once."""
    planes = [
        sum((row >> i & 1) << k for k, row in enumerate(rows)) for i in range(function.num_inputs)
    ]
    outputs = graph_of(function).planes(planes, (1 << len(rows)) - 1)
    return [sum((plane >> k & 1) << j for j, plane in enumerate(outputs)) for k in range(len(rows))]


def python_case(rng):
    text = program(rng)
    real = defined(text)["f"]
    try:
        traced = rk.BooleanFunction.from_python(real, [3, 3], 6)
    except rk.RevkitError as error:
        raise AssertionError(f"{text}\n{error}") from None
    with np.errstate(all="ignore"):
        assert values_on(traced, range(64)) == [real(r & 7, r >> 3) for r in range(64)], text


def hidden_python_case(rng):
    """The program counts only where a wide key is right, which no sampled row is."""
    width = rng.choice([63, 64, 65, 63, 64, 65, 200, 1023, 1024, 1025])
    key, shape = (
        rng.getrandbits(width),
        rng.choice(
            ["if key == {}: return f(a, b)", "if f(a, b) & 1 and key == {}: return f(b, a)"]
        ),
    )
    text = f"{program(rng)}def g(a, b, key):\n    {shape.format(key)}\n    return 0\n"
    real = defined(text)["g"]
    try:
        traced = rk.BooleanFunction.from_python(real, [3, 3, width], 6)
    except rk.RevkitError as error:
        raise AssertionError(f"{text}\n{error}") from None
    rows = [
        (a, b, k)
        for k in (key, key ^ 1 << rng.randrange(width))
        for a in range(8)
        for b in range(8)
    ]
    with np.errstate(all="ignore"):
        wanted = [real(*row) for row in rows]
    assert values_on(traced, [a | b << 3 | k << 6 for a, b, k in rows]) == wanted, text
