"""One round of compute and uncompute: which ANDs take a line, and which need not be undone.

Meuli, Soeken, Campbell, Roetteler and De Micheli, "The Role of Multiplicative Complexity in
Compiling Low T-count Oracle Circuits", give each AND a line and undo them all. Two kinds go
cheaper here.

- A *direct* AND, which no other AND reads, fires straight onto the targets.
- Each clean target *keeps* the latest AND in its sum. That AND is computed on the target's line,
  and where it would be undone, the other terms, which are all still there, are added to it
  instead. So an adder's carries need no ancilla.

In abc ^ d, the product ab (node 5) takes a line and two gates. Then abc (node 6) is kept by a
clean target, and fires directly onto any other. Either way d (node 4) is added by a CNOT:

>>> from revkit_lite.ir.expression import as_graph, parse
>>> graph = as_graph([parse("a & b & c ^ d")], "abcd")
>>> block_for(graph, [Target(node=7, line=9, clean=True)], [5, 6, 7])
RoundNodes(computed=[5, 6], direct=set(), kept={6: 9}, feeds={4: [9]}, fixes=[], lines=1)
>>> block_for(graph, [Target(node=7, line=9, clean=False)], [5, 6, 7])
RoundNodes(computed=[5, 6], direct={6}, kept={}, feeds={6: [9], 4: [9]}, fixes=[], lines=1)
"""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from revkit_lite.algebra.cubes import bits, lowest, mask_of
from revkit_lite.ir.graph import Graph

_MAX_FAN_OUT = 6  # targets that one AND may fire onto directly


class Target(NamedTuple):
    """A node's value is to be XORed into a line. A clean line holds 0 until then."""

    node: int
    line: int
    clean: bool


@attrs.define
class RoundNodes:
    """The nodes of a round, by what happens to them."""

    computed: list[int] = attrs.Factory(list)  # in order
    direct: set[int] = attrs.Factory(set)
    kept: dict[int, int] = attrs.Factory(dict)  # each with its line
    feeds: dict[int, list[int]] = attrs.Factory(dict)  # the target lines that a node is XORed into
    fixes: list[tuple[int, int]] = attrs.Factory(list)  # the last CNOT gates, between targets
    lines: int = 0  # the clean lines that the other ANDs take for the time being

    def toffolis(self, restores: bool = True) -> int:
        """Return the round's cost."""
        return self.lines * (2 if restores else 1) + len(self.direct) + len(self.kept)


def block_for(
    graph: Graph, targets: Sequence[Target], order: list[int], restores: bool = True
) -> RoundNodes:
    """Plan a round over the cone `order` of the targets, from the last node to the first."""
    block, sums, read = RoundNodes(), _Sums(targets, restores), set[int]()
    unread_by_ands = _above_last_ands(graph, order)
    for node in reversed(order):
        owners = sums.take(node)
        is_last = node in unread_by_ands and node not in read and owners.bit_count() <= _MAX_FAN_OUT
        if not graph.is_and(node):
            # A target takes the terms of an XOR one by one, if it may yet keep or fire one of them.
            opening = owners if is_last else owners & sums.waiting
            sums.add(graph.operands(node), opening)
            owners ^= opening
        if not owners and node not in read:
            continue
        if graph.is_and(node):
            if keepers := owners & sums.waiting:
                block.kept[node], *others = sums.lines(keepers)
                block.fixes += [(block.kept[node], other) for other in others]
                sums.keep(keepers)
                owners ^= keepers
            elif is_last:
                block.direct.add(node)
            else:
                block.lines += 1
        if owners:
            block.feeds[node] = sums.lines(owners)
        block.computed.append(node)
        read.update(graph.operands(node))
    block.feeds |= {
        node: sums.lines(owners) for node, owners in sums.owners.items() if owners and node
    }
    block.computed.reverse()
    block.fixes.reverse()
    return block


class _Sums:
    """Each target as an XOR of the nodes that are not yet passed. A set of targets is a mask."""

    def __init__(self, targets: Sequence[Target], restores: bool) -> None:
        self._targets = targets
        self.owners: dict[int, int] = {}  # the targets that a node is a term of
        for index, target in enumerate(targets):
            self.add([target.node], 1 << index)
        # Those that have yet to keep an AND. Where nothing is undone, keeping saves nothing.
        self.waiting = mask_of(k for k, target in enumerate(targets) if target.clean and restores)

    def lines(self, owners: int) -> list[int]:
        return [self._targets[index].line for index in bits(owners)]

    def take(self, node: int) -> int:
        return self.owners.pop(node, 0)

    def add(self, nodes: Sequence[int], owners: int) -> None:
        for node in nodes if owners else ():
            self.owners[node] = self.owners.get(node, 0) ^ owners

    def keep(self, keepers: int) -> None:
        """Let the first keep an AND. The others add its line last, so they owe its other terms."""
        first = 1 << lowest(keepers)
        if others := keepers ^ first:
            self.add([node for node, owners in self.owners.items() if owners & first], others)
        self.waiting ^= first


def _above_last_ands(graph: Graph, order: list[int]) -> set[int]:
    """Return the ANDs that no AND depends on, and the XOR nodes above them."""
    below: set[int] = set()
    for node in reversed(order):
        if node in below or graph.is_and(node):
            below.update(graph.operands(node))
    found: set[int] = set()
    for node in order:
        if node not in below and (graph.is_and(node) or not found.isdisjoint(graph.operands(node))):
            found.add(node)
    return found
