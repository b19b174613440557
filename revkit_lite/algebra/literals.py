"""Literals of graphs. As in AIGER, a literal is twice a node's number, plus 1 if it is negated.

So `literal ^ 1` is its negation. The loops in which a graph is built or simulated node by node
write these helpers out, since a call would take longer than their own work.
"""

from collections.abc import Mapping, Sequence

_ByNode = Sequence[int] | Mapping[int, int]


def node_of(literal: int) -> int:
    """Return the number of a literal's node."""
    return literal >> 1


def is_negated(literal: int) -> int:
    """Return 1 if a literal is its node's negation, and else 0."""
    return literal & 1


def image_of(literals: _ByNode, literal: int) -> int:
    """Return what a literal has become, given the new literal of each node."""
    return literals[literal >> 1] ^ literal & 1


def plane_of(planes: _ByNode, literal: int, full: int) -> int:
    """Return the rows on which a literal holds, given those of each node.

    >>> bin(plane_of([0, 0b0011], 3, 0b1111))
    '0b1100'
    """
    return planes[literal >> 1] ^ full if literal & 1 else planes[literal >> 1]
