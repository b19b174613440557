"""Synthesize stretches of NOT and CNOT gates again, from the affine map that they compute."""

from revkit_lite.algebra.cubes import bits, connected_parts, lowest
from revkit_lite.ir.ops import Op, lines_mask, num_controls, packed, placed, touched
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import FewLines, gather, put_back
from revkit_lite.synthesis.permutations.large_linear import thinned_circuit
from revkit_lite.synthesis.permutations.linear import cnot_circuit

_PATIENCE = 12  # gates in a row that do not join; keeps the pass linear
_LONGEST_REST = 64  # sections are many and slow, so they rest sooner and longer than windows
_MAX_LINES = 128  # elimination takes the cube of this
# A section on so many lines, with so many gates for each, is worth some randomized tries.
_LARGE_LINES, _DENSE = 8, 2


def linear_sections(ops: list[Op], context: PassContext) -> list[Op]:
    """Replace each section that a new synthesis makes cheaper."""
    goal = context.goal
    done: list[Op] = []
    todo = ops[::-1]
    meter = goal.meter.part(patience=context.budget.patience / 4, longest_rest=_LONGEST_REST)
    while todo and not meter.expired():
        if num_controls(todo[-1]) > 1:
            done.append(todo.pop())
            continue
        group, skipped = gather(todo, _Section(_MAX_LINES).joins, _PATIENCE)
        put_back(todo, len(group) + len(skipped), skipped)
        for part in connected_parts(group, lines_mask):
            if not meter.rests():
                fresh = _resynthesized(part, context, len(ops))
                meter.note(gained := fresh is not part and goal.total(fresh) < goal.total(part))
                part = fresh if gained else part
            done += part
    return done + todo[::-1]


class _Section(FewLines):
    def joins(self, op: Op) -> bool:
        return num_controls(op) <= 1 and super().joins(op)


def _resynthesized(ops: list[Op], context: PassContext, whole: int) -> list[Op]:
    lines = bits(touched(ops))
    if len(ops) < len(lines):  # a tree of CNOT gates cannot be shortened
        return ops
    rows, flips = [1 << line for line in range(len(lines))], 0
    for target, care, ones in packed(ops, lines):
        if care:
            rows[target] ^= rows[lowest(care)]
        flips ^= (flips & care == ones) << target
    fresh = cnot_circuit(rows)
    to_beat = min(len(fresh), len(ops))
    if len(lines) >= _LARGE_LINES and to_beat >= _DENSE * len(lines):
        tries = round(context.budget.linear_tries * len(ops) / whole)
        fresh = thinned_circuit(rows, to_beat, tries, context.goal.meter) or fresh
    return placed([*fresh, *((line, 0, 0) for line in bits(flips))], lines)
