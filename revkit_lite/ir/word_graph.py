"""The word graph: what a traced function does to whole integers, with the range of each.

As in the XOR-AND graph, a literal is twice a node's number, and node 0 is the constant 0. A word
between 0 and 1 is a flag. Only a flag's literal may be negated, by adding 1.
"""

from collections.abc import Container, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from revkit_lite.algebra.integers import width_for
from revkit_lite.ir.graph import TRUE


class Operator(Enum):
    """What a node does. `word_values.py` has each one's meaning."""

    CONSTANT = auto()
    INPUT = auto()  # its detail is the first input bit, and how many there are
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    QUOTIENT = auto()
    REMAINDER = auto()
    POWER = auto()  # of a base and an exponent, and modulo a third operand if there is one
    INVERSE = auto()  # of a residue, modulo a constant
    AND = auto()
    OR = auto()
    XOR = auto()
    SHIFT_LEFT = auto()
    SHIFT_RIGHT = auto()
    ABSOLUTE = auto()
    BIT_COUNT = auto()
    BIT_LENGTH = auto()
    LOOKUP = auto()  # its detail is the table
    SELECT = auto()  # by a flag: the second operand if it is 1, else the third
    LESS = auto()
    EQUAL = auto()


class Range(NamedTuple):
    """The least and the greatest value."""

    low: int
    high: int

    @property
    def size(self) -> int:
        """The greatest absolute value."""
        return max(self.high, -self.low)


class WordNode(NamedTuple):
    """An operator on earlier literals, whose result lies between `low` and `high`."""

    operator: Operator
    operands: tuple[int, ...]
    low: int
    high: int
    detail: tuple[int, ...] = ()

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


def constant_at(nodes: Sequence[WordNode], literal: int) -> int | None:
    """Return a literal's value, if that is fixed."""
    node = nodes[literal >> 1]
    return node.low ^ (literal & 1) if node.low == node.high else None


def range_at(nodes: Sequence[WordNode], literal: int) -> Range:
    """Return a literal's range. That of the constant 1 is not its node's."""
    node, value = nodes[literal >> 1], constant_at(nodes, literal)
    return Range(node.low, node.high) if value is None else Range(value, value)


def word_cone(
    nodes: Sequence[WordNode], literals: Iterable[int], known: Container[int] = ()
) -> list[int]:
    """Return the nodes that some literals need, in order, down to those that are `known`."""
    found, waiting = set(), list(literals)
    while waiting:
        index = waiting.pop() >> 1
        if index not in found and index not in known:
            found.add(index)
            waiting += nodes[index].operands
    return sorted(found)


def bulk(nodes: Sequence[WordNode], node: WordNode) -> int:
    """Estimate the ANDs of a node if they grow faster than its width, and else return 0."""
    operands = [nodes[literal >> 1] for literal in node.operands]
    match node.operator, operands:
        case Operator.MULTIPLY, [a, b]:
            return a.width * (b.low.bit_count() - 1 if b.low == b.high else b.width)
        case Operator.QUOTIENT | Operator.REMAINDER, [a, b]:
            return max(a.width - b.low.bit_length(), 0) * b.width
        case Operator.POWER, [_, exponent, *_]:
            return exponent.width * node.width**2
        case Operator.INVERSE, _:
            return 8 * node.width**2
    return 0
