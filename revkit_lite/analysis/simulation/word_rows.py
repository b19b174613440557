"""Sample rows for a function of integers: edges, random values, and rows aimed at its tests."""

import random
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, product

from revkit_lite.ir.word_graph import Operator, WordGraph, WordNode
from revkit_lite.ir.word_values import column_at, column_of

_AIMED_TESTS, _AIMED_DEPTH = 32, 64
_TESTS = (Operator.LESS, Operator.EQUAL, Operator.REMAINDER)


def varied_rows(widths: Sequence[int], count: int) -> list[int]:
    """Return `count` rows, of which half have edge values, or all rows if there are no more."""
    if 1 << sum(widths) <= count:
        return list(range(1 << sum(widths)))
    rng, starts = random.Random(0), [0, *accumulate(widths)]
    edges = [
        [value << at for value in sorted({0, top, min(1, top), top >> 1, top - (top >> 1)})]
        for at, top in zip(starts, ((1 << n) - 1 for n in widths), strict=False)
    ]
    rows = list(map(sum, islice(product(*edges), count // 4)))
    rows += [sum(map(rng.choice, edges)) for _ in range(count // 4)]
    for number in range(count - len(rows)):  # every other row has parameters of all sizes
        sizes = [rng.randint(0, width) if number % 2 else width for width in widths]
        rows.append(sum(rng.getrandbits(n) << at for at, n in zip(starts, sizes, strict=False)))
    return rows


def rows_near_ties(words: WordGraph) -> Iterator[int]:
    """Yield rows that aim to make the two sides of a comparison equal, or nearly so.

    >>> from revkit_lite.ir.word_builder import WordBuilder
    >>> builder = WordBuilder()
    >>> masked = builder.make(Operator.XOR, builder.input(0, 64), 5)
    >>> test = builder.make(Operator.EQUAL, masked, 999)
    >>> 999 ^ 5 in rows_near_ties(builder.graph([64], [test], [1]))
    True
    """
    tests = [node for node in words.nodes if node.operator in _TESTS][:_AIMED_TESTS]
    rng, starts = random.Random(0), [0, *accumulate(words.parameters)]
    small = zip(starts, (max(width - 2, 0) for width in words.parameters), strict=False)
    bases = [rng.getrandbits(starts[-1]), sum(rng.getrandbits(n) << at for at, n in small)]
    needed = max((literal >> 1 for test in tests for literal in test.operands), default=-1)
    for row in bases:
        values: dict[int, list[int]] = {}
        for index, node in enumerate(words.nodes[: needed + 1]):
            values[index] = column_of(node, values, [row])
        for test in tests:
            for side, other in (test.operands, test.operands[::-1]):
                (tie,) = column_at(values, other)
                for wanted in (tie - 1, tie, tie + 1):
                    yield from _changed(words.nodes, values, row, side, wanted)


def _changed(
    nodes: Sequence[WordNode], values: dict[int, list[int]], row: int, literal: int, wanted: int
) -> Iterator[int]:
    """Follow first operands down to a parameter, and set it as if all else stayed as it is."""
    for _ in range(_AIMED_DEPTH):
        node = nodes[literal >> 1]
        match node.operator, [column_at(values, each)[0] for each in node.operands]:
            case Operator.INPUT, _:
                start, width = node.detail
                yield row ^ ((row >> start ^ wanted) & (1 << width) - 1) << start
                return
            case Operator.ADD, [_, b]:
                wanted -= b
            case Operator.SUBTRACT, [_, b]:
                wanted += b
            case Operator.XOR, [_, b]:
                wanted ^= b
            case Operator.AND, [a, mask]:
                wanted = wanted & mask | a & ~mask
            case Operator.SHIFT_RIGHT, [_, count] if 0 <= count <= row.bit_length():
                wanted <<= count
            case kind, _ if kind is not Operator.REMAINDER:
                return
        literal = node.operands[0]
