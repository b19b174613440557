"""The job that the synthesis methods share: XOR a function into output lines."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs

from revkit_lite.algebra.cubes import Cube, bits, lowest
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.steering.budgets import GRAPH_PLAIN, XOR_PLAIN, GraphBudget, XorBudget
from revkit_lite.steering.goal import CostGoal


@attrs.frozen
class XorTask:
    """Inputs come first, then outputs, then spare lines, up to `width`.

    `known` gives the starting value of the lines that have one. Every line but the outputs must
    end as it began.
    """

    inputs: int
    outputs: int
    width: int
    known: Mapping[int, int]
    goal: CostGoal
    budget: XorBudget = XOR_PLAIN
    seed: int = 0
    graphs: GraphBudget = GRAPH_PLAIN

    @property
    def spare(self) -> range:
        """The lines that are neither inputs nor outputs."""
        return range(self.inputs + self.outputs, self.width)

    def cheapest(self, candidates: Iterable[list[Op]]) -> list[Op]:
        """Return the cheapest candidate, once the known values have simplified each."""
        return min((with_known(ops, self.known) for ops in candidates), key=self.goal.total)


def fanned_out(cube: Cube, targets: int, goal: CostGoal) -> list[Op]:
    """XOR one cube into several lines: computed once, between CNOT gates, if that is cheaper."""
    first = lowest(targets)
    if goal.weight(cube[0].bit_count()) <= 2 * goal.weight(1):
        return [(target, *cube) for target in bits(targets)]
    copies = [cnot_op(first, target) for target in bits(targets)[1:]]
    return [*copies, (first, *cube), *copies]


def fan_out_order(targets: int) -> tuple[int, ...]:
    """Return a sort key under which neighbouring cubes share most of their fan-out."""
    return bits(targets)


def conjugated(outer: Sequence[Op], inner: Iterable[Op]) -> list[Op]:
    """Return `outer`, then `inner`, then `outer` undone."""
    return [*outer, *inner, *reversed(outer)]


def known_after(ops: Iterable[Op], known: Mapping[int, int]) -> dict[int, int]:
    """Return the values that are still known once the ops have run."""
    _, fixed, values = _propagate(ops, known)
    return {line: values >> line & 1 for line in bits(fixed)}


def with_known(ops: list[Op], known: Mapping[int, int]) -> list[Op]:
    """Drop the ops that known values keep from firing, and the controls that they satisfy."""
    return _propagate(ops, known)[0] if known else ops


def _propagate(ops: Iterable[Op], known: Mapping[int, int]) -> tuple[list[Op], int, int]:
    """Return the simplified ops, the mask of the lines still known after them, and their values."""
    fixed = values = 0
    for line, value in known.items():
        fixed, values = fixed | 1 << line, values | value << line
    result = []
    for op in ops:
        target, care, ones = op
        if settled := care & fixed:
            if settled & (ones ^ values):
                continue
            _, care, _ = op = target, care ^ settled, ones & ~settled
        result.append(op)
        if fixed >> target & 1:
            fixed, values = (fixed ^ 1 << target, values) if care else (fixed, values ^ 1 << target)
    return result, fixed, values


def mixed_outputs(
    columns: Sequence[int], price: Callable[[int], float], toll: float
) -> tuple[list[tuple[int, int]], list[int]]:
    """XOR outputs into one another for as long as that saves more than `toll`.

    Return the (control, target) pairs of the CNOT gates to conjugate with, and the new outputs.
    """
    columns = list(columns)
    pairs: list[tuple[int, int]] = []
    prices = [price(column) for column in columns]
    for _ in columns:
        before = len(pairs)
        for target in sorted(range(len(columns)), key=lambda index: -prices[index]):
            options = [
                (price(columns[target] ^ column), control)
                for control, column in enumerate(columns)
                if control != target and column & columns[target]
            ]
            if options and (best := min(options))[0] + toll < prices[target]:
                prices[target], control = best
                columns[target] ^= columns[control]
                pairs.append((control, target))
        if len(pairs) == before:
            break
    return pairs, columns
