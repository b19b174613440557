"""The meaning of a word graph, on Python's integers.

No operator fails. Where Python would raise, the function never uses the result, but a circuit
still computes one: a divisor of 0 acts as 1, a negative count as 0, and a missing inverse as 0.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from revkit_lite.ir.word_graph import Operator, WordGraph, WordNode


def _power(base: int, exponent: int, modulus: int | None = None) -> int:
    return int(pow(base, max(exponent, 0), 1 if modulus == 0 else modulus))


_MEANINGS: dict[Operator, Callable[..., int]] = {
    Operator.ADD: operator.add,
    Operator.SUBTRACT: operator.sub,
    Operator.MULTIPLY: operator.mul,
    Operator.QUOTIENT: lambda a, b: a // (b or 1),
    Operator.REMAINDER: lambda a, b: a % (b or 1),
    Operator.POWER: _power,
    Operator.INVERSE: lambda a, modulus: pow(a, -1, modulus) if math.gcd(a, modulus) == 1 else 0,
    Operator.AND: operator.and_,
    Operator.OR: operator.or_,
    Operator.XOR: operator.xor,
    Operator.SHIFT_LEFT: lambda a, count: a << max(count, 0),
    Operator.SHIFT_RIGHT: lambda a, count: a >> count if count > 0 else a,
    Operator.ABSOLUTE: abs,
    Operator.BIT_COUNT: int.bit_count,
    Operator.BIT_LENGTH: int.bit_length,
    Operator.SELECT: lambda flag, one, zero: one if flag else zero,
    Operator.LESS: lambda a, b: 1 if a < b else 0,
    Operator.EQUAL: lambda a, b: 1 if a == b else 0,
}


def meaning(kind: Operator, table: Sequence[int] = ()) -> Callable[..., int]:
    """Return an operator as a function. A lookup reads the low bits of its index, up to the end."""
    if kind is Operator.LOOKUP:
        last = len(table) - 1
        mask = (1 << last.bit_length()) - 1
        return lambda index: table[min(index & mask, last)]
    return _MEANINGS[kind]


def column_at(columns: Mapping[int, list[int]], literal: int) -> list[int]:
    """Return a literal's value on each row, given that of its node."""
    column = columns[literal >> 1]
    return [value ^ 1 for value in column] if literal & 1 else column


def column_of(node: WordNode, columns: Mapping[int, list[int]], rows: Sequence[int]) -> list[int]:
    """Return a node's value on each row, given those of its operands."""
    if node.operator is Operator.CONSTANT:
        return [node.low] * len(rows)
    if node.operator is Operator.INPUT:
        start, width = node.detail
        return [row >> start & (1 << width) - 1 for row in rows]
    operands = [column_at(columns, literal) for literal in node.operands]
    return list(map(meaning(node.operator, node.detail), *operands))


def results_on(words: WordGraph, rows: Sequence[int]) -> list[int | None]:
    """Return the outputs on each row, side by side in one integer, or None outside the domain."""
    last_use = {x >> 1: index for index, node in enumerate(words.nodes) for x in node.operands}
    last_use |= {literal >> 1: -1 for literal in (*words.outputs, words.domain)}
    columns: dict[int, list[int]] = {}
    for index, node in enumerate(words.nodes):
        columns[index] = column_of(node, columns, rows)
        for literal in node.operands:
            if last_use[literal >> 1] == index:
                columns.pop(literal >> 1, None)
    results, starts = [0] * len(rows), accumulate(words.output_widths, initial=0)
    for literal, width, start in zip(words.outputs, words.output_widths, starts, strict=False):
        pairs = zip(results, column_at(columns, literal), strict=True)
        results = [result | (value & (1 << width) - 1) << start for result, value in pairs]
    specified = zip(results, column_at(columns, words.domain), strict=True)
    return [result if inside else None for result, inside in specified]
