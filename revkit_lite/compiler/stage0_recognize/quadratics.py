"""Guess a polynomial of degree two, over the integers or modulo a number.

Finite differences at the lowest point give its coefficients. What they miss the other samples by
is then a multiple of the modulus, so the greatest common divisor shows that.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement
from typing import TypeAlias

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.compiler.stage0_recognize.parts import Guess, Part, Point
from revkit_lite.ir.word_builder import Number, WordBuilder, negated
from revkit_lite.ir.word_operators import Operator

_Terms: TypeAlias = dict[tuple[int, ...], int]  # the coefficient of each product of leaves
# The planner takes any spelling of a sum that has only these.
_PLAIN_SUMS = {Operator.ADD, Operator.SUBTRACT, Operator.REMAINDER}


def polynomials(part: Part) -> Iterator[Guess]:
    """Yield the polynomial that the part seems to be, and other ways to compute it.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> from revkit_lite.ir.word_ranges import Range
    >>> words = words_of(BooleanFunction.from_python(lambda x: x * x - x * x // 101 * 101, [8]))
    >>> cone = list(range(2, len(words.nodes)))
    >>> (guess,) = polynomials(Part(words.nodes, cone, [1], [Range(0, 255)], 99))
    >>> guess(WordBuilder(), [1000]) == 1000**2 % 101
    True
    """
    if part.operators <= _PLAIN_SUMS:
        return
    doubled, (points, values) = _doubled_terms(part), part.samples
    gaps = (_value(doubled, x) // 2 - value for x, value in zip(points, values, strict=True))
    modulus = math.gcd(*gaps)
    if not modulus % 2 and max(values) < modulus // 2:  # the gaps of a half are all even
        modulus //= 2
    if modulus and not 0 <= min(values) <= max(values) < modulus:
        return
    for leaf in range(len(part.ranges)):  # m x (x - 1) / 2 is a multiple of m
        if modulus and not doubled.get((leaf, leaf), 0) % modulus:
            doubled[leaf,] += doubled.pop((leaf, leaf), 0)
    if any(k % 2 for k in doubled.values()) and not modulus % 2:
        return
    halves = {leaves: (k + k % 2 * modulus) // 2 for leaves, k in doubled.items()}
    terms = {leaves: x for leaves, k in halves.items() if (x := least(k, modulus))}
    yield partial(_reduced, terms, modulus)
    for flag in (k for k, known in enumerate(part.ranges) if known == (0, 1)):
        if not modulus or is_power_of_two(modulus):
            yield from _with_a_sign(terms, modulus, flag)
        yield partial(_by_cases, terms, modulus, flag)


def _doubled_terms(part: Part) -> _Terms:
    """Return twice the polynomial that has the part's values next to its lowest point."""
    base = tuple(low for low, _ in part.ranges)
    steps: list[tuple[int, ...]] = [(), *((k,) for k in range(len(base)))]
    for i, j in combinations_with_replacement(range(len(base)), 2):
        if i != j or part.ranges[i].high > base[i] + 1:
            steps.append((i, j))
    points = {step: tuple(x + step.count(k) for k, x in enumerate(base)) for step in steps}
    at, terms = dict(zip(steps, part.at(list(points.values())), strict=True)), _Terms()
    for i, j in (step for step in steps if len(step) == 2):
        terms[i, j] = (at[i, j] - at[i,] - at[j,] + at[()]) * (1 if i == j else 2)
    rests = {step: 2 * at[step] - _value(terms, points[step]) for step in steps}
    terms |= {(k,): rests[k,] - rests[()] for k in range(len(base))}
    return terms | {(): 2 * at[()] - _value(terms, base)}


def _value(terms: _Terms, point: Point) -> int:
    return sum(k * math.prod(point[leaf] for leaf in leaves) for leaves, k in terms.items())


def least(coefficient: int, modulus: int) -> int:
    """Return the residue that is nearest to 0."""
    return (coefficient + modulus // 2) % modulus - modulus // 2 if modulus else coefficient


def _total(
    terms: _Terms, words: WordBuilder, leaves: Sequence[Number], total: Number = 0
) -> Number:
    for factors, k in sorted(terms.items(), key=lambda term: (not term[0], term[1] < 0)):
        product: Number = 1
        for factor in [*(leaves[leaf] for leaf in factors), abs(k)]:
            product = words.make(Operator.MULTIPLY, product, factor)
        total = words.make(Operator.ADD if k > 0 else Operator.SUBTRACT, total, product)
    return total


def _reduced(terms: _Terms, modulus: int, words: WordBuilder, leaves: Sequence[Number]) -> Number:
    total = _total(terms, words, leaves)
    return words.make(Operator.REMAINDER, total, modulus) if modulus else total


def _by_cases(
    terms: _Terms, modulus: int, flag: int, words: WordBuilder, leaves: Sequence[Number]
) -> Number:
    sides = []
    for value in (1, 0):
        own = defaultdict[tuple[int, ...], int](int)
        for factors, k in terms.items():
            own[tuple(x for x in factors if x != flag)] += k * value ** factors.count(flag)
        sides.append(
            _reduced({x: least(k, modulus) for x, k in own.items()}, modulus, words, leaves)
        )
    return words.make(Operator.SELECT, leaves[flag], *sides)


def _with_a_sign(terms: _Terms, modulus: int, flag: int) -> Iterator[Guess]:
    """Where a flag only chooses between y + x and y - x, the second is ~(~y + x)."""
    changes = {tuple(k for k in x if k != flag): c for x, c in terms.items() if flag in x}
    signed = {leaves: terms.get(leaves, 0) for leaves in changes}
    if not changes or any(least(2 * signed[x] + c, modulus) for x, c in changes.items()):
        return
    others = {x: k for x, k in terms.items() if flag not in x and x not in signed}
    subtracts = max(signed.values()) < 0  # where the flag is 0

    def guess(words: WordBuilder, leaves: Sequence[Number]) -> Number:
        is_minus = negated(leaves[flag]) if subtracts else leaves[flag]
        mask = words.make(Operator.SELECT, is_minus, modulus - 1, 0)
        flipped = words.make(Operator.XOR, _reduced(others, modulus, words, leaves), mask)
        addends = {x: -k if subtracts else k for x, k in signed.items()}
        total = words.make(Operator.AND, _total(addends, words, leaves, flipped), modulus - 1)
        return words.make(Operator.XOR, total, mask)

    yield guess
