"""The one walk through a graph's cone, and the one loop that copies its nodes."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence

from revkit_lite.algebra.literals import image_of

Node = tuple[bool, int, int]  # whether it is an AND rather than an XOR, and its two literals
NodeMaker = Callable[[bool, int, int], int]  # gives a literal for such a node


def cone_of(
    nodes: Sequence[Node], roots: Sequence[int], above: int = 0, held: Container[int] = ()
) -> list[int]:
    """Return the nodes that the roots need, depth first, each after those that it reads.

    The walk leaves out `held` nodes, and those up to `above`: the inputs, if that is their number.

    >>> nodes = [(False, 0, 0)] * 3 + [(True, 2, 4), (False, 2, 6)]
    >>> cone_of(nodes, [4]), cone_of(nodes, [4], above=2), cone_of(nodes, [4], 2, held={3})
    ([2, 1, 3, 4], [3, 4], [4])
    """
    order: list[int] = []
    seen: set[int] = set()
    stack = list(roots[::-1])
    while stack:
        node = stack.pop()
        if node < 0:
            order.append(~node)
        elif node > above and node not in seen and node not in held:
            seen.add(node)
            _, left, right = nodes[node]
            stack += ~node, left >> 1, right >> 1
    return order


def copy_nodes(
    nodes: Sequence[Node],
    order: Iterable[int],
    made: dict[int, int],
    make: NodeMaker,
    instead: Callable[[int], int | None] | None = None,
) -> None:
    """Enter a new literal for each node in `made`, which has those of the nodes that they read.

    `instead` is asked first, and may give a literal of its own.
    """
    for node in order:
        if instead is None or (literal := instead(node)) is None:
            is_and, left, right = nodes[node]
            literal = make(is_and, made[left >> 1] ^ left & 1, made[right >> 1] ^ right & 1)
        made[node] = literal


def moved(literals: Iterable[int], made: Mapping[int, int]) -> list[int]:
    """Return what literals have become, given the new literal of each node."""
    return [image_of(made, literal) for literal in literals]


def leaves_as(literals: Iterable[int]) -> dict[int, int]:
    """Return the `made` from which a copy starts: the constant, and these literals as inputs."""
    return dict(enumerate([0, *literals]))
