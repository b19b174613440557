"""Maslov's `.tfc` circuits."""

from revkit_lite.formats.maslov_header import header_rows, output_lines, read_header, words_of
from revkit_lite.formats.mnemonics import parse_gate, spell_gate
from revkit_lite.formats.parsing.names import safe_names, safe_word
from revkit_lite.formats.parsing.text import Source, rows_before
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.ir.steps import without_peres


def parse(source: Source) -> Circuit:
    """Read a circuit."""
    rows = source.rows()
    empty, lines = read_header(source, rows)
    known: dict[str, Gate] = {}
    gates = []
    for row in rows_before("END", rows, is_last=True):
        if row not in known:
            word, *operands = words_of(row) or [row]
            known[row] = parse_gate(word, operands, lines, row)
        gates.append(known[row])
    return empty.with_gates(gates)


def render(circuit: Circuit) -> str:
    """Write a circuit, with each Peres gate as a Toffoli gate and a CNOT."""
    names = safe_names(circuit.names)
    rows = header_rows(circuit, names, [value is None for value in circuit.constants], ",")
    kept = output_lines(circuit)
    if any(circuit.output_labels[line] != circuit.names[line] for line in kept):
        rows.append(".ol " + ",".join(safe_word(circuit.output_labels[line]) for line in kept))
    if constants := [str(value) for value in circuit.constants if value is not None]:
        rows.append(".c " + ",".join(constants))
    rows.append("BEGIN")
    for position, gate in enumerate(circuit.gates):
        if gate.kind in V_KINDS:
            raise RevkitError(f"gate {position}, {gate!r}: tfc has no V gates; use real or qasm")
        rows += [spell_gate(part, names, "{}'", ",") for part in without_peres([gate])]
    return "\n".join([*rows, "END\n"])
