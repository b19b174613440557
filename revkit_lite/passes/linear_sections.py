"""Synthesize stretches of NOT and CNOT gates again, from the affine map that they compute."""

from revkit_lite.algebra.cubes import bits, connected_parts, lowest
from revkit_lite.ir.ops import Op, lines_mask, num_controls, packed, placed, touched
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import FewLines, gather, put_back
from revkit_lite.synthesis.permutations.large_linear import thinned_circuit
from revkit_lite.synthesis.permutations.linear import cnot_circuit

_PATIENCE, _BARREN = 12, 40
_MAX_LINES = 128
# A section on so many lines, with so many gates for each, is worth some randomized tries:
# its share of so many for the whole circuit.
_LARGE_LINES, _DENSE, _TRIES = 8, 2, 6


def linear_sections(ops: list[Op], context: PassContext) -> list[Op]:
    """Replace each section that a new synthesis makes cheaper."""
    goal = context.goal
    done: list[Op] = []
    todo = ops[::-1]
    barren = 0
    while todo and not goal.expired():
        if num_controls(todo[-1]) > 1:
            done.append(todo.pop())
            continue
        group, skipped = gather(todo, _Section(_MAX_LINES).joins, _PATIENCE)
        put_back(todo, len(group) + len(skipped), skipped)
        for part in connected_parts(group, lines_mask):
            # The more parts in a row have gained nothing, the fewer are tried.
            barren += 1
            rests = barren % (1 + barren // int(_BARREN * context.effort**2)) > 0
            fresh = part if rests else _resynthesized(part, context, len(ops))
            if fresh is not part and goal.total(fresh) < goal.total(part):
                part, barren = fresh, 0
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
        tries = round(_TRIES * context.effort**2 * len(ops) / whole)
        fresh = thinned_circuit(rows, to_beat, tries, context.goal.expired) or fresh
    return placed([*fresh, *((line, 0, 0) for line in bits(flips))], lines)
