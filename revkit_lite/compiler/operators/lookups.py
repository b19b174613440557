"""Lookups in a fixed table, which as a circuit are known as QROM."""

from collections.abc import Sequence

from revkit_lite.algebra.integers import width_for
from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.constructions.expansions import by_halves
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator, meaning


def lookup(table: Sequence[int], index: BitWord) -> BitWord:
    """Return table[index], for an index that lies within the table."""
    builder, leaves = index.builder, index.bits[:-1][: (len(table) - 1).bit_length()]
    rows = [table[min(row, len(table) - 1)] for row in range(1 << len(leaves))]
    low, high = min(rows), max(rows)
    columns = [
        int("".join(["1" if value >> bit & 1 else "0" for value in reversed(rows)]), 2)
        for bit in range(width_for(low, high))
    ]
    half = min((len(leaves) + (len(columns) - 1).bit_length()) // 2, len(leaves))
    return BitWord.of_bits(builder, by_halves(builder, columns, leaves, half), low, high)


def _selected(values: WordValues, node: WordNode, count: int) -> Selected:
    (literal,), size = node.operands, (len(node.detail) - 1).bit_length()
    index, entry = values.node(literal), meaning(Operator.LOOKUP, node.detail)
    rows = [None if index.low >= 0 and row > index.high else entry(row) for row in range(1 << size)]
    return operations.looked_up(values.dataflow, values.bits(literal, size), rows, count)


LOOKUP = Primitive(lookup, selected=_selected)
