"""Between the raw words of a type and the values that traced code sees."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.formulas import Rounding, literals_in, selection
from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.types import (
    Bytes,
    Fixed,
    ScalarType,
    Type,
    bits_of,
    least_of,
    limits_of,
    overflow_margin,
    type_text,
    value_count,
)
from revkit_lite.ir.word_builder import Number, Word, bounds
from revkit_lite.ir.word_operators import Operator
from revkit_lite.tracing.models.objects import stands_for
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.objects import reals
from revkit_lite.tracing.objects.records import new_list, type_of
from revkit_lite.tracing.state.outside import Count
from revkit_lite.tracing.state.paths import Hazard, Paths, Raised
from revkit_lite.tracing.state.values import (
    Inexact,
    Real,
    UntraceableError,
    formula_of,
    integer,
    is_integer,
    number_of,
    string_of,
)
from revkit_lite.tracing.state.words import Condition, WordRecorder, one_of

OUTSIDE_ITS_TYPE = "a value is outside its type"  # the rows of this hazard do not occur

_MAX_SELECTIONS = 8  # that a test of the range looks through, since each doubles it


def value_of(paths: Paths, kind: Type, raws: Iterator[Number]) -> Any:
    """Take a value's words. Rows on which they hold no value of the type are ruled out."""
    words = paths.words
    if isinstance(kind, tuple):
        return new_list(paths, [value_of(paths, item, raws) for item in kind])
    if isinstance(kind, Bytes):
        return string_of(bytes, [next(raws) for _ in range(kind.length)])
    number = in_range(paths, next(raws), kind)
    if least_of(kind):
        number = words.add(words.xor(number, -least_of(kind)), least_of(kind))
    return Real(number, kind.fraction_bits) if isinstance(kind, Fixed) else integer(number)


def in_range(paths: Paths, raw: Number, kind: ScalarType) -> Number:
    """Return a word with the range of its type, and rule out the rows on which it is outside."""
    if outside := paths.words.less(raw, value_count(kind)) ^ 1:
        paths.hazards.append(Hazard(outside, OUTSIDE_ITS_TYPE, None))
    return paths.words.remainder(raw, value_count(kind))  # the compiler sees that this does nothing


def raws_of(paths: Paths, what: str, kind: Type, value: Any, rounds: bool) -> Any:
    """Return a value's words as a tuple of integers, or raise with the name `what`."""

    def refuse(found: str) -> Any:
        paths.throw(Raised(TypeError, f"{what} is {found}, which does not fit {type_text(kind)}"))

    def of_items(items: list[Any]) -> Any:
        assert isinstance(kind, tuple)
        if len(items) != len(kind):
            refuse(f"a list of {len(items)} item(s)")
        named = ((f"{what}[{k}]", *pair) for k, pair in enumerate(zip(kind, items, strict=True)))
        return joined(paths, [raws_of(paths, *each, rounds) for each in named])

    def of_bytes(items: list[Any]) -> Any:
        return tuple(items) if 8 * len(items) == bits_of(kind) else refuse(f"{len(items)} byte(s)")

    def of_case(case: Any) -> Any:
        if type(case) is Count:
            raise UntraceableError("it returns a count that earlier calls have changed")
        if isinstance(kind, tuple):
            if issubclass(type_of(case), list | tuple | np.ndarray):
                return items_of(paths, case, of_items)
        elif isinstance(kind, Bytes):
            if stands_for(case) in (bytes, bytearray):
                return items_of(paths, case, of_bytes)
        elif isinstance(kind, Fixed) and rounds and _is_approximated(paths, kind, case):
            return (integer(_approximated(paths, what, kind, case)),)
        elif (units := _units(paths, what, kind, case, rounds)) is not None:
            problem = f"{what} does not fit {type_text(kind)}"
            paths.forbid(_outside(paths.words, units, kind, _MAX_SELECTIONS), problem)
            return (integer(paths.words.and_(units, (1 << kind.bits) - 1)),)
        return refuse(f"a {type_of(case).__name__}")

    return paths.cases(as_one_formula(paths, value) if rounds else value, of_case)


def as_one_formula(paths: Paths, value: Any) -> Any:
    """Return a choice of numbers as one, if it is to be approximated anyway."""
    if not paths.error:
        return value
    *others, (_, last) = options = paths.options(value)
    values = [each.value for each in options]
    if Inexact not in map(type, values) or not all(map(reals.is_number, values)):
        return value
    formula = formula_of(last)
    for where, other in others:
        formula = selection(where, formula_of(other), formula)
    return Inexact(formula)


def _is_approximated(paths: Paths, kind: Fixed, value: Any) -> bool:
    """An exact value may be too, if it has bits to drop and the error is well above the last."""
    if not paths.error or type(value) is not Real or isinstance(value.number, int):
        return bool(paths.error) and type(value) is Inexact
    return value.shift > kind.fraction_bits and paths.error >= 0.5**kind.fraction_bits


def _approximated(paths: Paths, what: str, kind: Fixed, value: Any) -> Number:
    assert paths.error
    words, margin = paths.words, overflow_margin(kind, paths.error)
    least, most = (math.ldexp(end, -kind.fraction_bits) for end in limits_of(kind))
    problem = (
        f"{what} does not fit {type_text(kind)} (give it more bits, or assert a narrower range)"
    )
    reals.rule_out(paths, value, "lt", least - margin, problem)
    reals.rule_out(paths, value, "gt", most + margin, problem)
    literals = tuple(literals_in(formula := formula_of(value)))
    operands = map(words.number, (paths.reached(), *literals))
    return words.make(Operator.ROUNDED, *operands, detail=(Rounding(formula, literals, kind),))


def joined(paths: Paths, parts: list[Any]) -> tuple[Any, ...]:
    """Return the words of some values in one tuple. Those of each have been merged into one."""
    return tuple(raw for part in parts for raw in paths.options(part)[0].value)


def numbers_in(paths: Paths, raws: Any) -> list[Number]:
    """Return the numbers of what `raws_of` gave."""
    return [number_of(paths.options(raw)[0].value) for raw in joined(paths, [raws])]


def _units(paths: Paths, what: str, kind: ScalarType, value: Any, rounds: bool) -> Number | None:
    is_whole = is_integer(value) or isinstance(value, int)
    if not isinstance(kind, Fixed):
        return number_of(value) if is_whole else None
    if type(value) is Inexact:
        if not rounds:
            raise UntraceableError(f"{what} is not exact; round it to the bits of {kind!r}")
        return reals.in_units(paths, value, kind.fraction_bits)
    if (real := Real(number_of(value), 0) if is_whole else reals.as_real(value)) is None:
        return None
    if not rounds and real.shift > kind.fraction_bits:
        rest = paths.words.and_(real.number, (1 << real.shift - kind.fraction_bits) - 1)
        paths.forbid(paths.words.equal(rest, 0) ^ 1, f"{what} has more fraction bits than {kind!r}")
    return reals.rounded(paths.words, real, kind.fraction_bits)


def _outside(words: WordRecorder, number: Number, kind: ScalarType, depth: int) -> Condition:
    """Test each side of a selection by itself, since an assertion may say just that of one."""
    low, high = bounds(number)
    if least_of(kind) <= low and high < least_of(kind) + value_count(kind):
        return FALSE
    if isinstance(number, Word) and depth and not is_negated(number.literal):
        node = words.nodes[node_of(number.literal)]
        if node.operator is Operator.SELECT:
            flag, *sides = node.operands
            tests = (_outside(words, words.number(side), kind, depth - 1) for side in sides)
            return words.choose(flag, *tests)
    above = words.less(number, least_of(kind) + value_count(kind)) ^ 1
    return one_of(words, words.less(number, least_of(kind)), above)
