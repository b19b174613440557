"""One round of compute and uncompute: which ANDs take a line, and which need not be undone.

Meuli, Soeken, Campbell, Roetteler and De Micheli, "The Role of Multiplicative Complexity in
Compiling Low T-count Oracle Circuits", give each AND a line and undo them all. Two kinds go
cheaper here. A *direct* AND, which no other AND reads, fires straight onto the targets. And each
clean target *keeps* the latest AND in its sum: that AND is computed on the target's line, and
where it would be undone, the other terms, which are all still there, are added to it instead. So
an adder's carries need no ancilla.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.algebra.cubes import bits, lowest
from revkit_lite.ir.graph import Graph

_MAX_FAN_OUT = 6  # targets that one AND may fire onto directly


class Target(NamedTuple):
    """A node's value is to be XORed into a line. A clean line holds 0 until then."""

    node: int
    line: int
    clean: bool


class Block(NamedTuple):
    """The nodes of a round in order, by what happens to them."""

    computed: list[int]
    direct: set[int]
    kept: dict[int, int]  # each with its line
    feeds: dict[int, list[int]]  # the target lines that a node is XORed into, on the way back
    fixes: list[tuple[int, int]]  # CNOT gates between targets, at the very end
    lines: int  # the clean lines that it needs for the time being

    def toffolis(self, restores: bool = True) -> int:
        """Return the round's cost."""
        return self.lines * (1 + restores) + len(self.direct) + len(self.kept)


def block_for(
    graph: Graph, targets: Sequence[Target], order: list[int], restores: bool = True
) -> Block:
    """Plan a round over the cone `order` of the targets.

    >>> from revkit_lite.tracing.trace import trace
    >>> adder = trace(lambda a, b: a + b, [4, 4], None).graph
    >>> targets = [Target(x >> 1, 8 + j, True) for j, x in enumerate(adder.outputs)]
    >>> block = block_for(adder, targets, list(adder.inner))
    >>> block.lines, block.toffolis()
    (0, 4)
    """
    sums: dict[int, int] = {}  # for each node not yet passed, the mask of the targets that it is in
    waiting = 0  # the targets that have yet to keep an AND
    for index, target in enumerate(targets):
        sums[target.node] = sums.get(target.node, 0) ^ 1 << index
        waiting |= (target.clean and restores) << index

    def lines_of(mask: int) -> list[int]:
        return [targets[index].line for index in bits(mask)]

    block, needed, lines = Block([], set(), {}, {}, [], 0), set[int](), 0
    openable = _above_last_ands(graph, order)
    for node in reversed(order):
        (is_and, left, right), fed = graph.nodes[node], sums.pop(node, 0)
        last = node in openable and node not in needed and fed.bit_count() <= _MAX_FAN_OUT
        if not is_and and (opened := fed if last else fed & waiting):
            fed ^= opened
            for operand in (left >> 1, right >> 1):
                sums[operand] = sums.get(operand, 0) ^ opened
        if node not in needed and not fed:
            continue
        if is_and and fed & waiting:
            keeper = fed & waiting & -(fed & waiting)
            block.kept[node] = line = targets[lowest(keeper)].line
            # Other targets that are waiting have no line to take it on: they add the keeper last.
            if others := fed & waiting ^ keeper:
                sums = {n: mask ^ others if mask & keeper else mask for n, mask in sums.items()}
                block.fixes.extend((line, other) for other in lines_of(others))
            fed, waiting = fed & ~waiting, waiting ^ keeper
        elif is_and and last:
            block.direct.add(node)
        elif is_and:
            lines += 1
        if fed:
            block.feeds[node] = lines_of(fed)
        needed.update((left >> 1, right >> 1))
        block.computed.append(node)
    block.feeds.update({node: lines_of(mask) for node, mask in sums.items() if mask and node})
    return block._replace(computed=block.computed[::-1], fixes=block.fixes[::-1], lines=lines)


def _above_last_ands(graph: Graph, order: list[int]) -> set[int]:
    """Return the ANDs that no AND depends on, and the XOR nodes above them."""
    below: set[int] = set()
    for node in reversed(order):
        is_and, left, right = graph.nodes[node]
        if is_and or node in below:
            below.update((left >> 1, right >> 1))
    found: set[int] = set()
    for node in order:
        is_and, left, right = graph.nodes[node]
        if node not in below and (is_and or left >> 1 in found or right >> 1 in found):
            found.add(node)
    return found
