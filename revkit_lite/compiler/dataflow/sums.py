"""A sum modulo any number as an operation. Each term that is times a unit can be its host."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import partial
from itertools import islice
from typing import NamedTuple

from revkit_lite.algebra.cubes import lowest
from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.compiler.blocks import inverses, modular, modular_products, multiples, products
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.truncated import Squared, add_squares
from revkit_lite.compiler.dataflow.graph import (
    NOTHING,
    Action,
    Bits,
    Decomposition,
    Operation,
    Split,
    padded,
)
from revkit_lite.ir.graph import FALSE

_MAX_CANDIDATES = 64  # a sum of more terms finds its other hosts by being split
_MAX_REPEATS = 16  # of an addition, in place of a product with a small constant


class Factor(NamedTuple):
    """An unsigned word, its greatest value, and whether it has an inverse for the modulus."""

    bits: Bits
    high: int
    is_unit: bool


class Term(NamedTuple):
    """A coefficient times up to two factors, where a control of up to one bit fires.

    With two factors there is no control, and the coefficient is 1 or -1. Modulo a power of two, it
    may also be shifted.
    """

    coefficient: int
    control: Bits
    factors: tuple[Factor, ...]
    is_guarded: bool = False  # its one factor is too large, but a residue where the control fires
    squares: tuple[Squared, ...] = ()  # its one factor is these words, and stands for their squares

    @property
    def is_a_product(self) -> bool:
        """Whether it multiplies two words, or a word by itself."""
        return len(self.factors) > 1 or bool(self.squares)

    @property
    def reads(self) -> tuple[Bits, ...]:
        """The control, and then the factors."""
        return self.control, *(factor.bits for factor in self.factors)


class _Rank(IntEnum):
    """Beginnings, the cheapest first."""

    CLEAN_PRODUCT = 0
    HOST = 1
    CLEAN_TERM = 2
    SCALED_HOST = 3
    MULTIPLIED_HOST = 4


class _Start(NamedTuple):
    """A decomposition of the first term. It falls short of that by `owed`."""

    rank: _Rank
    first: Decomposition
    owed: int = 0


def total(terms: tuple[Term, ...], constant: int, modulus: int) -> Operation:
    """Return the sum of some terms and a constant.

    >>> x, y = (Term(1, (), (Factor(bits, 3, False),)) for bits in ((2, 4), (6, 8)))
    >>> [each.host for each in total((x, y), 0, 4).candidates]
    [(2, 4), (6, 8), (0, 0)]
    """
    size = (modulus - 1).bit_length()
    starts = [(start, k) for k, term in enumerate(terms) for start in _starts(term, modulus)]
    starts.sort(key=lambda pair: (pair[0].rank, pair[0].first.host.count(FALSE)))
    by_host: dict[Bits, tuple[_Start, int]] = {}
    for start, k in starts:
        by_host.setdefault(start.first.host, (start, k))
    candidates = [
        _followed_by(start.first, terms[:k] + terms[k + 1 :], constant + start.owed, modulus)
        for start, k in islice(by_host.values(), _MAX_CANDIDATES)
    ]

    def splits() -> Iterator[Split]:
        for k in range(len(terms) if len(terms) > 1 else 0):
            last = _followed_by(Decomposition((), (), NOTHING), terms[k : k + 1], 0, modulus)
            yield Split(last, partial(total, terms[:k] + terms[k + 1 :], constant, modulus))

    def low(count: int) -> Operation:
        kept = (term._replace(coefficient=term.coefficient % (1 << count)) for term in terms)
        return total(tuple(x for x in kept if x.coefficient), constant % (1 << count), 1 << count)

    multiplies = any(term.is_a_product for term in terms)
    kind = "sum" if is_power_of_two(modulus) else "modular sum"
    name = f"a {kind}{' with a product' * multiplies} of {size} bits"
    has_low = multiplies and is_power_of_two(modulus) and any(x.coefficient & 1 for x in terms)
    return Operation(name, size, candidates, splits=splits, low=low if has_low else None)


def _adding(term: Term, modulus: int, clean: bool = False) -> Action:
    if term.is_guarded:
        return Action(_add_guarded).given(subtracts=term.coefficient > 1, modulus=modulus)
    if term.squares:
        options = {"coefficient": term.coefficient, "modulus": modulus, "clean": clean}
        return Action(_add_squares).given(words=term.squares, high=term.factors[0].high, **options)
    highs = tuple(factor.high for factor in term.factors)
    return Action(_add).given(
        coefficient=term.coefficient, highs=highs, modulus=modulus, clean=clean
    )


def _starts(term: Term, modulus: int) -> Iterator[_Start]:
    size, wraps = (modulus - 1).bit_length(), is_power_of_two(modulus)
    shift = lowest(term.coefficient) if wraps else 0
    unit, ring = term.coefficient >> shift, modulus >> shift
    multiplied = Action(_multiply).given(shift=shift, unit=unit, ring=ring)

    def hosting(factor: Factor, action: Action, *reads: Bits) -> Decomposition:
        return Decomposition(padded((FALSE,) * shift + factor.bits, size), reads, action)

    rank = _Rank.CLEAN_PRODUCT if term.is_a_product else _Rank.CLEAN_TERM
    yield _Start(rank, Decomposition(padded((), size), term.reads, _adding(term, modulus, True)))
    is_too_large = any(factor.high >= modulus for factor in term.factors)
    if term.control or term.squares or math.gcd(unit, ring) > 1 or is_too_large:
        return
    match term.factors:
        case [host] if unit == 1:
            yield _Start(_Rank.HOST, hosting(host, NOTHING))
        case [host] if unit == ring - 1:
            reflected = Action(modular.reflect).given(modulus=modulus)
            yield _Start(_Rank.HOST, hosting(host, reflected), owed=1)
        case [host]:
            yield _Start(_Rank.SCALED_HOST, hosting(host, multiplied, ()))
        case [a, b]:
            for host, other in ((a, b), (b, a)):
                if other.is_unit:
                    read = other.bits if wraps else padded(other.bits, size)
                    yield _Start(_Rank.MULTIPLIED_HOST, hosting(host, multiplied, read))


def _multiply(b: Builder, x: Lines, y: Lines, *, shift: int, unit: int, ring: int) -> None:
    """Multiply the top of y by a fixed unit, and by the unit x if that has lines."""
    if x and is_power_of_two(ring):
        products.multiply_by_odd(b, x, y[shift:])
    elif x:
        with b.backwards():
            inverses.divide_modular(b, x, y, modulus=ring)
    multiples.scale(b, [], y[shift:], factor=unit, factors=(), modulus=ring)


def _followed_by(
    first: Decomposition, others: Sequence[Term], constant: int, modulus: int
) -> Decomposition:
    others, constant = _absorbed(others, constant % modulus, modulus)
    last = Action(modular.add_modular_constant).given(value=constant, modulus=modulus)
    steps = [(_adding(term, modulus), term.reads) for term in others]
    places: dict[tuple[Bits, int], int] = {}  # one step needs a word twice on lines of its own
    parts = []
    for action, words in [(first.action, first.reads), *steps, (last, ())]:
        keys = ((word, words[:k].count(word)) for k, word in enumerate(words))
        parts.append((action, tuple(places.setdefault(key, len(places)) for key in keys)))
    reads = tuple(word for word, _ in places)
    return Decomposition(first.host, reads, Action(_in_turn).given(parts=tuple(parts)))


def _in_turn(b: Builder, *registers: Lines, parts: Sequence[tuple[Action, Sequence[int]]]) -> None:
    """Each action changes the last register, and reads those at some places."""
    for action, places in parts:
        action(b, *(registers[k] for k in places), registers[-1])


def _absorbed(terms: Sequence[Term], constant: int, modulus: int) -> tuple[Sequence[Term], int]:
    """k x + k = -k ~x, if x is as wide as the sum. That saves adding the constant."""
    for k, term in enumerate(terms):
        if (
            term.coefficient == constant
            and term.factors
            and not (term.control or term.is_a_product)
        ):
            (factor,) = term.factors
            if 1 << len(factor.bits) == modulus:
                flipped = Factor(tuple(bit ^ 1 for bit in factor.bits), modulus - 1, False)
                return [*terms[:k], Term(modulus - constant, (), (flipped,)), *terms[k + 1 :]], 0
    return terms, constant


def _add_guarded(
    b: Builder, control: Lines, x: Lines, y: Lines, *, subtracts: bool, modulus: int
) -> None:
    with b.backwards(subtracts):
        modular.add_modular_guarded(b, x[: len(y)], y, control, modulus=modulus)


def _add_squares(
    b: Builder,
    _: Lines,
    x: Lines,
    y: Lines,
    *,
    words: Sequence[Squared],
    high: int,
    coefficient: int,
    modulus: int,
    clean: bool,
) -> None:
    subtracts = 2 * coefficient > modulus
    clean = clean and not subtracts
    with b.backwards(subtracts):
        if is_power_of_two(modulus):
            add_squares(b, x, y[lowest(coefficient) :], words=words, clean=clean)
        else:
            modular_products.add_modular_square(b, x, y, high=high, modulus=modulus, clean=clean)


def _add(
    b: Builder, *words: Lines, coefficient: int, highs: tuple[int, ...], modulus: int, clean: bool
) -> None:
    control, *factors, y = words
    subtracts, size = 2 * coefficient > modulus, min(coefficient, modulus - coefficient)
    match factors:
        case []:
            modular.add_modular_constant(b, y, control, value=coefficient, modulus=modulus)
        case [x]:

            def by_repeating() -> None:
                with b.backwards(subtracts):
                    for _ in range(size):
                        modular.add_modular(b, x, y, control, modulus=modulus)

            def by_multiplying() -> None:
                multipliers = (0,) * len(control) + (coefficient,)
                multiples.add_multiple(
                    b, x, y, control, multipliers=multipliers, modulus=modulus, clean=clean
                )

            if size > _MAX_REPEATS or highs[0] >= modulus:
                b.cheapest(by_multiplying)
            else:
                b.cheapest(by_repeating, *([by_multiplying] if size > 1 else []))
        case [p, q]:
            clean = clean and not subtracts
            with b.backwards(subtracts):
                if is_power_of_two(modulus):
                    products.add_product(b, p, q, y[lowest(size) :], clean=clean)
                else:
                    modular_products.add_modular_product(
                        b, p, q, y, highs=highs, modulus=modulus, clean=clean
                    )
