"""Sample rows for a function of integers: edges, random values, and rows aimed at its tests."""

import math
import random
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, product
from typing import NamedTuple

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.limits import MAX_WORD_BITS
from revkit_lite.ir.word_graph import WordGraph, WordNode, constant_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import affordable_rows, column_at, column_of

_FIRST_TESTS, _LAST_TESTS = 32, 16  # of a long function; those between are seldom within reach
_AIMED_DEPTH = 64  # operators; a longer way back seldom ends in an input
_TESTS = (Operator.LESS, Operator.EQUAL, Operator.REMAINDER)
_EITHER_SIDE = (
    Operator.ADD,
    Operator.SUBTRACT,
    Operator.MULTIPLY,
    Operator.AND,
    Operator.OR,
    Operator.XOR,
)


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


def sample_rows(words: WordGraph, count: int) -> list[int]:
    """Return so many varied rows and those near ties, or fewer of both if each is dear to run."""
    most, ties = affordable_rows(words, count), rows_near_ties(words)
    stride = 1 if most == count else -(-len(ties) // most) or 1
    return [*ties[::stride], *varied_rows(words.parameters, most)]


def rows_near_ties(words: WordGraph) -> list[int]:
    """Return rows that aim to make the two sides of a comparison equal, or nearly so.

    A remainder counts as a comparison too: of its dividend with its divisor, and of itself with 0.

    >>> from revkit_lite.ir.word_builder import WordBuilder
    >>> builder = WordBuilder()
    >>> product = builder.make(Operator.MULTIPLY, builder.input(0, 20), 7)
    >>> test = builder.make(Operator.EQUAL, builder.make(Operator.REMAINDER, product, 1000003), 5)
    >>> 5 * pow(7, -1, 1000003) % 1000003 in rows_near_ties(builder.graph([20], [test], [1]))
    True
    """
    tests = [index for index, node in enumerate(words.nodes) if node.operator in _TESTS]
    tests, rows = sorted({*tests[:_FIRST_TESTS], *tests[-_LAST_TESTS:]}), dict[int, None]()
    for base in _bases(words.parameters) if tests else ():
        values: dict[int, list[int]] = {}
        for index, node in enumerate(words.nodes[: tests[-1] + 1]):
            values[index] = column_of(node, values, [base])
        for index in tests:
            a, b = (node := words.nodes[index]).operands
            ties = [(a, *column_at(values, b)), (b, *column_at(values, a))]
            ties += [(2 * index, 0)] if node.operator is Operator.REMAINDER else []
            for (literal, tie), off, by_last in product(ties, (-1, 0, 1), (False, True)):
                rows[_changed(words.nodes, values, base, literal, _Aim(tie + off), by_last)] = None
    return list(rows)


def _bases(widths: Sequence[int]) -> Iterator[int]:
    """Yield random rows. Small parameters pass most assertions, and each flag is 0 and 1."""
    rng, starts = random.Random(0), [0, *accumulate(widths)]
    yield rng.getrandbits(starts[-1])
    for odd in (0, 1):
        small = (rng.getrandbits(max(width - 2, 0)) | min(odd, width) for width in widths)
        yield sum(value << start for value, start in zip(small, starts, strict=False))


class _Aim(NamedTuple):
    """A value that a word should have, or be congruent to if there is a modulus."""

    value: int
    modulus: int = 0

    @property
    def least(self) -> int:
        return self.value % self.modulus if self.modulus else self.value


def _changed(
    nodes: Sequence[WordNode],
    values: dict[int, list[int]],
    row: int,
    literal: int,
    aim: _Aim,
    by_last: bool,
) -> int:
    """Follow first operands, or last ones, to a parameter, and set it as if all else stayed.

    The row comes back as it is if the way is barred.
    """
    for _ in range(_AIMED_DEPTH):
        node = nodes[node_of(literal)]
        if is_negated(literal):
            aim = _Aim(aim.least ^ 1)
        if node.operator is Operator.INPUT:
            start, width = map(int, node.detail)
            return row ^ ((row >> start ^ aim.least) & (1 << width) - 1) << start
        operands = [column_at(values, each)[0] for each in node.operands]
        varying = [k for k, each in enumerate(node.operands) if constant_at(nodes, each) is None]
        if node.operator is Operator.SELECT:
            literal = node.operands[1 if operands[0] else 2]
            continue
        place = varying[-1] if varying and by_last and node.operator in _EITHER_SIDE else 0
        if (further := _for_operand(node, operands, place, aim)) is None:
            break
        literal, aim = node.operands[place], further
    return row


def _for_operand(node: WordNode, operands: Sequence[int], place: int, aim: _Aim) -> _Aim | None:
    """Return what one operand should be, for a node to meet an aim while the other stays."""
    (value, modulus), least = aim, aim.least
    match node.operator, operands[::-1] if place else operands:
        case Operator.ADD, [_, other]:
            return _Aim(value - other, modulus)
        case Operator.SUBTRACT, [_, other]:
            return _Aim(other - value if place else value + other, modulus)
        case Operator.MULTIPLY, [_, other] if other and modulus:
            common = math.gcd(other, modulus)
            return _Aim(
                value // common * pow(other // common, -1, modulus // common), modulus // common
            )
        case Operator.MULTIPLY, [_, other] if other:
            return _Aim(value // other)
        case Operator.QUOTIENT, [_, divisor]:
            return _Aim(least * divisor)
        case Operator.REMAINDER, [_, divisor]:
            return _Aim(least, abs(divisor))
        case Operator.INVERSE, [_, divisor] if math.gcd(least, divisor) == 1:
            return _Aim(pow(least, -1, divisor), abs(divisor))
        case Operator.XOR, [_, other]:
            return _Aim(least ^ other)
        case Operator.AND, [_, mask] if is_power_of_two(mask + 1):
            return _Aim(least, mask + 1)
        case Operator.AND, [own, mask]:
            return _Aim(least & mask | own & ~mask)
        case Operator.OR, [_, other]:
            return _Aim(least & ~other)
        case Operator.SHIFT_RIGHT, [_, count] if 0 <= count <= MAX_WORD_BITS:
            return _Aim(least << count)
        case Operator.LOOKUP, _ if least in node.detail:
            return _Aim(node.detail.index(least))
    return None
