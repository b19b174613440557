"""The `.qc` circuits of Feynman, T-par and PyZX, where a Toffoli gate is often H, Z, H."""

import re
from collections.abc import Sequence

from revkit_lite.formats.maslov_header import header_rows, read_header, words_of
from revkit_lite.formats.parsing.names import safe_names, safe_word
from revkit_lite.formats.parsing.text import Source, rows_before, shown
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, fredkin, toffoli
from revkit_lite.ir.steps import steps_of, with_positive_controls
from revkit_lite.lifting.lift import lift
from revkit_lite.lifting.operations import (
    EIGHTH,
    Hadamard,
    NotLogicError,
    Operation,
    Phase,
    of_matrix,
)

_X_GATES = ("tof", "x", "cnot", "not")
_EIGHTHS = {
    **dict.fromkeys(("z", "zd", "z*", "cz", "ccz"), 4),
    **dict.fromkeys(("s", "p"), 2),
    **dict.fromkeys(("s*", "p*", "sd", "pd", "sdg"), 6),
    **dict.fromkeys(("t*", "td", "tdg"), 7),
    "t": 1,
}


def parse(source: Source) -> Circuit:
    """Read a circuit whose gates add up to a permutation, up to a global phase."""
    rows = source.rows()
    empty, lines = read_header(source, rows)
    operations: list[Operation] = []
    places: list[tuple[int, str]] = []
    for row in rows_before("END", rows, is_last=True):
        word, *words = words_of(row) or [row]
        name, count = word.lower(), len(words)
        if name == f"t{count}":
            name = "tof"
        if name not in (*_X_GATES, *_EIGHTHS, "h", "y", "swap"):
            raise RevkitError(f"gate {shown(row)} is unknown, or is not reversible logic")
        targets = 2 if name == "swap" else 1
        if count < targets or (name in ("h", "t", "p") and count > 1):
            raise RevkitError(f"gate {shown(row)} has {count} operand(s), the wrong number for it")
        operations += _operations(name, lines.operands(words, row, targets))
        places += [(source.line, row)] * (len(operations) - len(places))
    try:
        return empty.with_gates(lift(operations, source.clean).gates)
    except NotLogicError as refusal:
        source.line, row = places[refusal.position]
        raise RevkitError(refusal.explained(f"gate {shown(row)}")) from None


def _operations(name: str, operands: Sequence[int]) -> list[Operation]:
    if name in _EIGHTHS:
        return [Phase(_EIGHTHS[name] * EIGHTH, tuple(operands))]
    if name == "y":
        return of_matrix((0, -1j, 1j, 0), tuple(operands[:-1]), operands[-1])
    if name == "h":
        return [Hadamard(operands[0])]
    return [fredkin(*operands) if name == "swap" else toffoli(*operands)]


def _safe_word(name: str) -> str:
    """PyZX looks for BEGIN and END anywhere in the text, even inside a name."""
    return re.sub("BEGIN|END", lambda match: match.group().title(), safe_word(name))


def render(circuit: Circuit) -> str:
    """Write a circuit as `X` and `tof` gates with positive controls."""
    for position, gate in enumerate(circuit.gates):
        if gate.kind in V_KINDS:
            raise RevkitError(f"gate {position}, {gate!r}: qc has no V gates; use real or qasm")
    names = safe_names(circuit.names, _safe_word)
    # The format knows only the constant 0. A line that starts as 1 is listed as an input.
    rows = header_rows(circuit, names, [value != 0 for value in circuit.constants], " ")
    rows += ["", "BEGIN"]
    for _, controls, target in with_positive_controls(steps_of(circuit.gates)):
        operands = [names[line] for line in (*controls, target)]
        rows.append(" ".join(["tof" if controls else "X", *operands]))
    return "\n".join([*rows, "END\n"])
