"""The types of a routine's parameters and results, and how their values lie on lines."""

from __future__ import annotations

import math
import numbers
import reprlib
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
import numpy as np

from revkit_lite.ir.arguments import as_integer, number_repr
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, MAX_NESTING, MAX_WORD_BITS, check_limit

_MAX_EXPONENT = 1022  # of a float that keeps all its digits


def _at_least(least: int, what: str, value: object) -> int:
    if (number := as_integer(what, value)) < least:
        raise RevkitError(f"{what} must be at least {least}, not {number_repr(number)}")
    return number


def _bits(value: object) -> int:
    check_limit("bits of a type", bits := _at_least(1, "the bits of a type", value), MAX_WORD_BITS)
    return bits


def _modulus(value: object) -> int:
    _bits(((modulus := _at_least(2, "a modulus", value)) - 1).bit_length())
    return modulus


def _length(value: object) -> int:
    length = _at_least(1, "the length of Bytes", value)
    check_limit("bits of a type", 8 * length, MAX_LINES)
    return length


def _fraction_bits(value: object) -> int:
    return _at_least(0, "fraction_bits", value)


class ScalarType:
    """What all types share. A value is held as an unsigned *raw* number of `bits` bits."""

    __slots__ = ()
    bits: int

    @property
    def _raws(self) -> int:
        return 1 << self.bits

    @property
    def _least(self) -> int:
        return 0

    def _decoded(self, raw: int) -> Any:
        """Return the value that a raw number stands for."""
        return (raw - self._least) % (1 << self.bits) + self._least

    def _units(self, value: object) -> int | None:
        """Return a value in units of the lowest bit, or None if it is of another kind."""
        is_whole = isinstance(value, numbers.Integral | np.bool_)
        return int(value) if is_whole else None  # type: ignore[call-overload]


@attrs.frozen(repr=False)
class UInt(ScalarType):
    """An integer from 0 to 2^bits - 1.

    >>> UInt(8)
    UInt(8)
    """

    bits: int = attrs.field(converter=_bits)

    def __repr__(self) -> str:
        return f"UInt({self.bits})"


@attrs.frozen(repr=False)
class Int(ScalarType):
    """An integer in two's complement, from -2^(bits - 1) to 2^(bits - 1) - 1.

    >>> decoded(Int(8), 255)
    -1
    """

    bits: int = attrs.field(converter=_bits)

    @property
    def _least(self) -> int:
        return -1 << self.bits - 1

    def __repr__(self) -> str:
        return f"Int({self.bits})"


@attrs.frozen(repr=False)
class Mod(ScalarType):
    """An integer from 0 to `modulus` - 1. A routine may do anything on a greater one.

    >>> Mod(13).bits
    4
    """

    modulus: int = attrs.field(converter=_modulus)

    @property
    def bits(self) -> int:  # type: ignore[override]
        """The lines that it takes."""
        return (self.modulus - 1).bit_length()

    @property
    def _raws(self) -> int:
        return self.modulus

    def __repr__(self) -> str:
        return f"Mod({number_repr(self.modulus)})"


@attrs.frozen(repr=False)
class Bytes(ScalarType):
    r"""A `bytes` of a fixed length, with byte 0 on the lowest lines.

    >>> decoded(Bytes(2), 0x0161)
    b'a\x01'
    """

    length: int = attrs.field(converter=_length)

    @property
    def bits(self) -> int:  # type: ignore[override]
        """The lines that it takes."""
        return 8 * self.length

    def _decoded(self, raw: int) -> bytes:
        return raw.to_bytes(self.length, "little")

    def _units(self, value: object) -> int | None:
        if isinstance(value, bytes | bytearray) and len(value) == self.length:
            return int.from_bytes(value, "little")
        return None

    def __repr__(self) -> str:
        return f"Bytes({self.length})"


@attrs.frozen(repr=False)
class Fixed(ScalarType):
    """A `float` that is a multiple of 2^-fraction_bits. If `signed`, it is in two's complement.

    >>> decoded(Fixed(8, 4), 0xE8)
    -1.5
    """

    bits: int = attrs.field(converter=_bits)
    fraction_bits: int = attrs.field(converter=_fraction_bits)
    signed: bool = attrs.field(default=True, converter=bool)

    def __attrs_post_init__(self) -> None:
        check_limit("bits of a float", max(self.bits, self.fraction_bits), _MAX_EXPONENT)

    @property
    def _least(self) -> int:
        return -1 << self.bits - 1 if self.signed else 0

    def _decoded(self, raw: int) -> float:
        return math.ldexp(ScalarType._decoded(self, raw), -self.fraction_bits)

    def _units(self, value: object) -> int | None:
        """The value is rounded, half to even."""
        if isinstance(value, numbers.Rational) or (
            isinstance(value, float) and math.isfinite(value)
        ):
            return round(Fraction(value) * (1 << self.fraction_bits))
        return None

    def __repr__(self) -> str:
        return f"Fixed({self.bits}, {self.fraction_bits}{'' if self.signed else ', signed=False'})"


# A tuple of types is the type of a list.
Type: TypeAlias = "ScalarType | tuple[Type, ...]"


def as_type(what: str, entry: object, depth: int = 0) -> Type:
    """Check what a caller gave as a type. A plain number stands for a `UInt`.

    >>> as_type("the type of x", [8, Mod(13)])
    (UInt(8), Mod(13))
    """
    check_limit(f"{what}: lists within lists", depth, MAX_NESTING)
    if isinstance(entry, ScalarType):
        return entry
    if isinstance(entry, list | tuple) and entry:
        return tuple(as_type(what, item, depth + 1) for item in entry)
    if isinstance(entry, numbers.Integral) and not isinstance(entry, bool):
        try:
            return UInt(entry)
        except RevkitError as error:
            raise type(error)(f"{what}: {error}") from None
    raise RevkitError(
        f"{what} must be a UInt(bits), Int(bits), Mod(modulus), Bytes(length), Fixed(bits, "
        f"fraction_bits), a number of bits or a list of types, not {reprlib.repr(entry)}"
    )


def scalars_of(kind: Type) -> Iterator[ScalarType]:
    """Yield the types in a list of any depth, in the order of their lines."""
    for item in kind if isinstance(kind, tuple) else ():
        yield from scalars_of(item)
    if isinstance(kind, ScalarType):
        yield kind


def value_count(kind: ScalarType) -> int:
    """Return how many raw numbers stand for a value. They are the lowest."""
    return kind._raws


def least_of(kind: ScalarType) -> int:
    """Return the least value, in units of the lowest bit."""
    return kind._least


def limits_of(kind: ScalarType) -> tuple[int, int]:
    """Return the least and the greatest value, in units of the lowest bit."""
    return kind._least, kind._least + kind._raws - 1


def overflow_margin(kind: Fixed, error: float) -> float:
    """Return how far a value may pass its type, whose nearest end then stands for it."""
    return max(error / 2, math.ldexp(0.5, -kind.fraction_bits))


def bits_of(kind: Type) -> int:
    """Return how many lines a type takes."""
    return sum(scalar.bits for scalar in scalars_of(kind))


def type_text(kind: Type) -> str:
    """Return a type as one would write it, but with a long modulus cut."""
    if isinstance(kind, tuple):
        is_uniform = len(kind) > 1 and len(set(kind)) == 1
        shown = ", ".join(map(type_text, kind[:1] if is_uniform else kind))
        return f"[{shown}] * {len(kind)}" if is_uniform else f"[{shown}]"
    is_long = isinstance(kind, Mod) and kind.bits > 64
    return f"Mod(a number of {kind.bits} bits)" if is_long else repr(kind)


def parted(whole: int, sizes: Sequence[int]) -> list[int]:
    """Cut a number into fields of some sizes, the lowest first."""
    fields = []
    for size in sizes:
        fields.append(whole & (1 << size) - 1)
        whole >>= size
    return fields


def decoded(kind: Type, raw: int) -> Any:
    """Return the value on some lines."""
    if isinstance(kind, ScalarType):
        return kind._decoded(raw)
    return list(map(decoded, kind, parted(raw, list(map(bits_of, kind)))))


def is_valid(kind: Type, raw: int) -> bool:
    """Tell whether some lines hold a value of a type."""
    scalars = list(scalars_of(kind))
    fields = parted(raw, [scalar.bits for scalar in scalars])
    return all(field < scalar._raws for field, scalar in zip(fields, scalars, strict=True))


def encoded(what: str, kind: Type, value: Any, rounds: bool = False) -> int:
    """Return the lines that hold a value, or raise with the name `what` if it does not fit.

    >>> encoded("x", (Int(4), UInt(4)), [-1, 16])
    Traceback (most recent call last):
    revkit_lite.ir.errors.RevkitError: x[1] is 16, which does not fit UInt(4)
    """
    if isinstance(kind, ScalarType):
        units = kind._units(value)
        if units is not None and 0 <= units - kind._least < kind._raws:
            raw = units % (1 << kind.bits)
            if rounds or kind._decoded(raw) == value:
                return raw
            if isinstance(kind, Fixed) and Fraction(units, 1 << kind.fraction_bits) == value:
                return raw
    elif isinstance(value, list | tuple | np.ndarray) and len(value) == len(kind):
        raw = 0
        for k in reversed(range(len(kind))):
            raw = raw << bits_of(kind[k]) | encoded(f"{what}[{k}]", kind[k], value[k], rounds)
        return raw
    shown = number_repr(value)[:80] if isinstance(value, int) else reprlib.repr(value)
    raise RevkitError(f"{what} is {shown}, which does not fit {type_text(kind)}")
