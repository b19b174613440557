"""Write OpenQASM 3 as Amazon Braket reads it: its own names, no library, and one bit register."""

import warnings
from collections.abc import Iterable, Iterator, Sequence

from revkit_lite.formats.qasm.measurements import declarations, measure_statements, safely_named
from revkit_lite.formats.qasm.writer import call_text
from revkit_lite.ir.circuit import Circuit, Register
from revkit_lite.ir.clifford_t import CliffordT, outcome_names
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.steps import NOT, V_DAGGER, V, steps_of, with_positive_controls

_FLIPS = ("x", "cnot", "ccnot")  # by the number of controls
_STATEMENTS = {"cx": "cnot", "sdg": "si", "tdg": "ti"}


def render(circuit: Circuit) -> str:
    """Write a circuit.

    >>> from revkit_lite import toffoli
    >>> print(render(Circuit(4, [toffoli(0, 1, 2)])), end="")
    OPENQASM 3.0;
    qubit[4] q;
    i q[3];
    ccnot q[0],q[1],q[2];
    """
    registers = _as_one(circuit.measurements)
    rows = _head(circuit.num_lines, registers, (gate.lines for gate in circuit.gates))
    rows += [row for gate in circuit.gates for row in _calls(gate)]
    return "\n".join([*rows, *measure_statements(registers, 3), ""])


def render_program(program: CliffordT) -> str:
    """Write a program. The outcomes of its erasures come last in the register."""
    erased, width = list(outcome_names(program)), program.num_qubits
    # Braket measures all qubits at the end only if a program has no measurement at all.
    registers = _as_one(program.measurements or ([("b", tuple(range(width)))] if erased else []))
    registers = [(name, (*lines, *[None] * len(erased))) for name, lines in registers]
    bits = {
        qubit: f"{name}[{bit}]"
        for name, lines in safely_named(registers)
        for bit, qubit in enumerate(erased, len(lines) - len(erased))
    }
    rows = _head(width, registers, (each.qubits for each in program.statements))
    for name, qubits, condition in program.statements:
        row = call_text(_STATEMENTS.get(name, name), qubits)
        row = f"{bits[qubits[0]]} = {row}" if name == "measure" else row
        rows.append(row if condition is None else f"if ({bits[condition]}) {row}")
    return "\n".join([*rows, *measure_statements(registers, 3), ""])


def _head(width: int, registers: Sequence[Register], used: Iterable[Iterable[int]]) -> list[str]:
    """Braket drops a qubit that nothing touches, so an idle one gets an identity gate."""
    rows = [
        "OPENQASM 3.0;",
        *declarations(registers, 3),
        *([f"qubit[{width}] q;"] if width > 0 else []),
    ]
    return rows + [call_text("i", [line]) for line in sorted(set(range(width)).difference(*used))]


def _as_one(registers: Sequence[Register]) -> list[Register]:
    if len(registers) < 2:
        return list(registers)
    names = ", ".join(repr(name) for name, _ in registers)
    warnings.warn(f"Braket takes one bit register, so {names} are joined as b", stacklevel=2)
    return [("b", tuple(line for _, lines in registers for line in lines))]


def _calls(gate: Gate) -> Iterator[str]:
    """Braket misreads `negctrl`, and `ctrl` before some gates, so it gets only `ctrl` before x."""
    if gate.kind == "fredkin" and len(gate.controls) < 2 and not gate.negative_controls:
        yield call_text("c" * len(gate.controls) + "swap", gate.lines)
        return
    for turns, controls, target in with_positive_controls(steps_of([gate])):
        count = len(controls)
        flip = _FLIPS[count] if count < len(_FLIPS) else f"ctrl({count}) @ x"
        names = {NOT: [flip], V: ["c" * count + "v"], V_DAGGER: ["cv", flip] if count else ["vi"]}
        yield from (call_text(name, (*controls, target)) for name in names[turns])
