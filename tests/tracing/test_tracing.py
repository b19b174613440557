"""Each spelling is put behind a key of 64 bits too, where no sampled row could mend it."""

import linecache

import numpy as np
import pytest

import revkit_lite as rk
from tests.generators.python_programs import values_on
from tests.tracing import spellings

KINDS = [
    spellings.SUBTLE,
    spellings.DYNAMIC,
    spellings.LIBRARY,
    spellings.ARRAYS,
    spellings.STATEMENTS,
    spellings.EFFECTS,
]
SPELLINGS = [*filter(None, "".join(KINDS).splitlines())]
KEY = 0x1234_5678_9ABC_DEF0
HIDDEN = f"def g(a, b, key):\n    return int(f(a, b)) * (key == {KEY})\n"


def defined(text, has_source=True):
    names, file = {"__name__": __name__}, "<spelling>" if has_source else "<none>"
    exec(spellings.HEADER, names)
    linecache.cache["<spelling>"] = len(text), None, text.splitlines(True), file
    exec(compile(text, file, "exec"), names)
    return names


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_trace_is_the_function(spelling, has_source):
    names = defined(spellings.function_text(spelling) + HIDDEN, has_source)
    traced = rk.BooleanFunction.from_python(names["g"], [3, 3, 64])
    with np.errstate(all="ignore"):
        wanted = [names["f"](row & 7, row >> 3) for row in range(64)]
    assert values_on(traced, [row | KEY << 6 for row in range(64)]) == wanted


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize(("spelling", "message"), spellings.REFUSED.items())
def test_what_is_not_modelled_is_named_and_changes_nothing(spelling, message, has_source):
    names = defined(spellings.function_text(spelling), has_source)
    message = message if has_source else message.rpartition(".* ")[2]
    with pytest.raises(rk.RevkitError, match=rf"f: line \d.*({message})"):
        rk.BooleanFunction.from_python(names["f"], [32, 32])
    assert (list(names["QUEUE"]), next(names["ITERATOR"]), names["LOG"]) == ([1, 2, 3], 0, [])
    assert (names["T"][:2], names["S"].tolist()) == ([12, 5], [200, 100, 7, 255] * 2)


@pytest.mark.parametrize(
    ("spelling", "wanted"),
    [
        ("return a * b == sympy.Integer(3465) and a == 45", 1),
        ("return a * b == Fraction(3465) and a == 45", 1),
        ("return np.any(a * b == np.array([3233, 3465])) and a == 45", 1),
        ("return not [x for x in (a - 45, b - 77) if x]", 1),
        ("n = 0$while a: a &= a - 1; n += 1$return n", 4),
        ("n = 0$while b > 1: b //= 2; n += 1$return n", 6),
        ('return bin(a)[2:].count("1") + f"{b:032b}".count("1")', 8),
        ("return len({a, b, 77}) + sorted([b, a, 50]).index(a)", 2),
    ],
)
def test_wide_words(spelling, wanted):
    function = defined(spellings.function_text(spelling))["f"]
    assert rk.BooleanFunction.from_python(function, [24, 24])(45 | 77 << 24) == wanted
