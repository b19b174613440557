"""Read kickmix that adds up to a permutation.

Each classical bit is followed as a polynomial in the outcomes of measurements. Every gate is its
own inverse, so one under a sum of monomials is the same gate under each of them in turn. A qubit
holds each outcome for as long as it is needed, and is then erased. The lifter checks that erasure.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from revkit_lite.formats.kickmix.syntax import Instruction, instruction_in
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.circuit import Circuit, distinct_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import fredkin, toffoli
from revkit_lite.ir.limits import MAX_EXPANSION, MAX_LINES, check_limit
from revkit_lite.lifting.collector import Collector, with_clean_marks
from revkit_lite.lifting.operations import HALF, Hadamard, Operation, Phase

# A sum of monomials. Each is a set of outcomes, which are numbered from 1.
_Polynomial = frozenset[frozenset[int]]
_ZERO: _Polynomial = frozenset()
_ONE: _Polynomial = frozenset([frozenset()])
_MAX_MONOMIALS = 1 << 12  # of one bit; the signs of a lookup have one for each line that it erases
_IGNORED = ("INFO_TAG", "DEBUG_PRINT")


class _Gate(NamedTuple):
    """A gate where some `outcomes` are all 1, or a step of the measurement that gives `result`."""

    name: str
    qubits: tuple[int, ...]
    outcomes: frozenset[int]
    line: int
    result: int = 0


def parse(source: Source) -> Circuit:
    """Return the circuit. Qubits start as 0 if they are reset first, or are left out of registers.

    >>> text = "R q2\\nCCX q0 q1 q2\\nCX q2 q3\\nHMR q2 b0\\nCZ q0 q1 if b0\\n"
    >>> circuit = parse(Source(text, "and.kmx"))
    >>> circuit.gates, circuit.constants
    ((toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2)), (None, None, 0, None))
    """
    file, read = _File(), cache(instruction_in)
    for row in source.rows():
        file.take(read(row), source.line)
    if not source.line:
        raise RevkitError("the file has no instruction")
    source.line = 0
    names, zeros = file.names(), file.zeros()
    holders = _Holders(file.gates, len(names), zeros | source.clean)
    gates, _ = holders.collector.lifted()
    spares = range(len(names), holders.width)
    source.added_lines = len(spares)
    names += [f"outcome{k}" for k in range(len(spares))]
    circuit = Circuit(holders.width, gates, names=distinct_names(names))
    return with_clean_marks(circuit, {*zeros, *spares})


def _product(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    if _ONE in (first, second):
        return second if first == _ONE else first
    check_limit("terms of a condition", len(first) * len(second), _MAX_MONOMIALS)
    found: set[frozenset[int]] = set()
    for monomial in (one | other for one in first for other in second):
        found ^= {monomial}
    return frozenset(found)


class _File:
    """The classical part of a file, which is run as the file is read."""

    def __init__(self) -> None:
        self.gates: list[_Gate] = []
        self._bits: dict[int, _Polynomial] = {}
        self._conditions = [_ONE]
        self._registers: dict[int, list[int]] = defaultdict(list)
        self._titles: dict[int, str] = {}
        self._given: set[int] = set()  # bits that are in a register
        self._assumed: set[int] = set()  # bits that were read as 0 before anything wrote them
        self._starts_reset: dict[int, bool] = {}
        self._outcomes = self._further = 0

    def take(self, instruction: Instruction, line: int) -> None:
        name, kinds, targets, bit, _ = instruction
        condition = self._conditions[-1]
        if bit is not None:
            condition = _product(condition, self._bit(bit))
        if "r" in kinds:
            self._declare(instruction)
        elif name == "PUSH_CONDITION":
            self._conditions.append(condition)
        elif name == "POP_CONDITION":
            del self._conditions[max(len(self._conditions) - 1, 1) :]
        elif name == "BIT_INVERT":
            self._store(targets[0], self._bit(targets[0]) ^ _ONE, condition)
        elif kinds == "b":
            self._store(targets[0], _ONE if name == "BIT_STORE1" else _ZERO, condition)
        elif name not in _IGNORED:
            self._apply(name, targets[: kinds.count("q")], condition, line)
            if name == "HMR":
                self._store(targets[1], frozenset([frozenset([self._outcomes])]), condition)

    def _bit(self, bit: int) -> _Polynomial:
        if bit not in self._bits:
            self._assumed.add(bit)
            self._refuse_inputs(bit)
        return self._bits.get(bit, _ZERO)

    def _refuse_inputs(self, bit: int) -> None:
        if bit in self._given and bit in self._assumed:
            raise RevkitError(f"b{bit} is a classical input, which a circuit cannot have")

    def _store(self, bit: int, value: _Polynomial, condition: _Polynomial) -> None:
        if condition != _ONE:
            value = self._bit(bit) ^ _product(condition, value ^ self._bit(bit))
        check_limit("terms of a condition", len(value), _MAX_MONOMIALS)
        self._bits[bit] = value

    def _declare(self, instruction: Instruction) -> None:
        *members, register = instruction.targets
        if instruction.kinds == "qr":
            self._registers[register] += members
        elif members:
            self._given.update(members)
            self._refuse_inputs(*members)
        elif instruction.text:
            self._titles[register] = instruction.text

    def _apply(self, name: str, qubits: tuple[int, ...], condition: _Polynomial, line: int) -> None:
        is_first_reset = name == "R" and condition == _ONE and qubits[0] not in self._starts_reset
        for qubit in qubits:
            self._starts_reset.setdefault(qubit, is_first_reset)
        self._further += len(condition) - 1
        check_limit("gates that conditions add", self._further, MAX_EXPANSION)
        monomials = sorted(condition, key=sorted)
        if name in ("R", "HMR"):
            self._outcomes += 1
            if condition != _ONE:  # swap the qubit out where it is to be measured
                self.gates += [_Gate("MOVE", qubits, x, line, self._outcomes) for x in monomials]
                qubits = ()
            if not is_first_reset:
                self.gates.append(_Gate(name, qubits, frozenset(), line, self._outcomes))
        else:
            self.gates += [_Gate(name, qubits, each, line) for each in monomials]

    def _members(self) -> Iterator[tuple[int, str]]:
        for register, qubits in self._registers.items():
            title = self._titles.get(register)
            for k, qubit in enumerate(qubits):
                named = f"{title}[{k}]" if len(qubits) > 1 else title
                yield qubit, named if title and named else f"q{qubit}"

    def names(self) -> list[str]:
        named = dict(self._members())
        width = max([*named, *self._starts_reset], default=-1) + 1
        return [named.get(qubit, f"q{qubit}") for qubit in range(width)]

    def zeros(self) -> set[int]:
        named = dict(self._members())
        loose = set(range(len(self.names()))).difference(named) if named else set()
        return loose | {qubit for qubit, is_reset in self._starts_reset.items() if is_reset}


class _Holders:
    """An outcome stays on its qubit, unless that is used again too soon. Then a line is added."""

    def __init__(self, gates: list[_Gate], width: int, clean: frozenset[int] | set[int]) -> None:
        self.collector, self.width = Collector(clean), width
        self._lines: dict[int, int] = {}
        self._spares: list[int] = []
        last_use = {x: k for k, gate in enumerate(gates) for x in gate.outcomes}
        ending: dict[int, list[_Gate]] = defaultdict(list)
        for position, (gate, next_use) in enumerate(zip(gates, _next_uses(gates), strict=True)):
            subject = partial(_subject, gate)
            if gate.name in ("R", "HMR"):
                end = last_use.get(gate.result, position)
                self._measure(gate, is_in_the_way=next_use <= end)
                ending[end].append(gate)
            else:
                self.collector.add([self._operation(gate)], subject)
            for measurement in ending.pop(position, ()):
                self._erase(measurement, width)

    def _spare(self, outcome: int) -> int:
        if outcome not in self._lines:
            if not self._spares:
                check_limit("lines", self.width + 1, MAX_LINES)
                self.collector.clean.add(self.width)
                self._spares, self.width = [self.width], self.width + 1
            self._lines[outcome] = self._spares.pop()
        return self._lines[outcome]

    def _measure(self, gate: _Gate, is_in_the_way: bool) -> None:
        operations: list[Operation] = []
        if gate.qubits and not is_in_the_way:
            self._lines[gate.result] = gate.qubits[0]
        elif gate.qubits:
            operations.append(fredkin(*gate.qubits, self._spare(gate.result)))
        operations.append(Hadamard(self._spare(gate.result)))
        self.collector.add(operations, partial(_subject, gate))

    def _erase(self, gate: _Gate, width: int) -> None:
        line, subject = self._lines.pop(gate.result), partial(_subject, gate)
        self.collector.add([Hadamard(line)], subject)
        self.collector.reset(line, subject)
        if line >= width:
            self._spares.append(line)

    def _operation(self, gate: _Gate) -> Operation:
        lines = *(self._lines[outcome] for outcome in sorted(gate.outcomes)), *gate.qubits
        if gate.result:
            return fredkin(*lines, self._spare(gate.result))
        if gate.name.endswith("SWAP"):
            return fredkin(*lines)
        return toffoli(*lines) if gate.name.endswith("X") else Phase(HALF, lines)


def _next_uses(gates: list[_Gate]) -> list[int]:
    """Return where the first qubit of each gate is next touched."""
    found, upcoming, end = [], dict[int, int](), len(gates)
    for position in reversed(range(end)):
        qubits = gates[position].qubits
        found.append(upcoming.get(qubits[0], end) if qubits else end)
        upcoming |= dict.fromkeys(qubits, position)
    return found[::-1]


def _subject(gate: _Gate) -> str:
    text = " ".join([gate.name.replace("MOVE", "HMR"), *(f"q{qubit}" for qubit in gate.qubits)])
    return f"line {gate.line}: {shown(text)}"
