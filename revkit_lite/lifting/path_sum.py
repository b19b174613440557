"""The part of a quantum circuit that has not become reversible gates yet, as a sum over paths.

Amy, "Towards Large-scale Functional Verification of Universal Quantum Circuits". Each H gate opens
a path variable y. Every wire is a polynomial in the path variables and in the values x that the
gates found so far leave on the lines, and so is the phase. Once y is on no wire, it is summed out:

    sum over y of (-1)^(y (z ^ Q))  forces  z = Q
    sum over y of i^y (-1)^(y Q)    is      e^(i pi/4) (-i)^Q

If Q is x ^ g, where y was opened on x, then `x ^= g` is the reversible gate that was spelt out.
It is emitted, and x stands for the new value from then on, which keeps all polynomials small.
"""

from collections.abc import Collection

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.polynomials import (
    ONE,
    TURN,
    TooManyTermsError,
    is_nonlinear,
    support,
    times_angle,
)
from revkit_lite.ir.gate import Gate, line_of, not_, toffoli
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.emission import emit, emit_readers, finish, peel, settle
from revkit_lite.lifting.extraction import add_constant
from revkit_lite.lifting.following import Follower
from revkit_lite.lifting.fourier import MIN_LINES, addition_at
from revkit_lite.lifting.local_sums import summed_out
from revkit_lite.lifting.operations import EIGHTH, HALF, QUARTER, NotLogicError, Phase
from revkit_lite.lifting.paths import PathVariables
from revkit_lite.lifting.residue import Cleared, Phases

_MAX_STUCK_PATHS = 48  # on no wire, yet not summed out
_SUPERPOSED = "what it erases is in superposition, or its measurement leaves a phase"


class PathSum:
    """Takes operations in order, and appends what is reversible or diagonal to `state.items`.

    >>> paths = PathSum(work=1000)
    >>> paths.hadamard(2, 0), paths.phase(Phase(HALF, (0, 1, 2)), 1), paths.hadamard(2, 2)
    (None, None, None)
    >>> paths.state.items
    [toffoli(0, 1, 2)]
    """

    def __init__(self, work: int, clean: Collection[int] = ()) -> None:
        self.state = PathVariables(work)
        self._has_fine_angles = False  # below an eighth of a turn
        self._follower, self._has_clean = Follower(self.state.items, clean), bool(clean)

    def is_superposed(self, line: int) -> bool:
        """Tell whether a line's value depends on the path."""
        state = self.state
        return line in state.wires and bool(support(state.wires[line]) & state.paths)

    def gate(self, gate: Gate) -> None:
        """Apply a reversible gate."""
        state = self.state
        if state.wires.keys().isdisjoint(gate.lines):
            state.items.append(gate)
            return
        for _, controls, target in steps_of([gate]):
            if len(controls) < 2 or not self._passed_through(controls, target):
                state.wires[target] = state.wire(target) ^ state.product(controls)
                if len(controls) > 1:
                    peel(state)

    def phase(self, phase: Phase, position: int) -> None:
        """Apply a diagonal gate."""
        state = self.state
        if state.wires.keys().isdisjoint(map(line_of, phase.controls)):
            state.items.append(Phases(position, [phase]))
        else:
            self._has_fine_angles |= bool(phase.angle % EIGHTH)
            state.add(times_angle(state.product(phase.controls), phase.angle), position)

    def erase(self, line: int, position: int) -> None:
        """Take a line as constant here, which is yet to be proved, and make it 0."""
        state = self.state
        if line in state.wires:
            settle(state)
            own = state.own[line]
            if support(change := state.wires[line] ^ {own}) & (own | state.paths):
                raise NotLogicError(position, _SUPERPOSED)
            emit(state, own, change)
            emit_readers(state, own)
            state.substitute(own, {ONE} if self._follower.is_one(line) else set(), position)
            state.wires[line] = {own}
        state.items += [
            *([not_(line)] if self._follower.is_one(line) else []),
            Cleared(position, line),
        ]

    def hadamard(self, line: int, position: int) -> None:
        """Apply an H gate, and sum out what it closes."""
        state = self.state
        closing = self.is_superposed(line)
        if not closing:
            settle(state)
        elif self._has_fine_angles and len(state.hosts) >= MIN_LINES:
            self._take_addition(support(state.wires[line]) & state.paths, position)
        value, path = state.wire(line), state.fresh()
        state.paths |= path
        state.opened[path], state.wires[line] = position, {path}
        state.add({path | monomial: HALF for monomial in value}, position)
        if closing:
            self._reduce()
        elif len(value) == 1:
            (state.hosts[path],) = value

    def _take_addition(self, closing: int, position: int) -> None:
        """Emit a sum that phases have made in Fourier space, and take those phases away."""
        state = self.state
        state.spend(len(state.phase) // 4)
        found = addition_at(closing, state.phase, state.hosts, state.paths)
        if found and not state.on_wires() & support(found.register):
            lines = list(map(state.line, found.register))
            for monomial, sign in found.addends.items():
                state.items += add_constant(sign, (state.lines[i] for i in bits(monomial)), lines)
            state.add(found.change, position)

    def _passed_through(self, controls: tuple[int, ...], target: int) -> bool:
        """Emit a Toffoli gate as it is, if no path has a claim on its lines."""
        state = self.state
        lines = [*map(line_of, controls), target]
        if any(map(self.is_superposed, lines)):
            return False
        settle(state)
        if any(state.wires[line] != {state.own[line]} for line in lines if line in state.wires):
            return False
        if own := state.own.get(target):
            emit_readers(state, own)
            if state.slope(own) or sum(bool(support(w) & own) for w in state.wires.values()) > 1:
                return False
        state.items.append(toffoli(*controls, target))
        return True

    def _reduce(self) -> None:
        """Sum out every path variable that can be, and emit all if none is left."""
        state = self.state
        self._sum_by_rules()
        if self._has_clean and state.inner():
            self._use_relations()
            self._sum_by_rules()
        while self._sum_by_table():
            while self._sum_by_rule():
                pass
        if state.inner().bit_count() > _MAX_STUCK_PATHS:
            raise TooManyTermsError
        peel(state)
        if not state.paths:
            finish(state)
            self._has_fine_angles = False

    def _sum_by_rules(self) -> None:
        while self._sum_by_rule() or (self._free_paths() and self._sum_by_rule()):
            pass

    def _use_relations(self) -> None:
        """Write the phase in variables that are independent where the clean lines started as 0.

        A variable that is on no wire stays, or it could not come back to one.
        """
        state = self.state
        shown, read = state.on_wires(), support(state.phase) & ~state.paths
        lines = {1 << i: state.lines[i] for i in (*bits(read & shown), *bits(read & ~shown))}
        for variable, value in self._follower.relations(lines):
            if variable & shown:
                state.substitute_in_phase(variable, value, min(state.opened.values()))

    def _sum_by_rule(self) -> bool:
        state = self.state
        for path in (1 << index for index in bits(state.inner())):
            slope, position = state.slope(path), state.opened[path]
            quarters = slope.get(ONE, 0) % HALF
            if quarters not in (0, QUARTER) or any(m and a != HALF for m, a in slope.items()):
                continue
            value = {monomial for monomial, angle in slope.items() if angle >= HALF}
            lone = support(value) & ~support(filter(is_nonlinear, value))
            if not (quarters or lone & state.paths):
                continue
            if not quarters and (host := state.hosts.get(path, 0)) & lone:
                del state.hosts[path]
                emit(state, host, {m for m in value if not m & (state.paths | host)})
                value = set(state.slope(path))
            for monomial in state.slope(path):
                del state.phase[monomial | path]
            if quarters:
                state.add(times_angle(value, TURN - QUARTER), position)
                state.add({ONE: EIGHTH}, position)
                state.close(path)
                return True
            # The latest variable goes, so that the earlier ones keep their hosts.
            forced = max((1 << i for i in bits(lone & state.paths)), key=state.opened.__getitem__)
            state.substitute(forced, value ^ {forced}, position)
            state.close(path | forced)
            return True
        return False

    def _free_paths(self) -> bool:
        """Change the path variables so that as few as possible are on wires. Tell if any left."""
        state = self.state
        before, taken = state.inner(), 0
        if (state.paths ^ before).bit_count() <= 1:
            return False
        for line in state.wires:
            wire = state.wires[line]
            lone = support(wire) & ~support(filter(is_nonlinear, wire)) & state.paths & ~taken
            if lone:
                path = lone & -lone
                taken |= path
                if len(value := {m for m in wire if m & state.paths}) > 1:
                    state.substitute(path, value, state.opened[path])
        return state.inner() != before

    def _sum_by_table(self) -> bool:
        state = self.state
        inner = left = state.inner()
        while left:
            group, grown = 0, left & -left
            while grown != group:
                group = grown
                terms = {m: angle for m, angle in state.phase.items() if m & group}
                state.spend(len(state.phase) // 8)
                grown |= support(terms) & inner
            left &= ~group
            if (summed := summed_out(terms, group, state.paths)) is None:
                continue
            position = min(state.opened[1 << path] for path in bits(group))
            for monomial in terms:
                del state.phase[monomial]
            state.add(summed.phase, position)
            for path, value in summed.forced:
                state.substitute(path, value, position)
                group |= path
            state.close(group)
            return True
        return False
