"""Emit each gate in the form that its role allows.

An AND onto a clean line takes four T gates, and with measurement its erasure takes none: the qubit
is measured after an H gate, and a CZ on the controls mends the phase (Gidney, "Halving the Cost of
Quantum Addition").
"""

from revkit_lite.analysis.tags import Followed
from revkit_lite.ir.clifford_t import WIDE, Statement, discarded, one, rotation
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.steps import NOT, Step, V
from revkit_lite.mapping.clifford_t.cancelling import cancelled
from revkit_lite.mapping.clifford_t.folding import PhaseFolder
from revkit_lite.mapping.clifford_t.roles import (
    CLOSED,
    CLOSED_BACKWARDS,
    ERASED,
    ON_CONTROL,
    ON_CONTROL_BACK,
    OPEN_START,
    Role,
    roles_of,
)


def lowered(followed: Followed, measure: bool, for_cx: bool) -> list[Statement]:
    """Return Clifford+T statements for some steps.

    >>> from revkit_lite.analysis.tags import Tags
    >>> followed = Tags([None, None, 0]).followed([(NOT, (0, 1), 2)])
    >>> " ".join(statement.name for statement in lowered(followed, False, False))
    'h tdg cx t cx tdg cx t h s'
    """
    return cancelled(written(followed, measure, for_cx), len(followed.starts))


def written(followed: Followed, measure: bool, for_cx: bool) -> list[Statement]:
    """Return the same T gates sooner, among Clifford gates of which some may cancel."""
    writer = _Writer(followed.starts)
    writer.write(followed, *roles_of(followed, measure, for_cx))
    return writer.program.statements()


class _Writer:
    def __init__(self, starts: list[int]) -> None:
        self.program = PhaseFolder(starts)
        self._held = list(starts)
        self._open: dict[int, int] = {}  # what each qubit holds that is between two H gates

    def write(self, followed: Followed, roles: dict[int, Role], stays_open: set[int]) -> None:
        program, held, is_open = self.program, self._held, self._open
        emit = program.pieces.append
        for position, (step, result) in enumerate(
            zip(followed.steps, followed.results, strict=True)
        ):
            (turns, controls, target), role = step, roles.get(position)
            if role and ERASED in role:
                emit(discarded([controls], target) + (one("x", target) if result == TRUE else ()))
            elif role or turns != NOT:
                if target not in is_open:
                    is_open[target] = program.variable()
                    emit(one("h", target))
                if role:
                    self._walk(role, target, result)
                else:
                    self._root(step)
            elif len(controls) > 2:
                flips = [Statement("x", (~control,)) for control in controls if control < 0]
                emit((*flips, Statement(WIDE, (*map(line_of, controls), target)), *flips))
            else:
                program.flip(controls, target, target in is_open)
            held[target] = result
            if target in is_open:
                if position in stays_open:
                    continue
                del is_open[target]
                emit(one("h", target))
            program.note(target, result)

    def _walk(self, role: Role, target: int, result: int) -> None:
        """y - (y ^ b) + (y ^ a ^ b) - (y ^ a) eighths are a half turn on yab, less ab quarters."""
        form, a, b, partnered = role
        program, held, parity = self.program, self._held, self._open[target]
        pieces, sites, owed = program.pieces, program.sites, program.owed
        line_a, line_b = a if a >= 0 else ~a, b if b >= 0 else ~b
        on_a, on_b, product = held[line_a], held[line_b], held[target] ^ result
        # Each stop is what a CX adds, that gate, and what becomes of the sign of the next angle.
        at_a = on_a, one("cx", line_a, target), -1 if a >= 0 else 1
        at_b = on_b, one("cx", line_b, target), -1 if b >= 0 else 1
        first_sign = 1
        if form is CLOSED:
            stops = at_b, at_a, at_b, at_a
        elif form is CLOSED_BACKWARDS:
            stops = at_a, at_b, at_a, at_b
        elif form in (ON_CONTROL, ON_CONTROL_BACK):
            self._walk_on_control(role, target)
            return
        else:
            stops = at_b, at_a, at_b, (0, (), 1)
            first_sign = -1 if form is OPEN_START and a >= 0 else 1
            if not partnered:  # make good the CZ that the missing CX leaves: 2cx = c + x - (c ^ x)
                other = held[target] if form is OPEN_START else result
                for value, eighths in ((on_a, 2), (other, 2), (on_a ^ other, -2)):
                    program.owe(value, eighths)
        # A walk may turn either way. Undo what its product is owed, or else its first rotation.
        if (quarters := program.quarters.get(product, 0)) % 2:
            sign = -1 if quarters % 4 == 1 else 1
        elif (pending := owed.get(parity & ~1, 0) % 8) in (1, 7):
            sign = -first_sign if (pending == 1) != (parity & 1) else first_sign
        else:
            sign = 1
        program.owe_on_product(product, sign, a, b, on_a ^ (a < 0), on_b ^ (b < 0))
        eighths = sign * first_sign
        for added, gate, turn in stops:  # this is `_rotate`, at a third of the time
            if (plain := parity & ~1) in owed:
                owed[plain] += -eighths if parity & 1 else eighths
            else:
                owed[plain] = -eighths if parity & 1 else eighths
                sites[plain] = len(pieces), ~target if parity & 1 else target
                pieces.append(())
            pieces.append(gate)
            parity, eighths = parity ^ added, eighths * turn
        self._open[target] = parity

    def _walk_on_control(self, role: Role, target: int) -> None:
        """The walk of `_walk`, with a and the target changing parts."""
        form, a, b, _ = role
        eighths = 1 if (form is ON_CONTROL) == (a >= 0) else -1
        for stop in (b, target) * 2:
            self.program.pieces += (
                rotation(line_of(a), eighths),
                one("cx", line_of(stop), line_of(a)),
            )
            eighths = -eighths if stop >= 0 else eighths

    def _rotate(self, target: int, parity: int, eighths: int) -> None:
        self.program.note(target, parity)
        self.program.owe(parity, eighths)

    def _root(self, step: Step) -> None:
        """V is a quarter turn between H gates, and 2cy = c + y - (c ^ y)."""
        turns, controls, target = step
        sign, parity = 1 if turns == V else -1, self._open[target]
        self._rotate(target, parity, sign * (2 - len(controls)))
        for control in controls:
            self.program.owe(self._held[control], sign)
            self.program.pieces.append(one("cx", control, target))
            self._rotate(target, parity ^ self._held[control], -sign)
            self.program.pieces.append(one("cx", control, target))
