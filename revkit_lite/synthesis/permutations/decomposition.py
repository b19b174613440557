"""In-place synthesis by decomposition into single-target gates.

De Vos and Van Rentergem, "Young Subgroups for Reversible Computers". For any line, a permutation
is a gate on that line, then a permutation that leaves the line alone, then another gate on it.
Each gate XORs a function of the other lines into its target.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.spans import reduced_echelon
from revkit_lite.algebra.tables import (
    from_array,
    parted,
    reed_muller,
    reordered,
    to_array,
    variable_tables,
)
from revkit_lite.ir.ops import Op, placed
from revkit_lite.steering.budgets import XorBudget
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.tables import xor_into
from revkit_lite.synthesis.tables.normal_form import term_pricer
from revkit_lite.synthesis.task import XorTask

Images = NDArray[np.int64]
Stage = tuple[int, int]  # a target, and the normal form, over all lines, that is XORed into it

MAX_LINES = 16  # each further line doubles the time and the gates
_MAX_CHOOSING_LINES = 12  # up to here, every line is tried at each step
# Up to so many cycles, their colourings are chosen together, by linear algebra.
_FEW_CYCLES, _MANY_CYCLES = 64, 1024
_MAX_ESOP_INPUTS = 6  # for larger dense gates, the ESOP does not compete
_SPARSE_TERMS = 8  # a function with at most this many terms an input is not dense


def ranked_plans(
    images: Images, goal: CostGoal, varied: bool, dense: bool
) -> list[tuple[list[Stage], float]]:
    """Return what `stages_of` gives, the cheapest first; if `varied`, from every first line."""
    variants = range(1, len(images).bit_length()) if varied else [0]
    return sorted((stages_of(images, goal, v, dense) for v in variants), key=lambda plan: plan[1])


def stages_of(
    images: Images, goal: CostGoal, variant: int, dense: bool
) -> tuple[list[Stage], float]:
    """Return single-target gates for a permutation, and a rough price.

    Variant k > 0 starts with the kth line. `dense` spends more time on each stage.
    """
    count = len(images).bit_length() - 1
    price = term_pricer(goal, count, 2)
    rows = np.arange(len(images))
    opening: list[Stage] = []
    closing: list[Stage] = []
    total = 0.0
    while moved := int(np.bitwise_or.reduce(images ^ rows)):
        lines = [line for line in range(count) if moved >> line & 1]
        if variant and not opening:
            lines = [lines[(variant - 1) % len(lines)]]
        lines = lines if count <= _MAX_CHOOSING_LINES else lines[-1:]
        options = [(_split(images, line, count, goal, _FEW_CYCLES), line) for line in lines]
        if dense and len(images) > 2 * _FEW_CYCLES:  # or no split can have had too many cycles
            options.sort(key=lambda option: price(option[0]))
            options = [(_split(images, i, count, goal, _MANY_CYCLES), i) for _, i in options[:2]]
        both, line = min(options, key=lambda option: price(option[0]))
        first, last = parted(both, count, 2)
        before, after = (
            rows ^ to_array(reed_muller(form, count), len(rows)).astype(np.int64) << line
            for form in (first, last)
        )
        images = after[images[before]]
        opening.append((line, first))
        closing.append((line, last))
        total += price(both)
    if opening:  # the two innermost gates share their target
        line, form = opening.pop()
        closing[-1] = line, form ^ closing[-1][1]
    return [stage for stage in opening + closing[::-1] if stage[1]], total


def _split(images: Images, line: int, count: int, goal: CostGoal, max_cycles: int) -> int:
    """Return the joined normal forms of the two gates that take `line` out of the permutation.

    Rows are paired by the line at the input, and again at the output. The pairs form even cycles,
    and each of a cycle's two colourings gives the line's value in between.
    """
    goal.meter.poll()
    size, bit = len(images), 1 << line
    rows, sources = np.arange(size), np.argsort(images)
    successor = sources[images[rows ^ bit] ^ bit]
    leader = rows
    for _ in range(count):  # pointer doubling finds the least row of each colour class
        leader, successor = np.minimum(leader, leader[successor]), successor[successor]
    cycle = np.minimum(leader, leader[rows ^ bit])
    colour = leader != cycle
    first, last = colour ^ (rows & bit != 0), colour ^ (images & bit != 0)
    flips = np.bincount(cycle, first.astype(int) + last, size) > np.bincount(cycle, None, size)

    def forms(at_input: NDArray[np.bool_], at_output: NDArray[np.bool_]) -> int:
        both = from_array(np.concatenate([at_input, at_output[sources]]))
        for variable, pattern in enumerate(variable_tables(count + 1)[:count]):
            both ^= both << (1 << variable) & pattern  # `reed_muller` of each half
        return both

    price = term_pricer(goal, count, 2)
    options = [forms(first, last), forms(first ^ flips[cycle], last ^ flips[cycle])]
    options.append(forms(first ^ last[cycle], last ^ last[cycle]))
    names = np.flatnonzero(cycle == rows)
    if len(names) > max_cycles or count > _MAX_CHOOSING_LINES:
        return min(options, key=price)
    changes = [forms(inside, inside) for inside in cycle == names[:, None]]
    basis, reduced = reduced_echelon(changes), options[0]
    for top, change in basis.items():
        reduced ^= change if reduced >> top & 1 else 0
    best = min([*options, reduced], key=price)
    lowest = price(best)
    for change in [*changes, *basis.values(), *changes]:
        if (trial := price(best ^ change)) < lowest:
            best, lowest = best ^ change, trial
    return best


def build(
    stages: list[Stage],
    count: int,
    width: int,
    clean: Mapping[int, int],
    goal: CostGoal,
    budget: XorBudget,
) -> list[Op]:
    """Synthesize each stage. Lines from `count` to `width` are spare; `clean` has known values."""
    ops: list[Op] = []
    for target, form in stages:
        inputs = [line for line, table in enumerate(variable_tables(count)) if form & table]
        lines = [*inputs, target, *(line for line in range(width) if line not in (*inputs, target))]
        known = {lines.index(line): value for line, value in clean.items()}
        task = XorTask(len(inputs), 1, width, known, goal, budget)
        tables = [reed_muller(reordered(form, inputs, count), len(inputs))]
        if known or len(inputs) <= _MAX_ESOP_INPUTS or form.bit_count() <= _SPARSE_TERMS * count:
            ops += placed(xor_into.from_tables(tables, task), lines)
        else:
            ops += placed(task.cheapest(xor_into.beyond_esop(tables, task)), lines)
    return ops
