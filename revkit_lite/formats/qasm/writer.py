"""Write OpenQASM 2 and 3 on one register, `q`, so that no line name can clash with a keyword."""

from collections.abc import Iterable

from revkit_lite.formats.qasm.definitions import (
    MAX_UNBORROWED_CONTROLS,
    GateShape,
    body_of,
    operand_text,
    statement_text,
)
from revkit_lite.formats.qasm.measurements import declarations, measure_statements
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.gate import PERES_KINDS, Gate
from revkit_lite.ir.limits import check_limit

_BASES = {"toffoli": "x", "fredkin": "swap", "v": "sx", "v_dagger": "inv @ sx"}


def _operands(gate: Gate) -> list[int]:
    return [*gate.negative_controls, *gate.positive_controls, *gate.targets]


def call_text(head: str, operands: Iterable[int]) -> str:
    """Write a gate on some qubits."""
    return f"{head} {','.join(f'q[{line}]' for line in operands)};"


def _define(shape: GateShape, definitions: dict[GateShape, str]) -> None:
    """Add the definition of `shape`, after those that it calls."""
    if shape.standard or shape in definitions:
        return
    body = body_of(shape)
    for head, _ in body:
        if isinstance(head, GateShape):
            _define(head, definitions)
    statements = "".join(f"  {statement_text(statement)};\n" for statement in body)
    definitions[shape] = f"gate {shape.name} {operand_text(range(shape.arity))} {{\n{statements}}}"


def _defined_call(gate: Gate, width: int, definitions: dict[GateShape, str]) -> str:
    operands = _operands(gate)
    # Three controls cost no more without a borrowed line than with one.
    borrows = 4 < len(operands) < width
    if borrows:
        operands.append(min(set(range(len(operands) + 1)) - set(operands)))
    else:
        what = "controls of an OpenQASM 2 gate that touches every line"
        check_limit(what, len(gate.controls), MAX_UNBORROWED_CONTROLS, "add a line, or use qasm3")
    shape = GateShape(gate.kind, len(gate.positive_controls), len(gate.negative_controls), borrows)
    _define(shape, definitions)
    return call_text(shape.name, operands)


def _modified_call(gate: Gate) -> str:
    positive, negative = len(gate.positive_controls), len(gate.negative_controls)
    if (shape := GateShape(gate.kind, positive, negative)).standard:
        return call_text(shape.name, _operands(gate))
    modifiers = [
        f"{word} @ " if count == 1 else f"{word}({count}) @ "
        for word, count in (("negctrl", negative), ("ctrl", positive))
        if count
    ]
    return call_text("".join(modifiers) + _BASES[gate.kind], _operands(gate))


def render_qasm2(circuit: Circuit) -> str:
    """Write OpenQASM 2, defining every gate that the original qelib1.inc lacks."""
    width = circuit.num_lines
    definitions: dict[GateShape, str] = {}
    calls = [_defined_call(gate, width, definitions) for gate in circuit.gates]
    head = ["OPENQASM 2.0;", 'include "qelib1.inc";', *definitions.values()]
    head += ([f"qreg q[{width}];"] if width > 0 else []) + declarations(circuit.measurements, 2)
    return "\n".join([*head, *calls, *measure_statements(circuit.measurements, 2), ""])


def render_qasm3(circuit: Circuit) -> str:
    """Write OpenQASM 3, with `ctrl` and `negctrl` modifiers."""
    width = circuit.num_lines
    definitions: dict[GateShape, str] = {}
    calls = [
        _defined_call(gate, width, definitions)
        if gate.kind in PERES_KINDS
        else _modified_call(gate)
        for gate in circuit.gates
    ]
    head = ["OPENQASM 3.0;", 'include "stdgates.inc";', *definitions.values()]
    head += ([f"qubit[{width}] q;"] if width > 0 else []) + declarations(circuit.measurements, 3)
    return "\n".join([*head, *calls, *measure_statements(circuit.measurements, 3), ""])
