"""Toffoli gates in any linear basis: add the product of two parities to several lines at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.algebra.cubes import bits, lowest
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.synthesis.permutations.linear import cnot_circuit


class ProductStep(NamedTuple):
    """XOR the product of two parities into the lines `targets`, which changes neither parity."""

    left: int
    right: int
    targets: int

    @property
    def weight(self) -> int:
        """About how many CNOT gates bring it down to one Toffoli gate."""
        return sum(map(int.bit_count, self))

    def after_cnot(self, control: int, target: int) -> ProductStep:
        """Return the same step in the basis that a CNOT gate leads to."""
        left, right, targets = self
        return ProductStep(
            left ^ (left >> target & 1) << control,
            right ^ (right >> target & 1) << control,
            targets ^ (targets >> control & 1) << target,
        )


def _isolated(step: ProductStep) -> tuple[list[tuple[int, int]], Op]:
    """Return CNOT gates after which a step is one Toffoli gate, and that gate."""
    pairs: list[tuple[int, int]] = []

    def apply(new: list[tuple[int, int]]) -> None:
        nonlocal step
        for pair in new:
            step = step.after_cnot(*pair)
        pairs.extend(new)

    host = lowest(step.left & ~step.right or step.left)
    apply([(line, host) for line in bits(step.left) if line != host])
    host = lowest(step.right & ~step.left)
    apply([(line, host) for line in bits(step.right) if line != host])
    host = lowest(step.targets)
    apply([(host, line) for line in bits(step.targets) if line != host])
    return pairs, (host, step.left | step.right, step.left | step.right)


def product_circuit(steps: Sequence[ProductStep], width: int, commuting: bool) -> list[Op]:
    """Return one Toffoli gate for each step, between as few CNOT gates as two ways find.

    >>> product_circuit([ProductStep(0b011, 0b100, 0b1000)], 4, False)
    [(0, 2, 2), (3, 5, 5), (0, 2, 2)]
    """
    undone: list[Op] = []
    for step in sorted(steps) if commuting else steps:
        pairs, gate = _isolated(step)
        changes = [cnot_op(*pair) for pair in pairs]
        undone += [*changes, gate, *changes[::-1]]
    # The other way lets the basis drift from step to step, and returns to the start once.
    drifting: list[Op] = []
    todo, lines = list(steps), [1 << line for line in range(width)]
    while todo:
        nearest = min(range(len(todo)), key=lambda k: todo[k].weight) if commuting else 0
        pairs, gate = _isolated(todo.pop(nearest))
        for control, target in pairs:
            todo = [step.after_cnot(control, target) for step in todo]
            lines = [form ^ (form >> target & 1) << control for form in lines]
        drifting += [*(cnot_op(*pair) for pair in pairs), gate]
    return min(undone, drifting + cnot_circuit(lines), key=len)
