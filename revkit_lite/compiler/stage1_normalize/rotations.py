"""Recognise a rotation by a variable amount, which is spelled as two shifts that each lose bits."""

from typing import NamedTuple

from revkit_lite.compiler.operators.shifts import Shift
from revkit_lite.compiler.stage1_normalize.reductions import fixed_sum
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds
from revkit_lite.ir.word_operators import Operator


class Rotation(NamedTuple):
    """A word of `width` bits that is rotated left by `step` bits, `amount` times."""

    word: Number
    width: int
    step: int
    amount: Number


def as_rotation(words: WordBuilder, joint: Operator, left: Shift, right: Shift) -> Rotation | None:
    """Return what the low bits of two shifts are when an OR, XOR or sum joins them, if a rotation.

    >>> words = WordBuilder()
    >>> x, r = words.input(0, 8), words.input(8, 3)
    >>> right = Shift(Operator.SHIFT_RIGHT, x, words.make(Operator.SUBTRACT, 8, r))
    >>> as_rotation(words, Operator.OR, Shift(Operator.SHIFT_LEFT, x, r), right) == (x, 8, 1, r)
    True
    """
    terms, (low, high) = [(left.amount, 1), (right.amount, 1)], bounds(left.word)
    counts = [bounds(each.amount) for each in (left, right)]
    if left.word != right.word or min(low, *(each.low for each in counts)) < 0:
        return None
    if (width := fixed_sum(words, terms)) is None:  # both counts may be 0, which only an OR bears
        width = high.bit_length()
        total = fixed_sum(words, terms, width)
        is_below = sum(each.high for each in counts) < 2 * width
        if total is None or total % width or not is_below or joint is not Operator.OR:
            return None
    ones = (1 << max(width, 0)) - 1
    if high > ones or left.mask & right.mask & ones != ones:
        return None
    if words.literal(right.amount) < words.literal(left.amount):  # the other is made from this one
        return Rotation(left.word, width, width - 1, right.amount)
    return Rotation(left.word, width, 1, left.amount)
