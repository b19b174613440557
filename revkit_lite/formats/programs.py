"""Write a Clifford+T program as OpenQASM 2 or 3, for Braket, or as `.qc`."""

import math

from revkit_lite.formats.qasm import braket
from revkit_lite.formats.qasm.measurements import declarations, measure_statements
from revkit_lite.ir.clifford_t import CliffordT, outcome_names
from revkit_lite.ir.errors import RevkitError

_QC_NAMES = {
    "h": "H",
    "x": "X",
    "z": "Z",
    "s": "S",
    "sdg": "S*",
    "t": "T",
    "tdg": "T*",
    "cx": "tof",
    "cz": "Z",
}
# Gates on any one qubit that add up to a global phase.
_QUARTER_TURNS, _EIGHTH_TURN = ("", "x s x s", "x z x z", "x sdg x sdg"), "h s h s h s"


def render(program: CliffordT, format: str) -> str:
    """Return a program's text."""
    if format == "qc":
        return _qc(program)
    if format == "braket":
        return braket.render_program(program)
    if format not in ("qasm", "qasm3"):
        raise RevkitError(
            f"the {format} format cannot hold a Clifford+T program; use qasm, qasm3, braket or qc"
        )
    return _qasm(program, 2 if format == "qasm" else 3)


def _qasm(program: CliffordT, version: int) -> str:
    width, bits = program.num_qubits, outcome_names(program)
    rows = ["OPENQASM 2.0;", 'include "qelib1.inc";', *([f"qreg q[{width}];"] if width > 0 else [])]
    measure, test = "measure {0} -> {1}[0];", "if({0}==1) {1}"
    if version == 3:
        rows = [
            "OPENQASM 3.0;",
            'include "stdgates.inc";',
            *([f"qubit[{width}] q;"] if width > 0 else []),
        ]
        measure, test = "{1}[0] = measure {0};", "if ({0} == 1) {1}"
    rows += declarations(
        [*program.measurements, *((name, (None,)) for name in bits.values())], version
    )
    rows += _phase_rows(program) if version == 3 else []
    for name, qubits, condition in program.statements:
        operands = ",".join([f"q[{qubit}]" for qubit in qubits])
        row = (
            measure.format(operands, bits[qubits[0]])
            if name == "measure"
            else f"{name} {operands};"
        )
        rows.append(row if condition is None else test.format(bits[condition], row))
    return "\n".join([*rows, *measure_statements(program.measurements, version), ""])


def _phase_rows(program: CliffordT) -> list[str]:
    """Spell the global phase in Clifford gates, since Cirq does not read `gphase`."""
    exact = 4 * program.global_phase / math.pi
    if not program.num_qubits or not math.isclose(exact, round(exact), abs_tol=1e-12):
        return [f"gphase({program.global_phase!r});"] if exact else []
    quarters, is_odd = divmod(eighths := round(exact) % 8, 2)
    names = [*_QUARTER_TURNS[quarters].split(), *(_EIGHTH_TURN.split() if is_odd else ())]
    rows = [f"{name} q[0];" for name in names]
    return rows and [f"// The next {len(rows)} gates are gphase({eighths} * pi / 4).", *rows]


def _qc(program: CliffordT) -> str:
    if outcome_names(program):
        raise RevkitError(
            "the qc format cannot hold measurements; use qasm, or lower without measure"
        )
    names = " ".join(f"q{qubit}" for qubit in range(program.num_qubits))
    rows = [f"{directive} {names}" for directive in (".v", ".i", ".o")] + ["", "BEGIN"]
    for name, qubits, _ in program.statements:
        rows.append(" ".join([_QC_NAMES[name], *(f"q{qubit}" for qubit in qubits)]))
    return "\n".join([*rows, "END\n"])
