"""The one way from quantum operations to reversible gates, for every reader and converter."""

from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.algebra.polynomials import TURN
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.lifting import numeric
from revkit_lite.lifting.erasures import check_erasures
from revkit_lite.lifting.extraction import table_gates, tidied
from revkit_lite.lifting.operations import (
    Event,
    NotLogicError,
    lines_of,
    renamed,
    rounded_phases,
    without_v,
)
from revkit_lite.lifting.residue import global_phase
from revkit_lite.lifting.schedule import Schedule

_MAX_RUN_LINES = 12  # a run follows every basis state, with all its amplitudes
_MAX_RUN_WORK = 1 << 27  # amplitude updates: about a second


class Lifted(NamedTuple):
    """Reversible gates, and the global phase by which the operations differ from them."""

    gates: list[Gate]
    phase: int


def lift(operations: Sequence[Event], clean: Collection[int] = ()) -> Lifted:
    """Return the operations as reversible logic, or raise `NotLogicError` with a position.

    Both need agree only where the `clean` lines start as 0.

    >>> from revkit_lite import cnot
    >>> from revkit_lite.lifting.operations import Hadamard, Phase
    >>> t, tdg = (Phase(k * TURN // 8, (2,)) for k in (1, 7))
    >>> rccx = [Hadamard(2), t, cnot(1, 2), tdg, cnot(0, 2), t, cnot(1, 2), tdg, Hadamard(2)]
    >>> lift([*rccx, cnot(2, 3), *rccx])
    Lifted(gates=[toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2)], phase=0)
    """
    gates = [operation for operation in operations if isinstance(operation, Gate)]
    if len(gates) == len(operations):
        return Lifted(gates, 0)
    try:
        return as_permutation(operations, clean)
    except NotLogicError as refusal:
        if not any(map(_is_v, gates)):
            raise
        try:
            return _between_v_gates(operations)
        except NotLogicError as other:
            raise max(refusal, other, key=lambda error: error.position) from None


def _is_v(operation: Event) -> bool:
    return isinstance(operation, Gate) and operation.kind in V_KINDS


def _between_v_gates(operations: Sequence[Event]) -> Lifted:
    """Keep the V gates, and lift each stretch between them."""
    gates: list[Gate] = []
    phase = start = 0
    for _, group in groupby(operations, _is_v):
        stretch = list(group)
        try:
            part = lift(stretch)
        except NotLogicError as error:
            raise NotLogicError(start + error.position, error.reason) from None
        gates += part.gates
        phase, start = (phase + part.phase) % TURN, start + len(stretch)
    return Lifted(gates, phase)


def as_permutation(operations: Sequence[Event], clean: Collection[int] = ()) -> Lifted:
    """Like `lift`, but V gates too must add up to Toffoli gates."""
    parts = [(at, part) for at, whole in enumerate(operations) for part in without_v(whole)]
    opened = [part for _, part in parts]
    try:
        schedule = Schedule(opened, clean)
        items = schedule.items()
        check_erasures(items, clean)
        phase = global_phase(items, bool(rounded_phases(opened)), clean)
    except NotLogicError as error:
        if found := _by_running(opened, clean):
            return found
        raise NotLogicError(parts[error.position][0], error.reason) from None
    gates = [item for item in items if isinstance(item, Gate)]
    return Lifted(tidied(gates) if schedule.spelt_out or len(gates) < len(items) else gates, phase)


def _by_running(operations: Sequence[Event], clean: Collection[int]) -> Lifted | None:
    """Try a narrow circuit on a state vector, which needs no structure in its angles."""
    lines = sorted({line for operation in operations for line in lines_of(operation)})
    if len(lines) > _MAX_RUN_LINES or len(operations) << _MAX_RUN_LINES > _MAX_RUN_WORK:
        return None
    index = {line: position for position, line in enumerate(lines)}
    packed = [renamed(operation, index) for operation in operations]
    zeros = mask_of(index[line] for line in lines if line in clean)
    found = numeric.as_permutation(packed, len(lines), zeros)
    return found and Lifted(table_gates(found[0], lines), found[1])
