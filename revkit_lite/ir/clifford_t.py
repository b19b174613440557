"""Clifford+T programs: what a fault-tolerant machine runs for a reversible circuit."""

from collections.abc import Iterable
from typing import NamedTuple

import attrs

from revkit_lite.ir.circuit import Register, fresh_names

# Each phase gate, in eighths of a turn.
EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
T_GATES = ("t", "tdg")
CX_GATES = ("cx", "cz")
# A Toffoli gate of three or more controls, left for Qiskit to open. No `CliffordT` has one.
WIDE = "mcx"


class Statement(NamedTuple):
    """One of h, x, z, s, sdg, t, tdg, cx, cz and measure, with any control first.

    If `condition` is a qubit, the gate applies only if that qubit's last measurement gave 1.
    """

    name: str
    qubits: tuple[int, ...]
    condition: int | None = None


@attrs.frozen(repr=False)
class CliffordT:
    """A program that `to_clifford_t` made. Qubit i is line i, and added qubits come last.

    `measurements` are the circuit's final ones. Those among the `statements` erase qubits.
    """

    num_qubits: int
    statements: tuple[Statement, ...]
    measurements: tuple[Register, ...] = ()

    def __len__(self) -> int:
        return len(self.statements)

    def __repr__(self) -> str:
        return f"<CliffordT: {', '.join(f'{name} {n:,}' for name, n in summary(self).items())}>"

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{name}</th><td>{n:,}</td></tr>" for name, n in summary(self).items())
        return f"<table><caption>Clifford+T program</caption>{''.join(rows)}</table>"


def count(statements: Iterable[Statement], names: Iterable[str]) -> int:
    """Count the statements of some kinds."""
    wanted = set(names)
    return sum([statement.name in wanted for statement in statements])


def depth(program: CliffordT, names: Iterable[str] | None = None) -> int:
    """Return the most statements on any path through a program, or the most of some kinds."""
    levels, counted = [0] * program.num_qubits, None if names is None else set(names)
    for name, qubits, condition in program.statements:
        wires = qubits if condition is None else (*qubits, condition)
        level = max([levels[wire] for wire in wires]) + (counted is None or name in counted)
        for qubit in qubits:
            levels[qubit] = level
    return max(levels, default=0)


def outcome_names(program: CliffordT) -> dict[int, str]:
    """Name a classical register of one bit for each qubit that is measured on the way."""
    qubits = sorted({qubits[0] for name, qubits, _ in program.statements if name == "measure"})
    names = fresh_names("m", len(qubits), (name for name, _ in program.measurements))
    return dict(zip(qubits, names, strict=True))


def summary(program: CliffordT) -> dict[str, int]:
    """Return the figures by which a program is judged."""
    return {
        "qubits": program.num_qubits,
        "T-count": count(program.statements, T_GATES),
        "T-depth": depth(program, T_GATES),
        "CX count": count(program.statements, CX_GATES),
        "measurements": count(program.statements, ["measure"]),
    }
