"""`controlled`."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from revkit_lite.analysis.equivalence import confirm
from revkit_lite.ir.arguments import as_count, check_type
from revkit_lite.ir.circuit import Circuit, has_v_gates, with_lines
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, toffoli
from revkit_lite.ir.routine import Routine
from revkit_lite.ir.steps import without_peres
from revkit_lite.lifting.v_stretches import lifted_start
from revkit_lite.passes.mirrors import mirrored

_Item = TypeVar("_Item", Circuit, Routine)


def controlled(circuit: _Item, controls: int = 1) -> _Item:
    """Return a circuit that acts as this one where so many new, last lines are all 1.

    Elsewhere it does nothing, on any input. Gates that a later gate undoes take no control, so in
    compute, act, erase only the middle does. A routine gets the register `control`.

    >>> from revkit_lite import cnot
    >>> controlled(Circuit(4, [toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2)])).gates
    (toffoli(0, 1, 2), toffoli(2, 4, 3), toffoli(0, 1, 2))
    """
    count = as_count("controls", controls)
    if isinstance(circuit, Routine):
        from revkit_lite.drivers.routine_programs import controlled_routine

        return controlled_routine(circuit, count) if count else circuit
    check_type("circuit", circuit, Circuit)
    return _controlled_circuit(circuit, count) if count else circuit


def _controlled_circuit(circuit: Circuit, count: int) -> Circuit:
    width = circuit.num_lines
    header = with_lines(circuit, count, "control")
    gates, lines = circuit.gates, tuple(range(width, width + count))
    if has_v_gates(gates):  # the Toffoli gates that they spell are far cheaper to control
        lifted, rest = lifted_start(gates, width)
        gates = (*lifted, *rest)
    result = header.with_gates(_gates(gates, mirrored(gates), lines))
    if has_v_gates(gates):
        return result
    return confirm(header.with_gates(_gates(gates, set(), lines)), result)


def _gates(gates: Sequence[Gate], plain: set[int], lines: tuple[int, ...]) -> Iterator[Gate]:
    for position, gate in enumerate(gates):
        if position in plain:
            yield gate
        elif gate.kind in V_KINDS and len(gate.controls + lines) > 1:
            yield from _root(gate, lines)
        else:
            yield from (Gate(g.kind, g.controls + lines, g.targets) for g in without_peres([gate]))


def _root(gate: Gate, lines: tuple[int, ...]) -> list[Gate]:
    """A V gate has one control at most, so borrow a line x for the product p of all of them.

    (x ^ p) - x quarter turns are p, but for a half turn where x and p are 1.
    """
    spare = next((line for line in range(lines[0]) if line not in gate.lines), None)
    if spare is None:
        raise RevkitError(f"{gate!r} needs a line to borrow before it can take a control; add one")
    product, root = (*gate.controls, *lines), Gate(gate.kind, (spare,), gate.targets)
    flip = toffoli(*product, spare)
    return [flip, root, flip, root.inverse(), toffoli(*product, spare, *gate.targets)]
