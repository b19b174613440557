"""Run a word graph on Python's integers."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.word_graph import WordGraph, WordNode, word_cone
from revkit_lite.ir.word_operators import Operator, meaning

_QUADRATIC = (Operator.MULTIPLY, Operator.QUOTIENT, Operator.REMAINDER)
_BITS_AT_ONCE = 256  # Python multiplies two such integers in about the time of any operation
_WORK_OF_A_SAMPLE = 1_000_000  # a few tenths of a second
_WORK_OF_A_FORMULA = 300  # or of a polynomial, row by row of its products
_FEWEST_ROWS = 16  # so that a sample still has the edges and some random rows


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
    needed = word_cone(words.nodes, [*words.outputs, words.domain])
    last_use = {node_of(x): index for index in needed for x in words.nodes[index].operands}
    last_use |= {node_of(literal): -1 for literal in (*words.outputs, words.domain)}
    columns: dict[int, list[int]] = {}
    for index in needed:
        columns[index] = column_of(node := words.nodes[index], columns, rows)
        for literal in node.operands:
            if last_use[node_of(literal)] == index:
                columns.pop(node_of(literal), None)
    results, starts = [0] * len(rows), accumulate(words.output_widths, initial=0)
    for literal, width, start in zip(words.outputs, words.output_widths, starts, strict=False):
        pairs = zip(results, column_at(columns, literal), strict=True)
        results = [result | (value & (1 << width) - 1) << start for result, value in pairs]
    specified = zip(results, column_at(columns, words.domain), strict=True)
    return [result if inside else None for result, inside in specified]


def work_at(nodes: Sequence[WordNode], index: int) -> int:
    """Estimate the time that a node takes on one row, in operations on short integers."""
    node = nodes[index]
    widths = [nodes[node_of(literal)].width for literal in node.operands]
    product = 1 + (max(widths, default=0) // _BITS_AT_ONCE) ** 2
    if node.operator is Operator.CALL:
        return int(node.detail[0].work)
    if node.operator in (Operator.ACCUMULATE, Operator.ROUNDED):
        return _WORK_OF_A_FORMULA
    if node.operator in (Operator.POWER, Operator.SCALE):
        return widths[1] * (1 + (node.width // _BITS_AT_ONCE) ** 2)
    if node.operator in (Operator.INVERSE, Operator.FIELD_PRODUCT):
        return node.width + product
    return product if node.operator in _QUADRATIC else 1


def work_of(words: WordGraph) -> int:
    """Do the same for a whole graph."""
    return sum(work_at(words.nodes, index) for index in range(len(words.nodes)))


def affordable_rows(words: WordGraph, wanted: int) -> int:
    """Return how many rows a sample should have: fewer than wanted only if each is dear."""
    return max(min(wanted, _WORK_OF_A_SAMPLE // work_of(words)), _FEWEST_ROWS)


def columns_on(
    nodes: Sequence[WordNode], literals: Sequence[int], rows: Sequence[int]
) -> list[list[int]]:
    """Return the whole value of some literals on each row."""
    columns: dict[int, list[int]] = {}
    for index in word_cone(nodes, literals):
        columns[index] = column_of(nodes[index], columns, rows)
    return [column_at(columns, literal) for literal in literals]
