"""ESOP-based synthesis: find a small ESOP, then build it with shared cubes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from revkit_lite.ir.cubes import Esop, bits, outputs_of, restricted
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.synthesis import dont_cares, kronecker
from revkit_lite.synthesis.exorcism import esop_price, minimize
from revkit_lite.synthesis.normal_form import mixed_outputs
from revkit_lite.synthesis.shared_cubes import shared_cubes
from revkit_lite.synthesis.task import Task, conjugated, known_after

# At effort 1: rewrites to try for each cube and in all, and nodes for a first form from tables.
_STEPS_PER_CUBE = 30
_MAX_STEPS = 25_000
_MAX_NODES = 30_000
_MAX_MIXED_OUTPUTS = 64
# Each way to reserve outputs as clean lines plans all cubes again, so large ESOPs try fewer.
_RESERVES = (0, 2, 1, 4, 8)
_RESERVE_CUBES = 1500


def first_forms(tables: Sequence[int], task: Task) -> Iterator[Esop]:
    """Yield ESOPs of the tables, as far as they are cheap to find."""
    makers = (kronecker.joint_form, kronecker.separate_form)[: len(tables)]
    for make in makers:
        task.goal.poll()
        if (esop := make(tables, task.inputs, _MAX_NODES * task.effort)) is not None:
            yield esop


def minimized(starts: Iterable[Esop], task: Task, cares: Sequence[int] | None = None) -> Esop:
    """Minimize the most promising of equal ESOPs. `cares` marks the rows that must stay."""

    def improved(esop: Esop, share: float) -> Esop:
        steps = share * task.effort * min(_STEPS_PER_CUBE * len(esop), _MAX_STEPS)
        for _ in range(2 if cares else 1):
            esop = dont_cares.expanded(esop, cares, task.inputs) if cares else esop
            esop = minimize(esop, task.inputs, task.goal, steps, task.seed)
        return esop

    def price(esop: Esop) -> float:
        return esop_price(esop, task.goal)

    merged = sorted((improved(start, 0) for start in starts), key=price)
    if task.effort > 1:
        merged = sorted((improved(esop, 1 / 4) for esop in merged[:3]), key=price)
    return improved(merged[0], 1)


def build(esop: Esop, task: Task) -> list[Op]:
    """Return a circuit for an ESOP."""
    copies, mixed = _with_mixed_outputs(esop, task)
    known = known_after(copies, task.known)
    options = [conjugated(copies, _in_phases(mixed, known, task))]
    if copies and task.effort > 1:
        options.append(_in_phases(esop, task.known, task))
    return task.cheapest(options)


def _with_mixed_outputs(esop: Esop, task: Task) -> tuple[list[Op], Esop]:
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


def _in_phases(esop: Esop, known: Mapping[int, int], task: Task, depth: int = 0) -> list[Op]:
    """Keep the lightest outputs of known value for last, and use them as clean lines first."""
    inputs, goal, live = task.inputs, task.goal, outputs_of(esop)
    waiting = [output for output in bits(live) if inputs + output in known]
    waiting.sort(
        key=lambda output: sum(c[0].bit_count() for c, m in esop.items() if m >> output & 1)
    )
    clean = {line: value for line, value in known.items() if not live << inputs >> line & 1}
    tries = max(2, int(_RESERVE_CUBES * task.effort / (len(esop) + 1)) * (depth == 0))
    options = []
    for count in sorted(
        {min(r, len(waiting), max(live.bit_count() - 1, 0)) for r in _RESERVES[:tries]}
    ):
        later = sum(1 << output for output in waiting[:count])
        now, rest = restricted(esop, ~later), restricted(esop, later)
        reserved = {inputs + output: known[inputs + output] for output in waiting[:count]}
        ops = shared_cubes(now, inputs, task.width, clean | reserved, goal)
        if count:
            rest = minimize(rest, inputs, goal, min(task.effort, 2) * len(rest), task.seed)
            ops += _in_phases(rest, clean | reserved, task, depth + 1)
        options.append(ops)
    return min(options, key=goal.total)
