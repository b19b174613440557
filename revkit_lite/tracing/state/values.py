"""The values that depend on the inputs. Every other value is Python's own, or a `Record`."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, NoReturn

import numpy as np

from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.formulas import Formula, constant, selection, word
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.state.words import Condition, WordRecorder, bit_of

NUMPY_KINDS = frozenset(np.dtype(code).type for code in "?" + np.typecodes["AllInteger"])
INTEGER_KINDS = NUMPY_KINDS | {int, bool}
TEXTS = (str, bytes)
_MANY_FLOATS = 8  # in a table; fewer stay cases, with which more can be done
_EXTREME = 1e30  # beyond this a table of floats would be very wide as integers
_MAX_OPTIONS = 1 << 14  # merging is quadratic in them


class UntraceableError(RevkitError):
    """A construct is not modelled. The machine adds its place."""


class Marker:
    """A state of a slot that holds no value."""


MISSING = Marker()  # a variable or an attribute that is not set


class Traced:
    """No Python operator works on these, so one that strays cannot be taken for a value."""

    __slots__ = ()

    def _refuse(self, *_: object) -> NoReturn:
        raise UntraceableError("it needs a fixed value, but this one depends on the inputs")

    __bool__ = __eq__ = __hash__ = _refuse


class Integer(Traced):
    """A number, and the condition under which it has each type: int, bool, or one of numpy's."""

    __slots__ = ("kinds", "number")

    def __init__(self, number: Number, kinds: dict[type, Condition]) -> None:
        self.number, self.kinds = number, kinds


class Option(NamedTuple):
    """One of the values that an `Either` can be, and where it is that."""

    condition: Condition
    value: Any


class Either(Traced):
    """`one` where the condition holds, else `zero`. Nothing is built for it until it is used."""

    __slots__ = ("condition", "one", "options", "zero")

    def __init__(self, condition: Condition, one: Any, zero: Any) -> None:
        self.condition, self.one, self.zero = condition, one, zero
        self.options: dict[Hashable, Option] | None = None


class Notation(NamedTuple):
    """How a number is written: its sign, `prefix`, and digits, with zeros up to `width` in all."""

    digits: str
    prefix: str = ""
    width: int = 0


class Numeral(Traced):
    """The text of an integer. The ones of a binary one can be counted at any width."""

    __slots__ = ("integer", "is_binary", "notation", "text")
    kind = str

    def __init__(
        self, integer: Integer, is_binary: bool, notation: Notation | None, text: Callable[[], Any]
    ) -> None:
        self.integer, self.is_binary, self.notation = integer, is_binary, notation
        self.text = text  # gives it as a string, or as an `Either` of strings


class Real(Traced):
    """A float that is exactly `number` / 2^`shift`. It is Python's, or numpy's `float64`."""

    __slots__ = ("kind", "number", "shift")

    def __init__(self, number: Number, shift: int, kind: type = float) -> None:
        self.number, self.shift, self.kind = number, shift, kind

    def scaled(self, words: WordRecorder, shift: int) -> Number:
        """Return the same value in units of 2^-shift, which are no coarser."""
        return words.shift_left(self.number, shift - self.shift)


class Inexact(Traced):
    """A float that Python rounds, as the formula that it comes from."""

    __slots__ = ("formula", "kind")

    def __init__(self, formula: Formula, kind: type = float) -> None:
        self.formula, self.kind = formula, kind


REALS = Real, Inexact


def formula_of(value: Any) -> Formula:
    """Return a float or an int, whether it depends on the inputs or not."""
    if type(value) is Inexact:
        return value.formula
    if type(value) is Integer:
        value = Real(value.number, 0, int)
    if type(value) is not Real:
        return constant(value)
    if isinstance(value.number, int):
        return constant(
            value.kind(value.number / (1 << value.shift) if value.shift else value.number)
        )
    return word(value.number.literal, value.shift, value.kind)


class String(Traced):
    """A `bytes` or a `str` of a fixed length, by the number of each byte or character."""

    def __init__(self, kind: type, codes: Sequence[Number]) -> None:
        self.kind, self.codes = kind, tuple(codes)

    @cached_property
    def integers(self) -> list[Any]:
        """The codes as values, each of which keeps its identity."""
        return list(map(integer, self.codes))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return string_of(self.kind, self.codes[index])
        return self.integers[index] if self.kind is bytes else string_of(str, [self.codes[index]])


def string_of(kind: type, codes: Sequence[Number]) -> Any:
    """Return real bytes or a real text if all codes are fixed, and else a `String`."""
    fixed = [code for code in codes if isinstance(code, int)]
    if len(fixed) < len(codes):
        return String(kind, codes)
    return bytes(fixed) if kind is bytes else "".join(map(chr, fixed))


def codes_of(value: Any) -> Sequence[Number] | None:
    """Return the codes of real or traced bytes or text, or None for anything else."""
    if type(value) is String:
        return value.codes
    return tuple(map(ord, value) if type(value) is str else value) if type(value) in TEXTS else None


def either(condition: Condition, one: Any, zero: Any) -> Any:
    """Return `one` where the condition holds, else `zero`."""
    if condition <= TRUE or one is zero:
        return one if condition else zero
    return Either(condition, one, zero)


def is_integer(value: Any) -> bool:
    """Tell whether a value is an `Integer`, or has exactly one of their types."""
    return type(value) is Integer or type(value) in INTEGER_KINDS


def number_of(value: Any) -> Number:
    """Return the number in an integer of any kind."""
    return value.number if type(value) is Integer else int(value)


def kinds_of(value: Any) -> dict[type, Condition]:
    """Return the types that an integer can have."""
    return value.kinds if type(value) is Integer else {type(value): TRUE}


def integer(number: Number, kind: type = int) -> Any:
    """Return a number as a value of one type."""
    return kind(number) if isinstance(number, int) else Integer(number, {kind: TRUE})


def of_kinds(number: Number, kinds: dict[type, Condition]) -> Any:
    """Return a number as a value whose type may depend on the inputs."""
    kinds = {kind: condition for kind, condition in kinds.items() if condition != FALSE}
    return integer(number, *kinds) if len(kinds) == 1 else Integer(number, kinds)


def range_of(kind: type) -> tuple[int, int]:
    """Return the least and the greatest value of a type of fixed width."""
    return (
        (0, 1) if kind in (bool, np.bool_) else (int(np.iinfo(kind).min), int(np.iinfo(kind).max))
    )


def cast_to(words: WordRecorder, number: Number, kind: type) -> Any:
    """Return a number as a value of one type, wrapped around if that has a fixed width."""
    if kind is not int:
        (least, most), (low, high) = range_of(kind), bounds(number)
        if (low < least or high > most) and least:
            number = words.add(words.and_(words.add(number, -least), most - least), least)
        elif low < least or high > most:
            number = words.and_(number, most)
    return integer(number, kind)


def boolean(words: WordRecorder, condition: Condition, kind: type = bool) -> Any:
    """Return a condition as a value."""
    return kind(condition) if condition <= TRUE else integer(words.number(condition), kind)


def picked(words: WordRecorder, items: Sequence[Any], index: Number) -> Any:
    """Return `items[index]`, for an index that lies within them."""
    if isinstance(index, int):
        return items[min(max(index, 0), len(items) - 1)]
    depth = min(len(items) - 1, max(bounds(index)[1], 0)).bit_length()
    rows = (
        list(items[: 1 << depth]) if isinstance(items, list | tuple) else list(items)[: 1 << depth]
    )
    kinds = set(map(type, rows))
    if len(kinds) == 1 and kinds <= INTEGER_KINDS:
        return integer(words.lookup(list(map(int, rows)), index), *kinds)
    if words.error and kinds == {float} and (table := _as_one_real(words, rows, index)) is not None:
        return table
    rows += rows[-1:] * ((1 << depth) - len(rows))
    for position in range(depth):
        rows = list(map(partial(either, bit_of(words, index, position)), rows[1::2], rows[::2]))
    return rows[0]


def _as_one_real(words: WordRecorder, rows: Sequence[float], index: Number) -> Real | None:
    """Within an error, arithmetic on a table of floats is done once, and not for each entry."""
    if len(rows) < _MANY_FLOATS or not all(not x or 1 / _EXTREME < abs(x) < _EXTREME for x in rows):
        return None
    shift = max(row.as_integer_ratio()[1] for row in rows).bit_length() - 1
    return Real(words.lookup([int(row * 2.0**shift) for row in rows], index), shift)


def options_of(words: WordRecorder, choice: Either) -> list[Option]:
    """Return the distinct things that a choice can be. All integers are one, as are like tuples.

    Mutable objects stay apart, so each keeps its identity.

    >>> words = WordRecorder([1, 1])
    >>> a, b = words.input(0, 1).literal, words.input(1, 1).literal
    >>> numbers, nothing = options_of(words, Either(a, Either(b, 5, 6), None))
    >>> bounds(numbers.value.number), nothing == (a ^ 1, None)
    (Range(low=5, high=6), True)
    """
    waiting = [choice]
    while choice.options is None:
        top = waiting[-1]
        _flatten(words, top)
        below = [x for x in (top.one, top.zero) if type(x) is Either and x.options is None]
        if below:
            waiting += below
        elif waiting.pop().options is None:
            top.options = _merged(words, top.condition, _by_key(top.one), _by_key(top.zero))
    return list(choice.options.values())


def _flatten(words: WordRecorder, choice: Either) -> None:
    """A change under two conditions in turn is one change under both, with half the selections."""
    for inner, other, taken in ((choice.one, choice.zero, 0), (choice.zero, choice.one, 1)):
        if type(inner) is Either and inner.options is None and inner.zero is other:
            choice.condition = words.both(choice.condition ^ taken, inner.condition)
            choice.one, choice.zero = inner.one, other
            return


def _by_key(value: Any) -> dict[Hashable, Option]:
    kind = type(value)
    if kind is Either:
        return value.options or {}
    if is_integer(value):
        key: Any = int
    elif kind in REALS:
        key = Real, value.kind
    elif kind is String:
        key = kind, value.kind, len(value)
    elif kind is tuple or (isinstance(value, tuple) and hasattr(kind, "_fields")):
        key = kind, len(value)
    else:
        key = (kind, repr(value)) if kind in (str, bytes, float) else id(value)
    return {key: Option(TRUE, value)}


def _merged(
    words: WordRecorder,
    condition: Condition,
    one: dict[Hashable, Option],
    zero: dict[Hashable, Option],
) -> dict[Hashable, Option]:
    if len(one.keys() | zero.keys()) > _MAX_OPTIONS:
        raise UntraceableError(f"it chooses among more than {_MAX_OPTIONS:,} objects")
    options = {}
    for key, (_, value) in (zero | one).items():
        where = (side[key].condition if key in side else FALSE for side in (one, zero))
        if key in one and key in zero:
            value = _joined(words, condition, value, zero[key].value)
        options[key] = Option(words.choose(condition, *where), value)
    return {key: options[key] for key in one | zero}


def _joined(words: WordRecorder, condition: Condition, one: Any, zero: Any) -> Any:
    if isinstance(one, tuple) and one is not zero:
        return tuple.__new__(type(one), map(partial(either, condition), one, zero))
    if type(one) is String:
        return String(one.kind, list(map(partial(words.select, condition), one.codes, zero.codes)))
    if type(one) is type(zero) is Real:
        shift = max(one.shift, zero.shift)
        number = words.select(condition, one.scaled(words, shift), zero.scaled(words, shift))
        return Real(number, shift, one.kind)
    if type(one) in REALS and one is not zero:
        return Inexact(selection(condition, formula_of(one), formula_of(zero)), one.kind)
    if one is zero or not is_integer(one):
        return one
    first, second = kinds_of(one), kinds_of(zero)
    kinds = {
        kind: words.choose(condition, first.get(kind, FALSE), second.get(kind, FALSE))
        for kind in first | second
    }
    return of_kinds(words.select(condition, number_of(one), number_of(zero)), kinds)
