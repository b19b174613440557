"""Run a word graph on Python's integers."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.word_graph import WordGraph, WordNode
from revkit_lite.ir.word_operators import Operator, meaning


def column_at(columns: Mapping[int, list[int]], literal: int) -> list[int]:
    """Return a literal's value on each row, given that of its node."""
    column = columns[node_of(literal)]
    return [value ^ 1 for value in column] if is_negated(literal) else column


def column_of(node: WordNode, columns: Mapping[int, list[int]], rows: Sequence[int]) -> list[int]:
    """Return a node's value on each row, given those of its operands."""
    if node.operator is Operator.CONSTANT:
        return [node.low] * len(rows)
    operands: list[Sequence[int]] = [column_at(columns, literal) for literal in node.operands]
    return list(map(meaning(node.operator, node.detail), *operands or [rows]))


def results_on(words: WordGraph, rows: Sequence[int]) -> list[int | None]:
    """Return the outputs on each row, side by side in one integer, or None outside the domain."""
    last_use = {node_of(x): index for index, node in enumerate(words.nodes) for x in node.operands}
    last_use |= {node_of(literal): -1 for literal in (*words.outputs, words.domain)}
    columns: dict[int, list[int]] = {}
    for index, node in enumerate(words.nodes):
        columns[index] = column_of(node, columns, rows)
        for literal in node.operands:
            if last_use[node_of(literal)] == index:
                columns.pop(node_of(literal), None)
    results, starts = [0] * len(rows), accumulate(words.output_widths, initial=0)
    for literal, width, start in zip(words.outputs, words.output_widths, starts, strict=False):
        pairs = zip(results, column_at(columns, literal), strict=True)
        results = [result | (value & (1 << width) - 1) << start for result, value in pairs]
    specified = zip(results, column_at(columns, words.domain), strict=True)
    return [result if inside else None for result, inside in specified]
