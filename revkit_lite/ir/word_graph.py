"""The word graph: what a traced function does to whole integers, with the range of each.

As in the XOR-AND graph, a literal is twice a node's number, and node 0 is the constant 0. A word
between 0 and 1 is a flag. Only a flag's literal may be negated, by adding 1.
"""

from collections.abc import Container, Iterable, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from revkit_lite.algebra.integers import is_power_of_two, width_for
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range


class Origin(NamedTuple):
    """A line of the traced code."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"line {self.line} of {PurePath(self.file).name}"


class WordNode(NamedTuple):
    """An operator on earlier literals, whose result lies between `low` and `high`."""

    operator: Operator
    operands: tuple[int, ...]
    low: int
    high: int
    detail: tuple[Any, ...] = ()
    origin: Origin | None = None  # where it was first computed

    @property
    def width(self) -> int:
        """The bits of the word, with a sign only if it can be negative."""
        return max(width_for(self.low, self.high) - (self.low >= 0), 1)

    @property
    def is_flag(self) -> bool:
        """Whether the word is 0 or 1."""
        return self.low >= 0 and self.high <= 1


class WordGraph(NamedTuple):
    """A function's nodes and results. It is specified where the flag `domain` is 1."""

    parameters: tuple[int, ...]  # the width of each
    nodes: tuple[WordNode, ...]
    outputs: tuple[int, ...]
    output_widths: tuple[int, ...]
    domain: int = TRUE
    asserts: bool = False  # assertions narrow the domain, and not types alone


def constant_at(nodes: Sequence[WordNode], literal: int) -> int | None:
    """Return a literal's value, if that is fixed."""
    node = nodes[node_of(literal)]
    return node.low ^ (literal & 1) if node.low == node.high else None


def range_at(nodes: Sequence[WordNode], literal: int) -> Range:
    """Return a literal's range. That of the constant 1 is not its node's."""
    node, value = nodes[node_of(literal)], constant_at(nodes, literal)
    return Range(node.low, node.high) if value is None else Range(value, value)


def word_cone(
    nodes: Sequence[WordNode], literals: Iterable[int], known: Container[int] = ()
) -> list[int]:
    """Return the nodes that some literals need, in order, down to those that are `known`."""
    found, waiting = set(), list(literals)
    while waiting:
        index = node_of(waiting.pop())
        if index not in found and index not in known:
            found.add(index)
            waiting += nodes[index].operands
    return sorted(found)


def reduction_of(nodes: Sequence[WordNode], node: WordNode) -> int | None:
    """Return the fixed number by which a remainder or a mask reduces its first operand."""
    last = constant_at(nodes, node.operands[-1]) if node.operands else None
    if node.operator is Operator.AND and last and is_power_of_two(last + 1):
        return last + 1
    return last if node.operator is Operator.REMAINDER else None


def conjuncts(nodes: Sequence[WordNode], literal: int) -> list[int]:
    """Return the flags whose AND a flag is, in order."""
    seen, found, waiting = {literal}, [], [literal]
    while waiting:
        node = nodes[node_of(flag := waiting.pop())]
        is_of_flags = all(nodes[node_of(each)].is_flag for each in node.operands)
        if node.operator is Operator.AND and is_of_flags and not is_negated(flag):
            waiting += (new := set(node.operands) - seen)
            seen |= new
        else:
            found.append(flag)
    return sorted(found)


def tests_in(nodes: Sequence[WordNode], literal: int) -> list[int]:
    """Return the flags that a condition joins by `and`, `or` and `not`, in order."""
    found, waiting = set[int](), {literal & ~1}
    while waiting:
        parts = conjuncts(nodes, flag := max(waiting))
        waiting.remove(flag)
        if parts == [flag]:
            found.add(flag)
        else:
            waiting |= {part & ~1 for part in parts}
    return sorted(found)
