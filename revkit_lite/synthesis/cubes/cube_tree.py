"""Cubes arranged in a tree by the literals that they share most."""

from __future__ import annotations

import attrs

from revkit_lite.algebra.cubes import Esop, bits, literals_of
from revkit_lite.ir.gate import line_of
from revkit_lite.synthesis.task import fan_out_order

_MAX_DEPTH = 48  # each level takes a few frames of Python's stack


@attrs.define(eq=False)
class Node:
    """The cubes that contain the literals on the path to here, with those literals removed."""

    leaves: list[tuple[int, int, int]] = attrs.Factory(list)  # care, ones, targets
    branches: list[tuple[int, Node]] = attrs.Factory(list)  # under one more signed literal
    support: int = 0
    targets: int = 0
    uniform: bool = True  # whether all cubes below have the same targets
    height: int = 0  # the most literals that a cube below has left
    copies: int = 0  # targets beyond the first, summed over the cubes below


def cube_tree(esop: Esop, shift: int) -> Node:
    """Arrange an ESOP whose output j is line `shift + j`."""
    terms = [(care, ones, outputs << shift) for (care, ones), outputs in esop.items()]
    holders: dict[int, int] = {}
    for index, (care, ones, _) in enumerate(terms):
        for literal in literals_of(care, ones):
            holders[literal] = holders.get(literal, 0) | 1 << index
    return _grow(terms, (1 << len(terms)) - 1, holders, 0)


def _grow(
    terms: list[tuple[int, int, int]], members: int, holders: dict[int, int], used: int
) -> Node:
    node = Node()
    previous = None
    while used.bit_count() < _MAX_DEPTH:
        holders = {
            literal: rest
            for literal, holding in holders.items()
            if (rest := holding & members) & rest - 1  # two cubes or more
        }
        if not holders:
            break
        literal = max(holders, key=lambda literal: holders[literal].bit_count())
        # The opposite of the last literal is nearly free: their two gates merge into one.
        if previous is not None and ~previous in holders:
            close = 3 * holders[~previous].bit_count() >= 2 * holders[literal].bit_count()
            literal = ~previous if close else literal
        group, previous = holders.pop(literal), literal
        bit = 1 << line_of(literal)
        node.branches.append((literal, _grow(terms, group, holders, used | bit)))
        members ^= group
    for care, ones, targets in (terms[index] for index in bits(members)):
        node.leaves.append((care & ~used, ones & ~used, targets))
    node.leaves.sort(key=lambda leaf: (fan_out_order(leaf[2]), leaf))
    _summarize(node)
    return node


def _summarize(node: Node) -> None:
    masks = set()
    for care, _, targets in node.leaves:
        node.support |= care
        node.height = max(node.height, care.bit_count())
        node.copies += targets.bit_count() - 1
        masks.add(targets)
    for literal, child in node.branches:
        node.support |= child.support | 1 << line_of(literal)
        node.height = max(node.height, child.height + 1)
        node.copies += child.copies
        node.uniform &= child.uniform
        masks.add(child.targets)
    for mask in masks:
        node.targets |= mask
    node.uniform &= len(masks) == 1
