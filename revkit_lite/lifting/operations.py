"""What every quantum gate is opened into: reversible gates, Hadamard gates and phases."""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar, cast

from revkit_lite.algebra.polynomials import TURN
from revkit_lite.ir.gate import V_KINDS, Gate, Kind, line_of, moved, not_

HALF, QUARTER, EIGHTH = TURN >> 1, TURN >> 2, TURN >> 3
TOLERANCE = 1e-10  # radians, or amplitude: what printing a float in a file may lose
# An angle within so many radians of a multiple of 2^-bits turns is that multiple. The finer grid
# only takes off what arithmetic in floats has added.
_TOLERANCE_BY_BITS = {20: TOLERANCE, 36: 4e-15}
_ROOT_HALF = 0.5**0.5
_SHORT_MANTISSA = 1 << 20  # an angle of so few binary digits was meant exactly

Matrix = tuple[complex, complex, complex, complex]  # row by row


class Hadamard(NamedTuple):
    """An H gate."""

    line: int


class Phase(NamedTuple):
    """Multiply by a phase where all controls fire. With no control, it is a global phase."""

    angle: int
    controls: tuple[int, ...] = ()


class Erased(NamedTuple):
    """Set a line to 0. It must hold the same value for all inputs."""

    line: int


Operation = Gate | Hadamard | Phase
Event = Operation | Erased
_Kind = TypeVar("_Kind", bound=Event)


class NotLogicError(Exception):
    """Operations are no permutation. The reader turns `position` into a place in its input."""

    def __init__(self, position: int = 0, reason: str = "") -> None:
        super().__init__(position, reason)
        self.position, self.reason = position, reason

    def explained(self, subject: str) -> str:
        """Return the message for users, given the name of the gate at `position`."""
        return (
            f"{subject} is not reversible logic{f': {self.reason}' if self.reason else ''}; "
            "for a quantum circuit, qiskit_pass optimizes the reversible gates in it"
        )


def angle_of(radians: float) -> int:
    """Return an angle in exact units.

    >>> angle_of(0.7853981634) == EIGHTH
    True
    """
    turns = math.remainder(radians / math.tau, 1)
    # A tiny angle such as pi/2^40 is meant as it stands; rounding noise has no short mantissa.
    if not (math.frexp(turns)[0] * _SHORT_MANTISSA).is_integer():
        for bits, tolerance in _TOLERANCE_BY_BITS.items():
            steps = round(math.ldexp(turns, bits))
            if abs(turns - math.ldexp(steps, -bits)) * math.tau < tolerance:
                return steps * (TURN >> bits) % TURN
    return round(turns * TURN) % TURN


def radians_of(angle: int) -> float:
    """Return an angle in radians, between -pi and pi."""
    return ((angle + HALF) % TURN - HALF) / TURN * math.tau


def is_negligible(angle: int) -> bool:
    """Tell whether an angle is no more than the rounding of floats leaves."""
    return abs(radians_of(angle)) < TOLERANCE


def is_rounded(angle: int) -> bool:
    """Tell whether an angle came from a float, and not from a short binary fraction of pi."""
    size = min(angle, TURN - angle)
    return size >= (size & -size) * _SHORT_MANTISSA > 0


def rounded_phases(events: Iterable[Event]) -> dict[int, int]:
    """Return the angle, by its position, of each phase that is no binary fraction of pi."""
    return {
        position: each.angle
        for position, each in enumerate(events)
        if isinstance(each, Phase) and is_rounded(each.angle)
    }


def lines_of(operation: Event) -> tuple[int, ...]:
    """Return the lines that an operation touches."""
    if isinstance(operation, Phase):
        return tuple(map(line_of, operation.controls))
    return operation.lines if isinstance(operation, Gate) else operation


def renamed(operation: _Kind, index: dict[int, int]) -> _Kind:
    """Return an operation on other lines."""
    if isinstance(operation, Phase):
        controls = (index[c] if c >= 0 else ~index[~c] for c in operation.controls)
        return cast(_Kind, Phase(operation.angle, tuple(controls)))
    if isinstance(operation, Gate):
        return cast(_Kind, moved(operation, index))
    return cast(_Kind, operation._replace(line=index[operation.line]))


def inverted(operations: Sequence[Operation]) -> list[Operation]:
    """Return the operations that undo these."""
    return [
        o.inverse()
        if isinstance(o, Gate)
        else Phase(-o.angle % TURN, o.controls)
        if isinstance(o, Phase)
        else o
        for o in reversed(operations)
    ]


def x_power(angle: int, controls: tuple[int, ...], target: int) -> list[Operation]:
    """Return X to the power angle/pi: a phase on the target's minus state."""
    return [Hadamard(target), Phase(angle, (*controls, target)), Hadamard(target)]


def controlled_gates(
    kind: Kind, controls: Sequence[int], targets: Sequence[int]
) -> list[Operation]:
    """Return a gate under any controls. A V gate stays one only if it has at most one control."""
    if kind not in V_KINDS:
        return [Gate(kind, tuple(controls), tuple(targets))]
    if len(controls) > 1:
        return x_power(QUARTER if kind == "v" else TURN - QUARTER, tuple(controls), targets[0])
    flips = [not_(~control) for control in controls if control < 0]
    return [*flips, Gate(kind, tuple(map(line_of, controls)), tuple(targets)), *flips]


def under(controls: tuple[int, ...], operations: Iterable[Operation]) -> list[Operation]:
    """Return operations with further controls."""
    result: list[Operation] = []
    for each in operations:
        if isinstance(each, Gate):
            result += controlled_gates(each.kind, controls + each.controls, each.targets)
        elif isinstance(each, Phase):
            result.append(Phase(each.angle, controls + each.controls))
        else:
            matrix = _ROOT_HALF, _ROOT_HALF, _ROOT_HALF, -_ROOT_HALF
            result += of_matrix(matrix, controls, each.line)
    return result


def without_v(operation: Event) -> Sequence[Event]:
    """Return a V gate as a phase between two H gates, and anything else as it is.

    With no control one H gate will do, and chips spell every H gate that way: H S H is S* H S*.
    """
    if isinstance(operation, Gate) and operation.kind in V_KINDS:
        angle = QUARTER if operation.kind == "v" else TURN - QUARTER
        if operation.controls:
            return x_power(angle, operation.controls, operation.targets[0])
        back = Phase(TURN - angle, operation.targets)
        return [
            Phase(EIGHTH if angle == QUARTER else TURN - EIGHTH),
            back,
            Hadamard(*back.controls),
            back,
        ]
    return [operation]


def of_matrix(matrix: Matrix, controls: tuple[int, ...], target: int) -> list[Operation]:
    """Return any controlled one-qubit gate, by its Euler angles, with as few H gates as it needs.

    >>> of_matrix((0, -1j, 1j, 0), (), 0)[-1]
    not_(0)
    """
    a, b, c, d = matrix

    def diagonal(zero: complex, one: complex) -> Iterable[Operation]:
        low, high = angle_of(cmath.phase(zero)), angle_of(cmath.phase(one))
        parts = Phase(low, controls), Phase((high - low) % TURN, (*controls, target))
        return (part for part in parts if part.angle)

    if not controls and max(abs(x - _ROOT_HALF) for x in (a, b, c, -d)) < TOLERANCE:
        return [Hadamard(target)]
    if abs(b) < TOLERANCE:
        return [*diagonal(a, d)]
    if abs(a) < TOLERANCE:
        return [*diagonal(c, b), Gate("toffoli", controls, (target,))]
    if not controls and abs(abs(a) - abs(b)) < TOLERANCE:
        return [*diagonal(a, b), Hadamard(target), *diagonal(1, c / a)]
    # X to a power is e^(i half) times [[cos, -i sin], [-i sin, cos]] of its half angle.
    half = math.atan2(abs(b), abs(a))
    back = cmath.rect(1, -half)
    middle = x_power(angle_of(2 * half), controls, target)
    return [*diagonal(a * back, 1j * b * back), *middle, *diagonal(1, 1j * c / a)]
