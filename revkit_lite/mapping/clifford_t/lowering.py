"""Emit each gate in the form that its role allows.

An AND onto a clean line takes four T gates, and with measurement its erasure takes none: the qubit
is measured after an H gate, and a CZ on the controls mends the phase (Gidney, "Halving the Cost of
Quantum Addition").
"""

from collections.abc import Sequence

import attrs

from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.clifford_t import WIDE, Statement
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import NOT, Step, V
from revkit_lite.mapping.clifford_t.cancelling import cancelled
from revkit_lite.mapping.clifford_t.folding import Program, Rotation
from revkit_lite.mapping.clifford_t.roles import Form, Role, roles_of


@attrs.define
class _Session:
    """A qubit between two H gates: what CX gates have added to it, and its rotations by that."""

    offset: int = FALSE
    rotations: dict[int, tuple[Rotation, int]] = attrs.Factory(dict)  # each with its offset


def lowered(
    steps: Sequence[Step], constants: Sequence[int | None], measure: bool, for_cx: bool
) -> list[Statement]:
    """Return Clifford+T statements for steps whose controls are distinct and not constant.

    >>> names = [s.name for s in lowered([(NOT, (0, 1), 2)], [None, None, 0], False, False)]
    >>> " ".join(names)
    'h tdg cx t cx tdg cx t h s'
    """
    # The writer replays the analysis rather than repeat it. Its own XORs would change which long
    # ones are seen to be equal, and a role holds only for the values that it was found on.
    values = LineValues(constants)
    starts, roles = list(values.held), roles_of(steps, values, measure, for_cx)
    values.held = starts
    writer = _Writer(values)
    for position, (step, result) in enumerate(zip(steps, roles.results, strict=True)):
        writer.write(step, result, roles.toffolis.get(position), position in roles.stays_open)
    return cancelled(writer.program.statements())


class _Writer:
    def __init__(self, values: LineValues) -> None:
        self._values = values
        self.program = Program(self._values)
        self._sessions: dict[int, _Session] = {}

    def _emit(self, name: str, *qubits: int, condition: int | None = None) -> None:
        self.program.items.append(Statement(name, qubits, condition))

    def write(self, step: Step, result: int, role: Role | None, stays_open: bool) -> None:
        turns, controls, target = step
        for control in controls:
            self.program.note(line_of(control))
        if role and role.form is Form.ERASED:
            self._erase(role, target)
        elif role or turns != NOT:
            if target not in self._sessions:
                self.program.note(target)
                self._sessions[target] = _Session()
                self._emit("h", target)
            if role and role.form in (Form.ON_CONTROL, Form.ON_CONTROL_BACK):
                self._walk_on_control(role, target)
            elif role:
                self._walk(role, target, result)
            else:
                self._root(step)
        elif len(controls) > 2:
            self._close(target)
            flips = [Statement("x", (~control,)) for control in controls if control < 0]
            self.program.items += [
                *flips,
                Statement(WIDE, (*map(line_of, controls), target)),
                *flips,
            ]
        else:
            copy, flip = ("cz", "z") if target in self._sessions else ("cx", "x")
            for control in controls:
                self._emit(copy, line_of(control), target)
            if not controls or controls[0] < 0:
                self._emit(flip, target)
        self._values.held[target] = result
        if role and role.form is Form.ERASED and result == TRUE:
            self._emit("x", target)
        if not stays_open:
            self._close(target)
        if target not in self._sessions:
            self.program.note(target)

    def _close(self, qubit: int) -> None:
        if self._sessions.pop(qubit, None):
            self._emit("h", qubit)

    def _add(self, control: int, target: int) -> None:
        session, line = self._sessions[target], line_of(control)
        session.offset = self._values.xor(session.offset, self._values.held[line])
        self._emit("cx", line, target)

    def _pending(self, target: int) -> int:
        """Return the angle so far on the parity that a qubit now holds."""
        session = self._sessions[target]
        rotation, offset = session.rotations.get(session.offset & ~1, (Rotation(0), 0))
        return rotation.eighths if offset == session.offset else -rotation.eighths

    def _rotate(self, target: int, eighths: int) -> None:
        session = self._sessions[target]
        if session.offset & ~1 not in session.rotations:
            self.program.items.append(fresh := Rotation(target))
            session.rotations[session.offset & ~1] = fresh, session.offset
        rotation, offset = session.rotations[session.offset & ~1]
        rotation.eighths += eighths if offset == session.offset else -eighths

    def _cancelling_sign(self, product: int, target: int, first_sign: int) -> int:
        """A walk may turn either way. Undo what its product is owed, or else its first rotation."""
        if (owed := self.program.owed_on_product(product)) % 2:
            return -1 if owed == 1 else 1
        return {1: -first_sign, 7: first_sign}.get(self._pending(target) % 8, 1)

    def _walk(self, role: Role, target: int, result: int) -> None:
        """y - (y ^ b) + (y ^ a ^ b) - (y ^ a) eighths are a half turn on yab, less ab quarters."""
        form, a, b, partnered = role
        values, program = self._values, self.program
        literals = values.literal(a), values.literal(b)
        # A positive control flips the sign of the next angle. A negative one flips it back.
        stops = [{"a": a, "b": b, "-": None}[letter] for letter in form.value.split()]
        starts_open = stops[0] is None
        first_sign = -1 if starts_open and a >= 0 else 1
        sign = self._cancelling_sign(values.builder.and_(*literals), target, first_sign)
        program.owe_on_product((line_of(a), line_of(b)), literals, sign)
        eighths = sign * first_sign
        for stop in [*stops[1:], None] if starts_open else stops:
            self._rotate(target, eighths)
            if stop is not None:
                self._add(stop, target)
                eighths = -eighths if stop >= 0 else eighths
        if form in (Form.OPEN_START, Form.OPEN_END) and not partnered:
            # Make good the CZ that the missing CX leaves: 2cx = c + x - (c ^ x).
            control, held = values.held[line_of(a)], values.held[target] if starts_open else result
            for value, quarters in ((control, 1), (held, 1), (values.xor(control, held), -1)):
                program.owe(value, 2 * quarters)

    def _walk_on_control(self, role: Role, target: int) -> None:
        """The walk of `_walk`, with a and the target changing parts."""
        walker = line_of(role.a)
        eighths = 1 if (role.form is Form.ON_CONTROL) == (role.a >= 0) else -1
        for stop in (role.b, target) * 2:
            self.program.items.append(Rotation(walker, eighths))
            self._emit("cx", line_of(stop), walker)
            eighths = -eighths if stop >= 0 else eighths

    def _root(self, step: Step) -> None:
        """V is a quarter turn between H gates, and 2cy = c + y - (c ^ y)."""
        turns, controls, target = step
        sign = 1 if turns == V else -1
        self._rotate(target, sign * (2 - len(controls)))
        for control in controls:
            self.program.owe(self._values.held[control], sign)
            self._add(control, target)
            self._rotate(target, -sign)
            self._add(control, target)

    def _erase(self, role: Role, target: int) -> None:
        """(a ^ 1)b = ab ^ b, so a negative control adds a Z on the other one."""
        a, b = role.a, role.b
        self._close(target)
        self._emit("h", target)
        self._emit("measure", target)
        self._emit("cz", line_of(a), line_of(b), condition=target)
        for control, other in ((a, b), (b, a)):
            if control < 0:
                self._emit("z", line_of(other), condition=target)
        self._emit("x", target, condition=target)
