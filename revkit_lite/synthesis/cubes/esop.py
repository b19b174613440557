"""ESOP-based synthesis: find a small ESOP, then build it with shared cubes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from revkit_lite.algebra.cubes import Esop, bits, mask_of, outputs_of, restricted
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.synthesis.cubes import kronecker
from revkit_lite.synthesis.cubes.exorcism import esop_price, minimize
from revkit_lite.synthesis.cubes.shared_cubes import shared_cubes
from revkit_lite.synthesis.task import XorTask, conjugated, known_after, mixed_outputs

_MAX_COUNTED_CUBES = 467  # a larger ESOP gets no more rewrites than this
_PART_SHARE, _MAX_PART_REWRITES = 1 / 30, 2  # for each cube, where some outputs are set apart
_MAX_MIXED_OUTPUTS = 64  # mixing tries every pair of outputs
_RESERVES = (2, 1, 4, 3, 8, 6, 14)  # how many outputs to keep for later, the likeliest first


def first_forms(tables: Sequence[int], task: XorTask) -> Iterator[Esop]:
    """Yield ESOPs of the tables, as far as they are cheap to find."""
    makers = (kronecker.joint_form, kronecker.separate_form)[: len(tables)]
    for make in makers:
        task.goal.meter.poll()
        if (esop := make(tables, task.inputs, task.budget.form_nodes)) is not None:
            yield esop


def minimized(starts: Iterable[Esop], task: XorTask) -> Esop:
    """Minimize the most promising of equal ESOPs."""

    def improved(esop: Esop, share: float) -> Esop:
        steps = share * task.budget.rewrites * min(len(esop), _MAX_COUNTED_CUBES)
        return minimize(esop, task.inputs, task.goal, steps, task.seed)

    price = partial(esop_price, goal=task.goal)
    merged = sorted((improved(start, 0) for start in starts), key=price)
    if len(merged[0]) <= task.budget.compared_cubes:
        merged = sorted((improved(esop, 1 / 4) for esop in merged[:3]), key=price)
    return improved(merged[0], 1)


def build(esop: Esop, task: XorTask) -> list[Op]:
    """Return a circuit for an ESOP."""
    copies, mixed = _with_mixed_outputs(esop, task)
    known = known_after(copies, task.known)
    options = [conjugated(copies, _in_phases(mixed, known, task))]
    if copies and len(esop) <= task.budget.compared_cubes:
        options.append(_in_phases(esop, task.known, task))
    return task.cheapest(options)


def _with_mixed_outputs(esop: Esop, task: XorTask) -> tuple[list[Op], Esop]:
    """Copy whole outputs into one another where that saves copying their cubes one by one."""
    if not 1 < task.outputs <= _MAX_MIXED_OUTPUTS:
        return [], esop
    columns = [0] * task.outputs
    for index, outputs in enumerate(esop.values()):
        for output in bits(outputs):
            columns[output] |= 1 << index
    pairs, _ = mixed_outputs(columns, int.bit_count, 1)
    for control, target in pairs:
        esop = {cube: mask ^ (mask >> control & 1) << target for cube, mask in esop.items()}
    return [cnot_op(task.inputs + control, task.inputs + target) for control, target in pairs], esop


def _in_phases(esop: Esop, known: Mapping[int, int], task: XorTask) -> list[Op]:
    """Keep the lightest outputs of known value for later, and use them as clean lines first."""
    inputs, goal, live = task.inputs, task.goal, outputs_of(esop)
    waiting = [output for output in bits(live) if inputs + output in known]
    waiting.sort(key=lambda j: sum(care.bit_count() for (care, _), m in esop.items() if m >> j & 1))
    idle = {line: value for line, value in known.items() if not live << inputs >> line & 1}
    tries = max(task.budget.reserves, task.budget.reserve_cubes // (len(esop) + 1))
    rewrites = min(_PART_SHARE * task.budget.rewrites, _MAX_PART_REWRITES)
    counts = sorted({min(count, len(waiting)) for count in _RESERVES[:tries]})
    # The best circuit for each set of last outputs, the smaller sets first.
    best: dict[int, list[Op]] = {0: []}
    for outputs in dict.fromkeys([*(mask_of(waiting[:count]) for count in counts), live]):
        if not outputs:
            continue
        part = restricted(esop, outputs)
        if outputs != live:
            part = minimize(part, inputs, goal, rewrites * len(part), task.seed)
        options = []
        for later, ending in best.items():
            clean = idle | {inputs + output: known[inputs + output] for output in bits(later)}
            now = restricted(part, ~later)
            now = minimize(now, inputs, goal, 0) if later else now
            options.append(shared_cubes(now, inputs, task.width, clean, goal) + ending)
        best[outputs] = min(options, key=goal.total)
    return best[live]
