"""About how many ANDs each word takes. That only decides whether a guess is worth its proof."""

from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.algebra.integers import is_power_of_two, signed_digits
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.assumptions import known_ranges
from revkit_lite.ir.word_graph import WordGraph, WordNode, range_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range

_BITS_PER_ROW = 16  # a table with so many outputs costs twice one with a single output
_ANDS_OF_AN_INVERSE = 19  # times the square of its bits


class _Operand(NamedTuple):
    known: Range
    ones: int  # the mask of its bits that can be 1

    @property
    def is_fixed(self) -> bool:
        return self.known.low == self.known.high

    @property
    def width(self) -> int:
        return self.ones.bit_count()


def estimates(words: WordGraph, ranges: Sequence[Range] = ()) -> list[int]:
    """Return the estimate of each node. The ranges are worked out unless they are given.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> words = words_of(BooleanFunction.from_python(lambda x, y: (x << 8 | y) & y, [8, 8]))
    >>> sum(estimates(words))
    8
    """
    made, costs = list[_Operand](), []
    for node, known in zip(words.nodes, ranges or known_ranges(words), strict=True):
        operands = [
            _Operand(range_at(words.nodes, x), 1) if is_negated(x) else made[node_of(x)]
            for x in node.operands
        ]
        every = (1 << known.size.bit_length() + (known.low < 0)) - 1
        is_unsigned = all(each.known.low >= 0 for each in operands)
        ones = _ones(node.operator, operands) if is_unsigned else -1
        own = _Operand(known, (known.low if known.low == known.high else ones) & every)
        made.append(own)
        costs.append(_cost(node, own, operands) if operands and not own.is_fixed else 0)
    return costs


def _ones(kind: Operator, operands: Sequence[_Operand]) -> int:
    match kind, operands:
        case Operator.AND, [a, b]:
            return a.ones & b.ones
        case Operator.OR | Operator.XOR | Operator.SELECT, [*_, a, b]:
            return a.ones | b.ones
        case Operator.SHIFT_RIGHT, [a, b] if b.is_fixed:
            return a.ones >> b.known.low
        case Operator.MULTIPLY, [a, b] if b.is_fixed and is_power_of_two(b.known.low):
            return a.ones * b.known.low
    return -1


def _cost(node: WordNode, own: _Operand, operands: Sequence[_Operand]) -> int:
    first, last = operands[0], operands[-1]
    match node.operator:
        case Operator.XOR:
            return 0
        case Operator.AND | Operator.OR if last.is_fixed:
            return 0
        case Operator.AND | Operator.OR:
            is_by_a_sign = Range(-1, 0) in (first.known, last.known)  # which no sum sees through
            if min(first.known.low, last.known.low) < 0:
                return own.width * (1 + is_by_a_sign)
            return (first.ones & last.ones).bit_count()
        case Operator.SELECT:
            return 0 if operands[1].is_fixed and last.is_fixed else own.width
        case Operator.LESS | Operator.EQUAL:
            return max(first.width, last.width) - last.is_fixed
        case Operator.SHIFT_LEFT | Operator.SHIFT_RIGHT:
            return 0 if last.is_fixed else own.width * last.width
        case Operator.MULTIPLY if last.is_fixed:
            digits = signed_digits(abs(last.known.low), last.ones.bit_length() + 1)
            return 0 if first.width == 1 else first.width * (len(digits) - 1)
        case Operator.MULTIPLY:
            return first.width * last.width
        case Operator.QUOTIENT | Operator.REMAINDER:
            steps = (first.known.size // max(last.known.low, 1)).bit_length()
            return max(steps, first.known.low < 0) * last.known.size.bit_length()
        case Operator.LOOKUP:
            return len(node.detail) * (_BITS_PER_ROW + own.width) // _BITS_PER_ROW
        case Operator.BIT_COUNT:
            return first.width
        case Operator.BIT_LENGTH:
            return 2 * first.width
        case Operator.POWER | Operator.SCALE:
            return operands[1].known.size.bit_length() * own.width**2
        case Operator.FIELD_PRODUCT:
            is_a_square = len(set(node.operands)) == 1
            return 0 if is_a_square else first.width * first.width.bit_length()
        case Operator.INVERSE:
            return _ANDS_OF_AN_INVERSE * own.width**2
    return own.width
