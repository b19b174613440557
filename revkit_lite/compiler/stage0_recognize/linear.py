"""Guess a map that is affine or bilinear over GF(2), or a table followed by an affine map.

Its values where one or two bits are set are its matrix.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from operator import xor

from revkit_lite.algebra.cubes import bits, gather_bits
from revkit_lite.algebra.spans import Span
from revkit_lite.compiler.stage0_recognize.parts import Guess, Part, Point
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_operators import Operator

_MAX_AFFINE_BITS = 1024  # of all leaves; each takes a run of the part
_MAX_PAIRS = 32 * 32  # of bits in a bilinear map, each of which takes a run too
_SPARSE = 3  # ones in a column; with more, it is cheaper to write down alone than by shifts


def _bit(words: WordBuilder, word: Number, position: int) -> Number:
    return words.make(Operator.AND, words.make(Operator.SHIFT_RIGHT, word, position), 1)


def image(words: WordBuilder, word: Number, columns: Sequence[int], total: Number = 0) -> Number:
    """Return a total, XORed with the column of each bit of a word that is set.

    >>> image(WordBuilder(), 0b101, [0b0010, 0b0100, 0b1111])
    13
    """
    make, diagonals = words.make, defaultdict[int, int](int)  # the bits that move by each distance
    for position, column in enumerate(columns):
        if column.bit_count() > _SPARSE:
            term = make(Operator.MULTIPLY, _bit(words, word, position), column)
            total = make(Operator.XOR, total, term)
        else:
            for target in bits(column):
                diagonals[target - position] |= 1 << position
    for distance, mask in diagonals.items():
        shift = Operator.SHIFT_LEFT if distance > 0 else Operator.SHIFT_RIGHT
        moved = make(shift, make(Operator.AND, word, mask), abs(distance))
        total = make(Operator.XOR, total, moved)
    return total


def _drawn(part: Part, rng: random.Random) -> Point:
    """Return a point of so few bits that any XOR of such is below the top of the ranges."""
    return tuple(rng.getrandbits((high + 1).bit_length() - 1) for _, high in part.ranges)


def _is_a_parallelogram(part: Part, a: Point, b: Point, c: Point) -> bool:
    fourth = tuple(map(xor, a, map(xor, b, c)))
    w, x, y, z = part.at([a, b, c, fourth])
    return w ^ x == y ^ z


def _units(width: int) -> list[int]:
    return [0, *(1 << position for position in range(width))]


def _is_on_bits(part: Part) -> bool:
    return part.is_unsigned and min(part.samples.values) >= 0


def affine(part: Part) -> Iterator[Guess]:
    """Yield the affine map, if the part seems to be one."""
    rng, zeros = random.Random(0), (0,) * len(part.widths)
    if not _is_on_bits(part) or sum(part.widths) > _MAX_AFFINE_BITS:
        return
    if not _is_a_parallelogram(part, *(_drawn(part, rng) for _ in range(3))):
        return
    matrices = []
    for k, width in enumerate(part.widths):
        constant, *values = part.at([(*zeros[:k], x, *zeros[k + 1 :]) for x in _units(width)])
        matrices.append([value ^ constant for value in values])

    def guess(words: WordBuilder, leaves: Sequence[Number]) -> Number:
        total: Number = 0
        for leaf, columns in zip(leaves, matrices, strict=True):
            total = image(words, leaf, columns, total)
        return words.make(Operator.XOR, total, constant)

    if all(column >= 0 for columns in matrices for column in columns):
        yield guess


def bilinear(part: Part) -> Iterator[Guess]:
    """Yield the map of two leaves that is affine in each, as a product in GF(2^n) is."""
    if len(part.widths) != 2 or not _is_on_bits(part):
        return
    rng, (m, n) = random.Random(0), part.widths
    (a, x), (b, y), (c, z) = (_drawn(part, rng) for _ in range(3))
    along_each = [(a, x), (b, x), (c, x)], [(a, x), (a, y), (a, z)]
    if m * n > _MAX_PAIRS or not all(_is_a_parallelogram(part, *each) for each in along_each):
        return
    values = iter(part.at([(p, q) for p in _units(m) for q in _units(n)]))
    first, *others = ([next(values) for _ in range(n + 1)] for _ in range(m + 1))
    rows = [first, *(list(map(xor, row, first)) for row in others)]
    rows = [[row[0], *(value ^ row[0] for value in row[1:])] for row in rows]

    def guess(words: WordBuilder, leaves: Sequence[Number]) -> Number:
        left, right = leaves
        total = image(words, left, [row[0] for row in rows[1:]], rows[0][0])
        total = image(words, right, rows[0][1:], total)
        for position, row in enumerate(rows[1:]):
            read = words.make(Operator.AND, right, sum(bool(x) << k for k, x in enumerate(row[1:])))
            product = words.make(Operator.SELECT, _bit(words, left, position), read, 0)
            total = image(words, product, row[1:], total)
        return total

    if all(value >= 0 for row in rows for value in row):
        yield guess


def factored(table: Sequence[int]) -> Guess | None:
    """Return a lookup of only the independent bits of a table, and the map to the others.

    That takes apart the merged tables of a cipher, which hold an S-box and a linear layer.

    >>> factored([0b0000, 0b1101, 0b0110, 0b1011, 0b1101, 0, 0, 0])(WordBuilder(), [3])
    11
    """
    if min(table) < 0 or (width := max(table).bit_length()) >= len(table):
        return None
    planes, span = columns_of([value ^ table[0] for value in table], width), Span()
    kept = [position for position, plane in enumerate(planes) if span.add(plane)]
    if len(kept) == sum(map(bool, planes)):
        return None
    narrow = tuple(gather_bits(value ^ table[0], kept) for value in table)
    columns = columns_of([gather_bits(span.coordinates(x), kept) for x in planes], len(kept))
    return partial(_looked_up_and_mapped, narrow, columns, table[0])


def _looked_up_and_mapped(
    table: tuple[int, ...],
    columns: Sequence[int],
    constant: int,
    words: WordBuilder,
    index: Sequence[Number],
) -> Number:
    return image(words, words.make(Operator.LOOKUP, *index, detail=table), columns, constant)
