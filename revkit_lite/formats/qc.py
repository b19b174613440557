"""The `.qc` circuits of Feynman, T-par and PyZX, where a Toffoli gate is often H, Z, H.

H gates are not applied but remembered. Between two of them a line's X and Z trade places, so a
controlled Z with exactly one such line is a Toffoli gate onto it.
"""

from collections.abc import Sequence

from revkit_lite.formats.maslov_header import body_rows, header_rows, read_header, words_of
from revkit_lite.formats.names import safe_names
from revkit_lite.formats.text import Source, shown
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, fredkin, line_of
from revkit_lite.ir.steps import steps_of, with_positive_controls

_X_GATES = ("tof", "x", "cnot", "not")
_Z_GATES = ("z", "zd", "z*", "cz", "ccz")


def parse(source: Source) -> Circuit:
    """Read a circuit that is a permutation gate by gate."""
    rows = source.rows()
    empty, lines = read_header(source, rows)
    opened: dict[int, int] = {}  # each line that is between two H gates, and the row of the first
    gates = []
    for row in body_rows(rows):
        word, *words = words_of(row) or [row]
        name, count = word.lower(), len(words)
        if name == f"t{count}":
            name = "tof"
        if name not in (*_X_GATES, *_Z_GATES, "h", "swap"):
            raise RevkitError(f"gate {shown(row)} is unknown, or is not reversible logic")
        targets = 2 if name == "swap" else 1
        if count < targets or (name == "h" and count > 1):
            raise RevkitError(f"gate {shown(row)} has {count} operand(s), the wrong number for it")
        operands = lines.operands(words, row, targets)
        if name == "h":
            if opened.pop(operands[0], None) is None:
                opened[operands[0]] = source.line
        elif gate := _swap(operands, opened) if name == "swap" else _flip(name, operands, opened):
            gates.append(gate)
        else:
            raise RevkitError(
                f"gate {shown(row)} is not reversible logic, given the H gates before it"
            )
    for line, source.line in opened.items():
        raise RevkitError(
            f"the H gate on {shown(empty.names[line])} is never closed by another, so the circuit "
            "is not reversible logic"
        )
    return empty.with_gates(gates)


def _flip(name: str, operands: Sequence[int], opened: dict[int, int]) -> Gate | None:
    flipped = [
        operand
        for operand in operands
        if (line_of(operand) in opened) != (name in _X_GATES and operand == operands[-1])
    ]
    if len(flipped) != 1 or flipped[0] < 0:
        return None
    return Gate("toffoli", tuple(o for o in operands if o != flipped[0]), (flipped[0],))


def _swap(operands: Sequence[int], opened: dict[int, int]) -> Gate | None:
    *controls, first, second = operands
    if (first in opened) != (second in opened):
        if controls:
            return None
        inside, outside = (first, second) if first in opened else (second, first)
        opened[outside] = opened.pop(inside)
    return None if any(line_of(c) in opened for c in controls) else fredkin(*operands)


def render(circuit: Circuit) -> str:
    """Write a circuit as `X` and `tof` gates with positive controls."""
    for position, gate in enumerate(circuit.gates):
        if gate.kind in V_KINDS:
            raise RevkitError(f"gate {position}, {gate!r}: qc has no V gates; use real or qasm")
    names = safe_names(circuit.names)
    # The format knows only the constant 0. A line that starts as 1 is listed as an input.
    rows = header_rows(names, [value != 0 for value in circuit.constants], circuit.garbage, " ")
    rows += ["", "BEGIN"]
    for _, controls, target in with_positive_controls(steps_of(circuit.gates)):
        operands = [names[line] for line in (*controls, target)]
        rows.append(" ".join(["tof" if controls else "X", *operands]))
    return "\n".join([*rows, "END\n"])
