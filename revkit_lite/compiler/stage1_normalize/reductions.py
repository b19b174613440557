"""Recognise a remainder that is spelled as a conditional subtraction, and sums that are fixed."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.word_builder import Number, Word, WordBuilder, bounds
from revkit_lite.ir.word_graph import constant_at, reduction_of
from revkit_lite.ir.word_operators import Operator

_MAX_OPENED = 32  # sums, in the search for a fixed difference


class Remainder(NamedTuple):
    """Python's `dividend % modulus`. The dividend may be negative."""

    dividend: Word
    modulus: int


def as_remainder(words: WordBuilder, flag: Number, one: Number, zero: Number) -> Remainder | None:
    """Return a selection as a remainder, if both sides are the same residue, each within range.

    >>> words = WordBuilder()
    >>> x = words.narrowed(words.input(0, 5), 0, 24)
    >>> small, reduced = words.make(Operator.LESS, x, 13), words.make(Operator.SUBTRACT, x, 13)
    >>> as_remainder(words, small, x, reduced) == Remainder(x, 13)
    True
    """
    if not isinstance(flag, Word):
        return None
    test = words.nodes[node_of(flag.literal)]
    if test.operator not in (Operator.LESS, Operator.EQUAL):
        return None
    p, q = map(words.number, test.operands)
    sides = [zero, one] if flag.literal & 1 else [one, zero]  # where p < q, and where not
    if test.operator is Operator.EQUAL:
        if q == bounds(p).high:
            sides.reverse()
        elif q == bounds(p).low:
            q = bounds(p).low + 1
        else:
            return None
    gaps = (bounds(p).low - bounds(q).high, -1), (0, bounds(p).high - bounds(q).low)  # of p - q
    for sign in (1, -1):
        offsets, values = [], []
        for side, (least, most) in zip(sides, gaps, strict=True):
            offset = fixed_sum(words, [(side, 1), (p, -sign), (q, sign)])
            if isinstance(side, int) and least == most:
                offset = side - sign * least
            if offset is not None:
                offsets.append(offset)
                values += [sign * least + offset, sign * most + offset]
        if len(offsets) == 2 and 0 <= min(values) <= max(values) < max(offsets) - min(offsets):
            varying = next((side for side in sides if isinstance(side, Word)), None)
            return varying and Remainder(varying, max(offsets) - min(offsets))
    return None


def fixed_sum(
    words: WordBuilder, terms: Sequence[tuple[Number, int]], modulus: int = 0
) -> int | None:
    """Return a weighted sum if its variables cancel, or what it is congruent to for a `modulus`."""
    weights, total = Counter[int](), 0
    for number, weight in terms:
        if isinstance(number, int):
            total += weight * number
        else:
            weights[number.literal] += weight
    for _ in range(_MAX_OPENED):
        if not (left := [literal for literal, weight in weights.items() if weight]):
            return total
        weight, node = weights.pop(literal := max(left)), words.nodes[node_of(literal)]
        if (value := constant_at(words.nodes, literal)) is not None:
            total += weight * value
        elif not is_negated(literal) and modulus and reduction_of(words.nodes, node) == modulus:
            weights[node.operands[0]] += weight
        elif is_negated(literal) or node.operator not in (Operator.ADD, Operator.SUBTRACT):
            return None
        else:
            a, b = node.operands
            weights[a] += weight
            weights[b] += weight if node.operator is Operator.ADD else -weight
    return None
