"""Clifford+T programs: what a fault-tolerant machine runs for a reversible circuit."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, chain
from operator import attrgetter
from typing import NamedTuple

import attrs

from revkit_lite.ir import hooks
from revkit_lite.ir.circuit import Circuit, Register, fresh_names
from revkit_lite.ir.gate import line_of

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


Gates = tuple[Statement, ...]

_PHASE_GATES = ("", "t", "s", "s t", "z", "z t", "sdg", "tdg")  # by eighths of a turn


@lru_cache(maxsize=1 << 14)
def one(name: str, *qubits: int) -> Gates:
    """Return one statement. Equal ones are mostly one object, which saves time and memory."""
    return (tuple.__new__(Statement, (name, qubits, None)),)  # twice as fast as its constructor


@lru_cache(maxsize=1 << 14)
def rotation(control: int, eighths: int) -> Gates:
    """Return a phase where a control fires, but for a global one."""
    qubit, angle = (control, eighths) if control >= 0 else (~control, -eighths)
    return tuple(Statement(name, (qubit,)) for name in _PHASE_GATES[angle % 8].split())


def discarded(products: Iterable[Sequence[int]], qubit: int) -> Gates:
    """Clear a qubit that holds the XOR of some products of up to two controls, by measuring it.

    Outcome 1 leaves a sign on what the qubit held. (a ^ 1) b = ab ^ b.
    """
    gates = [*one("h", qubit), *one("measure", qubit)]
    for product in filter(None, products):
        lines = tuple(map(line_of, product))
        gates.append(Statement("cz" if len(lines) == 2 else "z", lines, qubit))
        others = zip(product, reversed(lines), strict=True) if len(lines) == 2 else ()
        gates += [Statement("z", (other,), qubit) for control, other in others if control < 0]
    return (*gates, Statement("x", (qubit,), qubit))


@attrs.frozen(repr=False)
class CliffordT:
    """A program that `to_clifford_t` made. Qubit i is line i, and added qubits come last.

    `measurements` are the circuit's final ones. Those among the `statements` erase qubits. The
    statements times e^(i `global_phase`) are the circuit exactly, which matters under a control. A
    program that erases by measurement has a phase for each outcome, and states 0.
    """

    num_qubits: int
    statements: tuple[Statement, ...]
    measurements: tuple[Register, ...] = ()
    global_phase: float = attrs.field(default=0.0, kw_only=True)
    _lines: int = attrs.field(default=0, eq=False, init=False)  # the qubits that were not added
    _marks: Circuit | None = attrs.field(default=None, eq=False, init=False)

    def __getstate__(self) -> dict[str, object]:
        return attrs.asdict(self, recurse=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        """An earlier release's pickle lacks some fields."""
        for field in attrs.fields(CliffordT):
            object.__setattr__(self, field.name, state.get(field.name, field.default))

    def __len__(self) -> int:
        return len(self.statements)

    def __repr__(self) -> str:
        return f"<CliffordT: {', '.join(f'{name} {n:,}' for name, n in summary(self).items())}>"

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{name}</th><td>{n:,}</td></tr>" for name, n in summary(self).items())
        table = f"<table><caption>Clifford+T program</caption>{''.join(rows)}</table>"
        return table + (hooks.as_svg(self) or "")


def on_fewest_qubits(
    statements: Sequence[Statement], lines: int, measurements: tuple[Register, ...] = ()
) -> CliffordT:
    """Return a program on some lines, and on those further qubits that it touches."""
    touched = set(chain.from_iterable(map(attrgetter("qubits"), statements)))
    added = sorted(qubit for qubit in touched if qubit >= lines)
    if added and added[-1] >= lines + len(added):
        moved = dict(zip([*range(lines), *added], range(lines + len(added)), strict=True))
        made = {
            each: Statement(
                name, tuple(map(moved.__getitem__, qubits)), condition and moved[condition]
            )
            for each in set(statements)
            for name, qubits, condition in [each]
        }
        statements = list(map(made.__getitem__, statements))
    program = CliffordT(lines + len(added), tuple(statements), measurements)
    object.__setattr__(program, "_lines", lines)
    return program


def finished(program: CliffordT, eighths: int, marks: Circuit) -> CliffordT:
    """Return a checked program with its global phase, which undoes the `eighths` that it adds.

    `marks` has no gates. Its constants are those on which the program relies.
    """
    phase = 0.0 if count(program.statements, ["measure"]) else -eighths % 8 * math.pi / 4
    result = attrs.evolve(program, global_phase=phase)
    object.__setattr__(result, "_lines", program._lines)
    object.__setattr__(result, "_marks", marks)
    return result


def marks_of(program: CliffordT) -> Circuit:
    """Return a circuit with no gates, and with the constants, garbage and outputs of a program."""
    return Circuit(program.num_qubits) if program._marks is None else program._marks


def qubits_in_use(program: CliffordT) -> list[int]:
    """Count the qubits in use at each statement.

    An added one is in use from its first gate to its last, but not from its erasure to the next.
    """
    changes, last = [0] * (len(program) + 1), dict[int, int]()
    lines = program._lines
    for position, (name, qubits, condition) in enumerate(program.statements):
        for qubit in qubits:
            if qubit >= lines:
                changes[position] += qubit not in last
                last[qubit] = position
        if name == "x" and qubits == (condition,) and condition in last:
            changes[last.pop(condition) + 1] -= 1
    for position in last.values():
        changes[position + 1] -= 1
    return [lines + added for added in accumulate(changes[:-1])]


def count(statements: Iterable[Statement], names: Iterable[str]) -> int:
    """Count the statements of some kinds."""
    return sum(map(set(names).__contains__, map(attrgetter("name"), statements)))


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
