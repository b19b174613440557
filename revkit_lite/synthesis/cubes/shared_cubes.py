"""Shared-cube synthesis: compute what several cubes have in common only once.

After Nayeem and Rice, "A Shared-Cube Approach to ESOP-based Synthesis of Reversible Logic", with
the sharing carried from outputs to controls. Dynamic programming over a tree of cubes decides
where the pending product P of shared literals is worth a line of its own. G is the rest.

- Hold: a ^= P on a helper line, then G under a, then a ^= P.
- Guard: hold P on a clean line. Where it is 1, the lines of P have known values, so they serve
  as helpers in their turn, as long as every gate on an output also reads the guard.
- Double: G under d, d ^= P, G under d, d ^= P, on a borrowed line d. What the first pass adds
  the second takes away, but for the part that is linear in d. So inside, any borrowed line is
  as good as a clean one.
- Swap: if all cubes have the same targets, toggle a line by G and let it control P.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import cache

from revkit_lite.algebra.cubes import Esop, bits, cube_of, literals_of, mask_of
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.ops import Op
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.cubes.cube_tree import Node, cube_tree
from revkit_lite.synthesis.task import conjugated, fanned_out

# The literal that is true while a helper line holds a product: `line` from 0, `~line` from 1.
_Helpers = tuple[int, ...]

_MAX_COUNTED_HELPERS = 6  # more than this rarely matter, and each multiplies the states
_MAX_PENDING = 8  # with a helper at hand, a longer product is always held
_MAX_CHAIN = 128  # literals, since holding them recurses
_HELD_AT_ONCE = (2, 3, 4)  # literals a helper takes in; each choice is a whole synthesis
_FAN_OUT_SURVIVAL = 0.8  # the share of fan-out CNOT gates that do not cancel


class _Mode(IntEnum):
    CLEAN = 0
    GUARDED = 1
    DOUBLED = 2


class _CubeMove(IntEnum):
    DESCEND = 0
    HOLD = 1
    GUARD = 2
    DOUBLE = 3
    SWAP = 4
    SWAP_CLEAN = 5


# Looking a member up on its class is slow enough to show in the planner's inner loop.
_CLEAN, _GUARDED, _DOUBLED = _Mode
_DESCEND, _HOLD, _GUARD, _DOUBLE, _SWAP, _SWAP_CLEAN = _CubeMove


def shared_cubes(
    esop: Esop, inputs: int, width: int, clean: Mapping[int, int], goal: CostGoal
) -> list[Op]:
    """XOR output j of `esop` into line `inputs + j`. `clean` gives the lines of known value."""
    helpers = tuple(~line if value else line for line, value in clean.items())
    if not esop:
        return []
    return _CubeSharer(width, goal).emit(cube_tree(esop, inputs), (), helpers, _CLEAN, (), 0)


class _CubeSharer:
    def __init__(self, width: int, goal: CostGoal) -> None:
        self._width, self._goal, self._weight = width, goal, cache(goal.weight)
        self._copy = 2 * goal.weight(1) * _FAN_OUT_SURVIVAL
        self._plans: dict[tuple[Node, int, int, int], tuple[float, _CubeMove]] = {}
        self._chains: dict[tuple[int, int, bool], tuple[float, int]] = {}

    def _chain(self, literals: int, helpers: int, guarded: bool) -> tuple[float, int]:
        """Return the price of one cube, and how many of its literals to hold first."""
        key = literals, helpers, guarded
        if key not in self._chains:
            weight = self._goal.weight
            best = weight(literals + guarded), 0
            for held in _HELD_AT_ONCE if helpers and literals <= _MAX_CHAIN else ():
                if held <= literals:
                    left = literals - held + 1
                    rest = self._chain(left, min(helpers - 1, left), guarded)[0]
                    best = min(best, (2 * weight(held) + rest, held))
            self._chains[key] = best
        return self._chains[key]

    def _plan(self, node: Node, pending: int, helpers: int, mode: _Mode) -> tuple[float, _CubeMove]:
        enough = node.height + pending - 1
        helpers = max(enough, 0) if helpers >= enough else min(helpers, _MAX_COUNTED_HELPERS)
        key = node, pending, helpers, mode
        if known := self._plans.get(key):
            return known
        if pending == 1:
            self._goal.meter.poll()
        plan, weight, guarded = self._plan, self._weight, mode is _GUARDED
        options = []
        if pending <= _MAX_PENDING or not helpers:
            price = 0.0
            for care, _, targets in node.leaves:
                size = pending + care.bit_count(), helpers, guarded
                price += (self._chains.get(size) or self._chain(*size))[0]
                price += self._copy * (targets.bit_count() - 1)
            for _, child in node.branches:
                price += plan(child, pending + 1, helpers, mode)[0]
            options.append((price, _DESCEND))
        if pending >= 2 and helpers:
            held = 2 * weight(pending)
            options.append((held + plan(node, 1, helpers - 1, mode)[0], _HOLD))
            if mode == _CLEAN and helpers < enough:
                inner = plan(node, 0, helpers - 1 + pending, _GUARDED)[0]
                options.append((held + inner, _GUARD))
        outer = pending + guarded
        free = self._width - (node.support | node.targets).bit_count()
        if outer >= 2 and free > outer and (mode != _DOUBLED or not helpers):
            if mode != _CLEAN or helpers < enough:
                inner = plan(node, 1, free - 1, _DOUBLED)[0]
                options.append((2 * weight(outer) + 2 * inner, _DOUBLE))
            if node.uniform:
                clean = helpers > 0 and mode == _CLEAN
                inner = plan(node, 0, helpers - 1 if clean else 0, _CLEAN)[0]
                top = weight(outer + 1) + self._copy * (node.targets.bit_count() - 1)
                price = 2 * (inner - self._copy * node.copies) + (top if clean else 2 * top)
                options.append((price, _SWAP_CLEAN if clean else _SWAP))
        best = self._plans[key] = min(options)
        return best

    def emit(
        self,
        node: Node,
        pending: tuple[int, ...],
        helpers: _Helpers,
        mode: _Mode,
        guard: tuple[int, ...],
        onto: int,
    ) -> list[Op]:
        """Return the ops for `node`. If `onto` is not 0, it replaces every cube's targets."""
        move = self._plan(node, len(pending), len(helpers), mode)[1]
        targets = onto or node.targets
        if move == _DESCEND:
            ops = []
            for care, ones, own in node.leaves:
                ops += self._cube(pending + literals_of(care, ones), helpers, guard, onto or own)
            for literal, child in node.branches:
                ops += self.emit(child, (*pending, literal), helpers, mode, guard, onto)
            return ops
        if move == _HOLD:
            inner = self.emit(node, helpers[:1], helpers[1:], mode, guard, onto)
            return conjugated([(line_of(helpers[0]), *cube_of(pending))], inner)
        if move == _GUARD:
            lent = helpers[1:] + tuple(~literal for literal in pending)
            inner = self.emit(node, (), lent, _GUARDED, helpers[:1], onto)
            return conjugated([(line_of(helpers[0]), *cube_of(pending))], inner)
        outer = pending + guard
        if move == _SWAP_CLEAN:
            inner = self.emit(node, (), helpers[1:], mode, (), 1 << line_of(helpers[0]))
            return conjugated(inner, fanned_out(cube_of(outer + helpers[:1]), targets, self._goal))
        free = (1 << self._width) - 1 & ~(node.support | targets)
        borrowed = (free & ~mask_of(map(line_of, outer))).bit_length() - 1
        if move == _SWAP:
            inner = self.emit(node, (), (), _CLEAN, (), 1 << borrowed)
            top = fanned_out(cube_of((*outer, borrowed)), targets, self._goal)
            return [*top, *conjugated(inner, top)]
        others = bits(free ^ 1 << borrowed)[::-1]
        inner = self.emit(node, (borrowed,), others, _DOUBLED, (), onto)
        toggle = (borrowed, *cube_of(outer))
        return [toggle, *inner, toggle, *reversed(inner)]

    def _cube(
        self, literals: Sequence[int], helpers: _Helpers, guard: tuple[int, ...], targets: int
    ) -> list[Op]:
        outer: list[Op] = []
        while held := self._chain(len(literals), min(len(helpers), len(literals)), bool(guard))[1]:
            outer.append((line_of(helpers[0]), *cube_of(literals[:held])))
            literals, helpers = (helpers[0], *literals[held:]), helpers[1:]
        return conjugated(outer, fanned_out(cube_of((*literals, *guard)), targets, self._goal))
