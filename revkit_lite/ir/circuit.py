"""Circuits: gates on named lines."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, overload

import attrs

from revkit_lite.ir import hooks
from revkit_lite.ir.arguments import (
    as_count,
    as_integer,
    as_tuple,
    by_position,
    check_choice,
    check_type,
)
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, line_of
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES, check_limit

# (kind, name, lines, initial value). Only a "state" may have an initial value.
Bus = tuple[str, str, tuple[int, ...], int | None]
BUS_KINDS = ("inputbus", "outputbus", "state")
# A classical register's name, and for each of its bits the line measured into it, if any.
Register = tuple[str, tuple[int | None, ...]]

HEADER_FIELDS = ("names", "input_labels", "output_labels", "constants", "garbage", "buses")


def default_names(count: int, stem: str = "x") -> tuple[str, ...]:
    """Return the names of lines that were given none."""
    return tuple(f"{stem}{line}" for line in range(count))


def fresh_names(stem: str, count: int, taken: Iterable[str]) -> tuple[str, ...]:
    """Return `count` numbered names that are not among `taken`."""
    used = set(taken)
    return tuple(name for name in default_names(count + len(used), stem) if name not in used)[
        :count
    ]


def distinct_names(wanted: Iterable[str]) -> list[str]:
    """Return the wanted names, with the line's number added to each that repeats an earlier one."""
    names: dict[str, None] = {}
    for line, name in enumerate(wanted):
        while name in names:
            name += f"_{line}"
        names[name] = None
    return list(names)


def as_labels(what: str, values: Iterable[str], count: int) -> tuple[str, ...]:
    """Return `values` as exactly `count` strings."""
    labels = _per_line(what, values, count, [None] * count)
    for label in labels:
        check_type(f"each of {what}", label, str)
    return tuple(map(str, labels))


def _per_line(
    what: str, values: Iterable[Any], count: int, defaults: Iterable[Any]
) -> tuple[Any, ...]:
    """Return `count` entries. A mapping gives them by position."""
    if isinstance(values, Mapping):
        return by_position(what, values, defaults)
    items = as_tuple(what, values)
    if len(items) != count:
        raise RevkitError(f"{what} has {len(items)} entries, but needs {count}")
    return items


def _marks(what: str, values: Iterable[Any], count: int, allowed: tuple[Any, ...]) -> list[Any]:
    marks = _per_line(what, values, count, allowed[:1] * count)
    for line, mark in enumerate(marks):
        if mark not in allowed:
            raise RevkitError(f"{what} has {mark!r} for line {line}, which is not in {allowed}")
    return [allowed[allowed.index(mark)] for mark in marks]


def _bus(bus: Bus, width: int) -> Bus:
    kind, name, lines, initial = _per_line("a bus", bus, 4, [None] * 4)
    check_choice("bus kind", kind, BUS_KINDS)
    check_type("a bus name", name, str)
    lines = tuple(as_count("a bus line", line) for line in as_tuple("a bus's lines", lines))
    if not lines or max(lines) >= width:
        raise RevkitError(f"bus {name!r} must name one or more of the circuit's {width} lines")
    return kind, name, lines, None if initial is None else as_count("an initial value", initial)


def _registers(registers: Iterable[Register], width: int) -> tuple[Register, ...]:
    found: dict[str, tuple[int | None, ...]] = {}
    entries = registers.items() if isinstance(registers, Mapping) else registers
    for register in as_tuple("measurements", entries):
        name, bits = _per_line("a classical register", register, 2, [None] * 2)
        check_type("a classical register's name", name, str)
        if name in found:
            raise RevkitError(f"two classical registers are named {name!r}")
        found[name] = tuple(
            None if line is None else as_count("a measured line", line)
            for line in as_tuple(f"register {name!r}", bits)
        )
        if any(line is not None and line >= width for line in found[name]):
            raise RevkitError(f"register {name!r} measures a line past the circuit's {width}")
    return tuple(found.items())


def measured_lines(circuit: Circuit) -> set[int]:
    """Return the lines that are measured at the end."""
    return {line for _, lines in circuit.measurements for line in lines if line is not None}


def _check_gates(gates: tuple[Gate, ...], width: int) -> None:
    check_limit("gates", len(gates), MAX_GATES)
    for position, gate in enumerate(gates):
        if not isinstance(gate, Gate):
            check_type(f"gate {position}", gate, Gate)
        if max(gate.targets) >= width or (gate.controls and line_of(gate.controls[-1]) >= width):
            raise RevkitError(
                f"gate {position}, {gate!r}, uses line {max(gate.lines)}, "
                f"but the circuit has only {width} line(s)"
            )


@attrs.frozen(init=False, repr=False)
class Circuit:
    """A sequence of gates on `num_lines` lines. Line i is bit i of an integer.

    `constants` holds 0, 1 or None for each line, and `garbage` marks the outputs that do not
    matter. Labels default to the names. `measurements` has the classical registers that are
    filled after the last gate: each a name, and a line or None for every bit.

    >>> from revkit_lite import cnot, toffoli
    >>> half_adder = Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)], constants=[None, None, 0])
    >>> half_adder.inverse().gates
    (cnot(0, 1), toffoli(0, 1, 2))
    >>> len(half_adder + half_adder[:1])
    3
    """

    num_lines: int
    gates: tuple[Gate, ...]
    names: tuple[str, ...]
    input_labels: tuple[str, ...]
    output_labels: tuple[str, ...]
    constants: tuple[int | None, ...]
    garbage: tuple[bool, ...]
    buses: tuple[Bus, ...]
    measurements: tuple[Register, ...]

    def __init__(
        self,
        num_lines: int,
        gates: Iterable[Gate] = (),
        *,
        names: Iterable[str] | None = None,
        input_labels: Iterable[str] | None = None,
        output_labels: Iterable[str] | None = None,
        constants: Iterable[int | None] | None = None,
        garbage: Iterable[bool] | None = None,
        buses: Iterable[Bus] = (),
        measurements: Iterable[Register] = (),
    ) -> None:
        width = as_count("num_lines", num_lines)
        check_limit("lines", width, MAX_LINES)
        gates = as_tuple("gates", gates)
        _check_gates(gates, width)
        names = default_names(width) if names is None else as_labels("names", names, width)
        if len(set(names)) < width:
            raise RevkitError(f"two lines are named {Counter(names).most_common(1)[0][0]!r}")
        constants = [None] * width if constants is None else constants
        garbage = [False] * width if garbage is None else garbage
        self.__attrs_init__(
            width,
            gates,
            names,
            names if input_labels is None else as_labels("input_labels", input_labels, width),
            names if output_labels is None else as_labels("output_labels", output_labels, width),
            tuple(_marks("constants", constants, width, (None, 0, 1))),
            tuple(_marks("garbage", garbage, width, (False, True))),
            tuple(_bus(bus, width) for bus in as_tuple("buses", buses)),
            _registers(measurements, width),
        )

    def with_gates(self, gates: Iterable[Gate]) -> Circuit:
        """Return a circuit of other gates on the same lines."""
        return attrs.evolve(self, gates=gates)

    def inverse(self) -> Circuit:
        """Return the circuit that undoes this one. The lines keep their names and marks."""
        return self.with_gates(gate.inverse() for gate in reversed(self.gates))

    def __len__(self) -> int:
        return len(self.gates)

    def __iter__(self) -> Iterator[Gate]:
        return iter(self.gates)

    @overload
    def __getitem__(self, index: int) -> Gate: ...
    @overload
    def __getitem__(self, index: slice) -> Circuit: ...
    def __getitem__(self, index: int | slice) -> Gate | Circuit:
        if isinstance(index, slice):
            return self.with_gates(self.gates[index])
        return self.gates[as_integer("a gate's position", index)]

    def __add__(self, other: Circuit) -> Circuit:
        """Run `self`, then `other`. The sum has the lines of `self`, and is measured at its end."""
        if not isinstance(other, Circuit):
            return NotImplemented
        if other.num_lines != self.num_lines:
            raise RevkitError(
                f"cannot join a circuit of {self.num_lines} lines to one of {other.num_lines}"
            )
        measurements = other.measurements or self.measurements
        return attrs.evolve(self, gates=self.gates + other.gates, measurements=measurements)

    def __repr__(self) -> str:
        plain = Circuit(self.num_lines, names=self.names)
        parts = [str(self.num_lines), repr(list(self.gates))]
        if self.names != default_names(self.num_lines):
            parts.append(f"names={self.names!r}")
        parts += [
            f"{field}={getattr(self, field)!r}"
            for field in (*HEADER_FIELDS, "measurements")
            if getattr(self, field) != getattr(plain, field)
        ]
        return f"Circuit({', '.join(parts)})"

    def __str__(self) -> str:
        return hooks.as_text(self)

    def _repr_svg_(self) -> str | None:
        return hooks.as_svg(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Keep a notebook from storing the repr of a million gates beside the picture."""
        printer.text(str(self))


def with_lines(circuit: Circuit, count: int, stem: str, constant: int | None = None) -> Circuit:
    """Return `circuit` with `count` more lines, which come last and are named after a stem."""
    if not count:
        return circuit
    check_limit("lines", circuit.num_lines + count, MAX_LINES)
    names = fresh_names(stem, count, circuit.names)
    labels = names if constant is None else (str(constant),) * count
    return attrs.evolve(
        circuit,
        num_lines=circuit.num_lines + count,
        names=circuit.names + names,
        input_labels=circuit.input_labels + labels,
        output_labels=circuit.output_labels + labels,
        constants=circuit.constants + (constant,) * count,
        garbage=circuit.garbage + (False,) * count,
    )


def with_ancillas(circuit: Circuit, count: int) -> Circuit:
    """Return `circuit` with `count` more lines, which come last and are declared constant 0."""
    return with_lines(circuit, count, "anc", 0)


def has_v_gates(gates: Iterable[Gate]) -> bool:
    """Tell whether any gate is V or V-dagger."""
    return any(gate.kind in V_KINDS for gate in gates)
