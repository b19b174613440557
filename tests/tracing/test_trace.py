"""The traced graph must give what the function itself gives, on every row."""

import math
import random
import runpy
import sys
from itertools import product

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.ir.function import graph_of
from tests.generators.python_programs import hidden_python_case, python_case

from_python = rk.BooleanFunction.from_python
SBOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
GRID = np.arange(16).reshape(4, 4) * 3
NAMED = {0: 5, 3: 1, 7: 2, 2: 2}


def rotated(x, by=1):
    return (x << by | x >> 4 - by) & 15


def branches(a, b):
    if a > b:
        a, b = b, a
    elif a == 3:
        return 99
    else:
        b += 1
    if not a or b & 1:
        return b * 2
    return a


def loops(a, b):
    total = 0
    for i in range(4):
        if a >> i & 1:
            continue
        for j in range(3):
            if b >> j & 1 and i == j:
                return total + 50
            total += j
        if b == i:
            break
        total += i
    else:
        total += 100
    return total


def lists(a, b):
    counts = [0] * 4
    for i in range(4):
        if b >> i & 1:
            counts[(a + i) % 4] += i + 1
    digits = []
    k = 0
    while k < 4:
        digits.append(counts[k] << 3 * k)
        k += 1
    first, *rest = digits
    return first + sum(rest)


def nested(a, b):
    def shifted(x, by=1, *more):
        return x + sum(more) + by + b

    def power(x, n):
        return 1 if n == 0 else x * power(x, n - 1)

    assert a < 16
    return sum(map(shifted, (1, 2))) + power(a, 2) + (lambda: b)()


FUNCTIONS = [
    lambda a, b: (a - b) * (a - 2 * b) % 37,
    lambda a, b: (a - b) // 3 + 9,
    lambda a, b: (a - 9) // (b - 20) + (a - 9) % (b - 20) + 40,
    lambda a, b: a // b if b else 0,
    lambda a, b: b and a % b,
    lambda a, b: divmod(a * 5, b + 1)[1] + -a % 4 + (-a // 4 + 4),
    lambda a, b: (a - b) ** 3 % 101 + 2**b + pow(3, a, 7),
    lambda a, b: (a << b) + ((a - 8 >> b) + 8),
    lambda a, b: (~a & b | -b ^ a) & 63,
    lambda a, b: 2 < a <= b != 7,
    lambda a, b: (a or b) + (a and b) + (not a),
    lambda a, b: abs(a - b) + min(a, b, 7) + max([a - b, 2]),
    lambda a, b: (a - b).bit_count() + (a - b).bit_length() + bin(a).count("1"),
    lambda a, b: SBOX[SBOX[a] ^ b] + SBOX[a - 16] + rotated(b, by=3),
    lambda a, b: (
        GRID[a & 3][b >> 2]
        + GRID[a >> 2, b & 3]
        + (NAMED[a] + 1 if a in NAMED else NAMED.get(b, 0))
    ),
    lambda a, b: [a, b, a + b, 3][b & 3],
    lambda a, b: sum(i for i in range(4) if a >> i & 1) + all(b >> i & 1 for i in (0, 2)),
    lambda a, b: int(a in (1, 2, b)) + bool(b not in range(3, 9)) + ((a, b) == (b, 3)),
    lambda a, b: sorted([a, b, 6])[1] + math.prod([a, b]),
    lambda a, b: 7,
    branches,
    loops,
    lists,
    nested,
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_graph_is_the_function(function):
    traced = from_python(function, [4, 4])
    assert all(traced(a | b << 4) == function(a, b) for a, b in product(range(16), repeat=2))


def random_expression(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "a", "b", str(rng.randint(-9, 9))])
    x, y, z = (random_expression(rng, rng.randrange(depth)) for _ in range(3))
    plain = [f"{x} {op} {y}" for op in ("+", "-", "*", "&", "|", "^", "<", "==", "and", "or")]
    k = rng.choice([1, 2, 3, 4, -3, -4])
    others = [f"{x} // {k}", f"{x} % {k}", f"{x} >> abs({y})", f"~{x}", f"min({x}, {y})"]
    return "(" + rng.choice([*plain, *others, f"{x} if {y} else {z}", f"not {x}"]) + ")"


@pytest.mark.parametrize("has_source", [True, False])
def test_random_expressions(has_source, tmp_path):
    rng = random.Random(has_source)
    text = "".join(f"lambda a, b: {random_expression(rng, 4)} % 64,\n" for _ in range(80))
    (tmp_path / "f.py").write_text(source := f"[\n{text}]")
    for function in eval(compile(source, str(tmp_path / "f.py") if has_source else "", "eval")):
        traced = from_python(function, [3, 3], 6)
        assert [traced(row) for row in range(64)] == [function(r & 7, r >> 3) for r in range(64)]


def test_lambdas_on_one_row_are_told_apart():
    first, second = (lambda x: sum(1 if x >> i & 1 else 2 for i in range(40))), (lambda x: x + 1)
    assert (from_python(first, 40)(3), from_python(second, 40)(3)) == (78, 4)


def test_code_without_source_is_traced_like_any_other():
    function = eval("lambda x: sum([1 if x >> i & 1 else 0 for i in range(40)])")
    assert (from_python(function, 40)(0b1011), graph_of(from_python(function, 40)).ands) == (3, 38)


def test_narrow_code_without_source_is_tabulated_if_it_is_not_modelled():
    function = eval("lambda x: (id(x) > 0) + x")
    assert from_python(function, 12)(0b1011) == 12
    with pytest.raises(rk.RevkitError, match=r"line 1 of <string> cannot be traced: id is not"):
        from_python(function, 40)


def test_an_untested_python_takes_every_row_or_says_so(monkeypatch):
    monkeypatch.setattr("revkit_lite.tracing.trace.VERSION", (3, 99))
    assert from_python(lambda a, b: [a * b, a], [4, 4], [8, 4])(0x35) == 15 | 5 << 8
    with pytest.raises(rk.RevkitError, match=r"over 16 inputs needs Python 3\.11 to"):
        from_python(lambda a: a, [17])


def test_a_file_that_was_edited_after_its_import(tmp_path):
    path = tmp_path / "edited.py"
    path.write_text("def f(a, b):\n    return a < b and a == 45 and b == 77\n")
    function = runpy.run_path(str(path))["f"]
    path.write_text(path.read_text().replace("<", ">"))
    assert from_python(function, [32, 32])(45 | 77 << 32) == 1


@pytest.mark.parametrize("seed", range(150))
def test_generated_programs(seed):
    (hidden_python_case if seed % 10 == 0 else python_case)(random.Random(seed))


def test_ports():
    function = from_python(lambda a, flag: (a + flag, a == 2), [2, 1], [3, 1])
    assert function.input_names == ("a[0]", "a[1]", "flag")
    assert (function.num_outputs, function(0b110)) == (4, 0b1011)


def test_a_wide_result_is_proved_to_fit():
    distance = from_python(lambda a, b: a - b if a > b else b - a, [64, 64])
    assert (distance.num_outputs, distance(5 | 2**63 << 64)) == (64, 2**63 - 5)


def countdown(x):
    while x > 1:
        x -= 1
    return x


def one_sided(x):
    if x:
        y = 1
    return y


def guarded(x):
    with np.errstate(all="raise"):
        return x


def asserting(x):
    assert x != 123456789, f"{x} is not allowed"
    return x


@pytest.mark.parametrize(
    ("function", "outputs", "message"),
    [
        (countdown, None, r'countdown: line \d+ of test_trace.py, "while x > 1:" .* not fixed'),
        (one_sided, None, r'"y" .* only some of the paths'),
        (guarded, None, "an errstate that acts"),
        (asserting, None, "the assertion fails for x=123456789"),
        (lambda x: sum(range(x)), None, r'"range\(x\)" .* fixed number'),
        (lambda x: x * 2j, None, r'"x \* 2j" cannot be traced'),
        (
            lambda x: math.gcd(x, 12),
            None,
            r'"math.gcd\(x, 12\)" cannot .* write that step in Python',
        ),
        (lambda x: len(f"{x:,}"), None, r"cannot be traced: format\(int, str\) needs a fixed"),
        (lambda x: x * 0.5, None, "float"),
        (lambda x: x - 1, None, "negative .* for x=0"),
        (lambda x: x + 1, 40, f"too wide for 40 outputs .* for x={2**40 - 1}"),
        (lambda x: 9 // (x ^ 123456789), None, "divides by zero for x=123456789"),
        (lambda x: SBOX[x], None, "outside a table of 16"),
        (lambda x: (x, x), None, "a width for each"),
        (lambda x: SBOX.append(x), None, "a list that it made itself"),
        (lambda x: x ^ random.getrandbits(20), None, "its trace gives"),
        (lambda x, y: x, None, "does not take 1 widths"),
    ],
)
def test_what_cannot_be_traced_is_named(function, outputs, message):
    with pytest.raises(rk.RevkitError, match=message):
        from_python(function, [40], outputs)


def test_depth_needs_no_recursion():
    def chain(x, y):
        for _ in range(3000):
            x, y = y, x ^ (x & y) ^ 1
        return x

    assert graph_of(from_python(chain, [1, 1])).inputs == 2


@pytest.mark.skipif(sys.version_info < (3, 14), reason="needs functools.Placeholder")
@pytest.mark.parametrize("call", ["outside(x)", "partial(matches, Placeholder, KEY)(x)"])
def test_a_placeholder(call):
    names = {"KEY": 98765, "matches": lambda a, b, spare=0: a == b}
    exec("from functools import *\noutside = partial(matches, Placeholder, KEY)", names)
    assert from_python(eval(f"lambda x: {call}", names), [40])(98765) == 1


@pytest.mark.skipif(sys.version_info < (3, 15), reason="needs lazy imports")
@pytest.mark.parametrize("key", ["maxsize", "(lambda: maxsize)()", "eval('maxsize')"])
def test_a_lazy_import(key):
    names = {"__name__": "user"}
    exec(f"lazy from sys import maxsize\ndef f(x): return x == {key}", names)
    assert from_python(names["f"], [64])(sys.maxsize) == 1


def test_an_endless_loop_is_refused_with_its_row():
    def collatz(x):
        while x != 1:
            x = 3 * x + 1 if x & 1 else x >> 1
        return x

    with pytest.raises(rk.LimitError, match=r"while x != 1.* 479 rounds.* It goes on for x=0"):
        from_python(collatz, [40])


def test_a_long_loop_whose_progress_is_in_an_object_is_not_taken_for_endless(monkeypatch):
    monkeypatch.setattr("revkit_lite.tracing.machine.frames._ROUNDS_A_CYCLE", 4)

    def function(x):
        items = list(range(20))
        while items and items.pop() != x:
            pass
        return len(items)

    assert from_python(function, [40])(5) == 5


def test_two_long_texts_are_refused_before_they_are_combined():
    with pytest.raises(rk.LimitError, match="too many cases"):
        from_python(lambda a, b: "{!r}{!r}".format(f"{a:,}", f"{b:,}").count("1"), [11, 11])
