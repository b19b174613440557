"""The list of what a part may mean. Each function here yields the guesses of one kind."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from revkit_lite.compiler.stage0_recognize import fields, linear, quadratics
from revkit_lite.compiler.stage0_recognize.parts import Guess, Part
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_operators import Operator

_MAX_TABLE_BITS = 10  # a larger table is seldom cheaper than the code that it would stand for
_FEW_BITS = 3
_SMALL = 1 << 13  # no count of the bits of a word is greater


def _of_one(kind: Operator, words: WordBuilder, leaves: Sequence[Number]) -> Number:
    return words.make(kind, *leaves)


def _trailing_zeros(width: int, words: WordBuilder, leaves: Sequence[Number]) -> Number:
    (word,), make, mask = leaves, words.make, (1 << width) - 1
    below = make(Operator.AND, make(Operator.XOR, word, mask), make(Operator.SUBTRACT, word, 1))
    return make(Operator.BIT_COUNT, below)


def _ones_of_two(kind: Operator, words: WordBuilder, leaves: Sequence[Number]) -> Number:
    return words.make(Operator.BIT_COUNT, words.make(kind, *leaves))


def _greater(words: WordBuilder, leaves: Sequence[Number]) -> Number:
    return words.make(Operator.LESS, *leaves[::-1])


def _offset(
    count: Guess, kind: Operator, constant: Number, words: WordBuilder, leaves: Sequence[Number]
) -> Number:
    return words.make(kind, constant, count(words, leaves))


def counts(part: Part) -> Iterator[Guess]:
    """Yield each count of bits, or comparison, that a constant plus or minus it seems to be."""
    values, options = part.samples.values, list[Guess]()
    if not part.is_unsigned or max(values) - min(values) > _SMALL:
        return
    if len(part.widths) == 1:
        options += (partial(_of_one, kind) for kind in (Operator.BIT_COUNT, Operator.BIT_LENGTH))
        options.append(partial(_trailing_zeros, part.widths[0]))
    elif len(part.widths) == 2:
        options += (partial(_ones_of_two, kind) for kind in (Operator.XOR, Operator.AND))
        options += partial(_of_one, Operator.LESS), partial(_of_one, Operator.EQUAL), _greater
    words, (points, values) = WordBuilder(), part.samples
    for count in options:
        for kind in Operator.ADD, Operator.SUBTRACT:
            first = count(words, points[0])
            constant = words.make(
                Operator.SUBTRACT if kind is Operator.ADD else Operator.ADD, values[0], first
            )
            guess = partial(_offset, count, kind, constant)
            if all(guess(words, point) == x for point, x in zip(points, values, strict=True)):
                yield guess


def tables(part: Part) -> Iterator[Guess]:
    """Yield the part's table, if its leaves have few bits. The first of them are the lowest."""
    if not part.is_unsigned or sum(part.widths) > _MAX_TABLE_BITS:
        return
    if math.prod(high + 1 for _, high in part.ranges) >= part.cost:  # a row takes an AND or more
        return
    axes = [
        [min(max(value, low), high) for value in range(1 << width)]
        for (low, high), width in zip(part.ranges, part.widths, strict=True)
    ]
    axes[-1] = axes[-1][: part.ranges[-1].high + 1]
    table = tuple(part.at([point[::-1] for point in product(*axes[::-1])]))

    def indexed(lookup: Guess, words: WordBuilder, leaves: Sequence[Number]) -> Number:
        index: Number = 0
        for leaf, width in zip(leaves[::-1], part.widths[::-1], strict=True):
            index = words.make(Operator.OR, words.make(Operator.SHIFT_LEFT, index, width), leaf)
        return lookup(words, [index])

    def whole(words: WordBuilder, index: Sequence[Number]) -> Number:
        return words.make(Operator.LOOKUP, *index, detail=table)

    yield partial(indexed, linear.factored(table) or whole)


def guesses_at(part: Part) -> Iterator[Guess]:
    """Yield all guesses. The planner finds the best form for a few bits itself, but for a table."""
    kinds = [linear.affine, quadratics.polynomials, counts]
    kinds += fields.products, fields.powers, linear.bilinear
    for kind in [*(kinds if sum(part.widths) > _FEW_BITS else []), tables]:
        yield from kind(part)
