"""Gates spelt as `t3`, `f3`, `p`, `pi`, `v` and `v+`, which `.real` and `.tfc` share."""

from collections.abc import Sequence

from revkit_lite.formats.parsing.names import Lines
from revkit_lite.formats.parsing.text import shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate, Kind

# Each mnemonic's kind, targets, and fewest and most operands.
_GATES: dict[str, tuple[Kind, int, int, int | None]] = {
    "t": ("toffoli", 1, 1, None),
    "f": ("fredkin", 2, 2, None),
    "p": ("peres", 2, 3, 3),
    "pi": ("peres_inverse", 2, 3, 3),
    "v": ("v", 1, 1, 2),
    "v+": ("v_dagger", 1, 1, 2),
}
_MNEMONICS = {kind: mnemonic for mnemonic, (kind, *_) in _GATES.items()}


def parse_gate(word: str, operands: Sequence[str], lines: Lines, row: str) -> Gate:
    """Read one gate. `row` is its text, for errors."""
    mnemonic = word.lower().rstrip("0123456789")
    if mnemonic not in _GATES:
        raise RevkitError(f"unknown gate {shown(row)}; the gates are {', '.join(_GATES)}")
    kind, targets, fewest, most = _GATES[mnemonic]
    stated, count = word[len(mnemonic) :], len(operands)
    if (stated and stated.lstrip("0") != str(count)) or not fewest <= count <= (most or count):
        raise RevkitError(f"gate {shown(row)} has {count} operand(s), the wrong number for it")
    signed = lines.operands(operands, row, targets)
    return Gate(kind, tuple(signed[:-targets]), tuple(signed[-targets:]))


def spell_gate(gate: Gate, names: Sequence[str], negation: str, separator: str) -> str:
    """Write one gate."""
    words = [names[c] if c >= 0 else negation.format(names[~c]) for c in gate.controls]
    words += [names[target] for target in gate.targets]
    count = len(words) if gate.kind in ("toffoli", "fredkin") else ""
    return f"{_MNEMONICS[gate.kind]}{count} {separator.join(words)}"
