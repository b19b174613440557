"""Synthesize commuting regions again: gates whose targets none of them reads form an ESOP."""

from itertools import islice

from revkit_lite.algebra.cubes import Esop, bits, toggle
from revkit_lite.analysis.values import Knowledge
from revkit_lite.ir.ops import Op, packed, placed, touched
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import gather, put_back
from revkit_lite.steering.budgets import XorBudget
from revkit_lite.synthesis.tables import xor_into
from revkit_lite.synthesis.task import XorTask

_PATIENCE = 24  # gates in a row that do not join; keeps the pass linear
_MAX_GATES = 8000  # ESOP minimization compares all pairs, so a bound keeps the pass linear
_MAX_SPARE_LINES = 16  # to borrow; more would only widen the masks
# Smaller regions are left to the pair rules, unless they are a large part of the circuit.
_MIN_LITERALS = 12
_SMALL_CIRCUIT = 60  # gates; up to here there is time for small regions too
_LONG_CIRCUIT = 500  # in a longer one, a region is minor unless it is half of all
# In a huge circuit, a region needs one in so many of the gates, or some hundreds in any case.
_LEAST_SHARE, _ENOUGH_GATES = 20, 400
_TABLE_GATES = 16  # a region of fewer gates gets only their share of the budget's table bits


class _XorRegion:
    def __init__(self) -> None:
        self.reads = self.writes = self._count = 0

    def joins(self, op: Op) -> bool:
        target, care, _ = op
        if care & self.writes or self.reads >> target & 1 or self._count >= _MAX_GATES:
            return False
        if self._count and not (care & self.reads or self.writes >> target & 1):
            return False
        self.reads |= care
        self.writes |= 1 << target
        self._count += 1
        return True


def regions(ops: list[Op], context: PassContext) -> list[Op]:
    """Replace each region that a new synthesis makes cheaper."""
    goal, knowledge = context.goal, Knowledge(context.known, context.width)
    threshold = _MIN_LITERALS if len(ops) > _SMALL_CIRCUIT else _MIN_LITERALS // 3
    huge = len(ops) > context.budget.huge_gates and not context.known
    fewest = min(len(ops) // _LEAST_SHARE, _ENOUGH_GATES) if huge else 2
    solved: dict[object, list[Op]] = {}
    done: list[Op] = []
    todo = ops[::-1]
    while todo:
        goal.meter.poll()
        region = _XorRegion()
        group, skipped = (
            gather(todo, region.joins, _PATIENCE) if todo[-1][1] & todo[-1][1] - 1 else ([], [])
        )
        literals = sum(care.bit_count() for _, care, _ in group if care & care - 1)
        # Among gates of two controls, there is little that the pair rules miss.
        narrow = literals <= 2 * len(group)
        plain = narrow and len(ops) > context.budget.short_gates
        if len(group) < fewest or literals < threshold * (4 if plain else 1):
            for _ in range(max(len(group), 1) if huge else 1):
                knowledge.apply(todo[-1])
                done.append(todo.pop())
            continue
        put_back(todo, len(group) + len(skipped), skipped)
        minor = (narrow or len(ops) > _LONG_CIRCUIT) and 2 * len(group) < len(ops)
        budget = context.budget.minor_xor if minor else context.budget.xor
        fresh = _resynthesized(group, region, knowledge, context, budget, solved)
        done += min(group, fresh, key=goal.total)
        for op in group:
            knowledge.apply(op)
    return done


def _resynthesized(
    group: list[Op],
    region: _XorRegion,
    knowledge: Knowledge,
    context: PassContext,
    budget: XorBudget,
    solved: dict[object, list[Op]],
) -> list[Op]:
    inputs, outputs, used = bits(region.reads), bits(region.writes), touched(group)
    clean = knowledge.clean(~region.reads)
    dirty = (line for line in range(context.width) if not (used | knowledge.fixed) >> line & 1)
    spare = [line for line in clean if not used >> line & 1][: len(inputs)]
    lines = [*inputs, *outputs, *spare, *islice(dirty, _MAX_SPARE_LINES)]
    known = {position: clean[line] for position, line in enumerate(lines) if line in clean}
    esop: Esop = {}
    for target, care, ones in packed(group, lines):
        toggle(esop, (care, ones), 1 << target - len(inputs))
    key = len(inputs), len(outputs), len(lines), tuple(known.items()), tuple(esop.items())
    if key not in solved:
        seed = context.rng.getrandbits(32)
        task = XorTask(len(inputs), len(outputs), len(lines), known, context.goal, budget, seed)
        tabled = len(outputs) << len(inputs) <= budget.table_bits * len(group) // _TABLE_GATES
        solved[key] = xor_into.from_esop(esop, task, tabled)
    return placed(solved[key], lines)
