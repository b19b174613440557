"""Read OpenQASM 2 and 3 programs that add up to reversible logic. One reader serves both."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from revkit_lite.formats.parsing import macros
from revkit_lite.formats.parsing.macros import Call
from revkit_lite.formats.parsing.text import Source, read_count, shown
from revkit_lite.formats.qasm.library import Library, Use
from revkit_lite.formats.qasm.syntax import NAME, parse_application, split_list, statements
from revkit_lite.ir.circuit import Circuit, Register, fresh_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.lifting.lift import first_rounded, lift
from revkit_lite.lifting.operations import NotLogicError, Operation, Phase, lines_of

_SIZE = r"(?:\[\s*+(?P<size>[^\]\s]*+)\s*+\])?"
_REGISTERS = {
    "qreg": rf"\s*+(?P<name>{NAME})\s*+{_SIZE}",
    "qubit": rf"\s*+{_SIZE}\s*+(?P<name>{NAME})",
}
_REGISTERS |= {"creg": _REGISTERS["qreg"], "bit": _REGISTERS["qubit"]}
_DEFINITION = rf"(?is)gate\s++({NAME})\s*+(?:\(([^()]*+)\))?([^()]*+)"
_OPERAND = rf"({NAME})\s*+(?:\[\s*+(-?)\s*+([0-9]++)\s*+\])?"
_ASSIGNED_MEASUREMENT = r"(?is)([^=]*+)=\s*+measure\b(.*)"
_LIBRARIES = ('"qelib1.inc"', '"stdgates.inc"')
_INEXACT = "its angle is no binary fraction of pi, so it cannot be lifted exactly"
_MAX_BITS = 10 * MAX_LINES
_NOT_LOGIC = ("reset", "if", "opaque", "delay")


def parse_qasm2(source: Source) -> Circuit:
    """Read a circuit, as version 2 unless it says otherwise."""
    return _parse(source, 2)


def parse_qasm3(source: Source) -> Circuit:
    """Read a circuit, as version 3 unless it says otherwise."""
    return _parse(source, 3)


def _parse(source: Source, version: int) -> Circuit:
    """Where the two meanings of `U` could differ, take the one that gives reversible logic."""
    usual = _Reader(source, version, specified_u=False)
    try:
        circuit = usual.circuit()
    except RevkitError as refusal:
        line = source.line
        if usual.library.u_matters and (other := _with_specified_u(source, version)) is not None:
            return other
        source.line = line
        raise refusal
    if usual.library.u_matters and _with_specified_u(source, version) not in (None, circuit):
        raise RevkitError(
            "U under a control means one circuit in Qiskit and another in the OpenQASM 3.1 "
            "specification; write u3, or the gate that is meant"
        )
    return circuit


def _with_specified_u(source: Source, version: int) -> Circuit | None:
    try:
        return _Reader(source, version, specified_u=True).circuit()
    except RevkitError:
        return None


def _first_name(text: str) -> str:
    match = re.match(NAME, text)
    return match.group() if match else ""


class _Statement(NamedTuple):
    """A gate statement's operations, and what they count towards the limit on expansion."""

    operations: list[Operation]
    size: int
    plain: bool


class _Place(NamedTuple):
    """A statement that a refusal may have to name, and its first operation."""

    start: int
    line: int
    text: str


class _Reader:
    """Registers become lines in the order of their declarations."""

    def __init__(self, source: Source, version: int, specified_u: bool) -> None:
        self.library = Library(source.name, version, specified_u)
        self._source, self._statements = source, statements(source)
        self._registers: dict[str, range] = {}
        self._names: list[str] = []
        self._classical: dict[str, range] = {}
        self._results: list[int | None] = []  # for each classical bit, the line measured into it
        self._measured: dict[int, int] = {}  # each measured line, and where that happened

    def circuit(self) -> Circuit:
        operations: list[Operation] = []
        places: list[_Place] = []
        known: dict[str, _Statement] = {}
        expansion, empty = 0, True
        for text, end in self._statements:
            empty = False
            if end != ";":
                self._definition(text, end)
                known.clear()
            elif text in known or not self._declaration(text):
                if text not in known:
                    known[text] = self._statement(text, expansion)
                statement = known[text]
                expansion += statement.size
                macros.check_expansion(expansion)
                if self._measured:
                    self._check_unmeasured(statement, text)
                if not statement.plain:
                    places.append(_Place(len(operations), self._source.line, text))
                operations += statement.operations
        if empty:
            raise RevkitError("the file holds no statement")
        return Circuit(
            len(self._names),
            self._lifted(operations, places),
            names=None if list(self._registers) == ["q"] else self._names,
            measurements=self._measurements(),
        )

    def _lifted(self, operations: list[Operation], places: list[_Place]) -> list[Gate]:
        try:
            if places and (position := first_rounded(operations)) is not None:
                raise NotLogicError(position, _INEXACT)
            return lift(operations).gates
        except NotLogicError as refusal:
            index = bisect_right(places, refusal.position, key=lambda place: place.start)
            _, self._source.line, text = places[max(index - 1, 0)]
            call = parse_application(text)
            subject = f"gate {shown(call.name)}"
            if call.name == "c3sqrtx" or (call.name.startswith("sx") and len(call.controls) > 1):
                subject += ", a V gate with more than one control,"
            raise RevkitError(refusal.explained(subject)) from None

    def _statement(self, text: str, expansion: int) -> _Statement:
        items = list(self._application(text, expansion))
        size = sum(map(_size_of, items)) if len(items) > 3 or Call in map(type, items) else 0
        macros.check_expansion(expansion + size)
        operations: list[Operation] = []
        for item in items:
            if isinstance(item, Call):
                operations += macros.flatten([item])
            elif not isinstance(item, Phase) or (item.controls and item.angle):
                operations.append(item)
        plain = all(isinstance(each, Gate) and each.kind not in V_KINDS for each in operations)
        return _Statement(operations, size, plain)

    def _declaration(self, text: str) -> bool:
        """Take in a statement that applies no gate, or return False."""
        name = _first_name(text)
        keyword, rest = name.lower(), text[len(name) :]
        if "=" in text and (match := re.fullmatch(_ASSIGNED_MEASUREMENT, text)) and keyword != "if":
            bits = match[1].strip()
            if keyword in ("bit", "creg") and name not in self._classical:
                bits = self._register(keyword, bits[len(name) :], text)
            self._measure(match[2].strip(), bits, text)
        elif self.library.defines(name):
            return False
        elif keyword in _NOT_LOGIC:
            raise RevkitError(NotLogicError().explained(shown(text)))
        elif keyword == "measure":
            qubits, _, bits = rest.partition("->")
            self._measure(qubits.strip(), bits.strip(), text)
        elif keyword == "openqasm":
            if not re.fullmatch(r"\s++[23](\.\d+)?", rest):
                raise RevkitError(f"{shown(text)} is not version 2 or 3")
            self.library.version = int(rest.strip()[0])
        elif keyword == "include":
            if rest.strip().lower().replace("'", '"') not in _LIBRARIES:
                raise RevkitError(
                    f"{shown(text)}: other files are never opened; paste its text here"
                )
        elif keyword == "barrier":
            for operand in split_list(rest):
                self._operand(operand, text)
        elif keyword in _REGISTERS:
            self._register(keyword, rest, text)
        else:
            return not text
        return True

    def _register(self, keyword: str, rest: str, text: str) -> str:
        match = re.fullmatch(_REGISTERS[keyword], rest)
        if match is None:
            raise RevkitError(f"{shown(text)} is not a declaration of a register")
        name, size, quantum = match["name"], match["size"], keyword.startswith("q")
        if name in (self._registers if quantum else self._classical):
            raise RevkitError(f"register {shown(name)} is declared twice")
        count = 1 if size is None else read_count("lines in a register", size, MAX_LINES)
        if not quantum:
            self._add_bits(name, count)
            return name
        start = len(self._names)
        check_limit("lines", start + count, MAX_LINES)
        self._registers[name] = range(start, start + count)
        self._names += [name] if count == 1 else [f"{name}[{index}]" for index in range(count)]
        return name

    def _add_bits(self, name: str, count: int) -> None:
        check_limit("classical bits", len(self._results) + count, _MAX_BITS)
        self._classical[name] = range(len(self._results), len(self._results) + count)
        self._results += [None] * count

    def _measure(self, qubits: str, bits: str, text: str) -> None:
        lines = self._operand(qubits, text)
        if not bits:
            (bits,) = fresh_names("measured", 1, self._classical)
            self._add_bits(bits, len(lines))
        results = self._operand(bits, text, classical=True)
        if len(results) != len(lines):
            raise RevkitError(f"{shown(text)} is given registers of different sizes")
        for line, bit in zip(lines, results, strict=True):
            self._results[bit] = line
            self._measured.setdefault(line, self._source.line)

    def _check_unmeasured(self, statement: _Statement, text: str) -> None:
        for line in (line for operation in statement.operations for line in lines_of(operation)):
            if line in self._measured:
                reason = f"it follows the measurement of its qubit on line {self._measured[line]}"
                raise RevkitError(NotLogicError(0, reason).explained(f"gate {shown(text)}"))

    def _measurements(self) -> list[Register]:
        return [
            (name, tuple(self._results[bit] for bit in bits))
            for name, bits in (self._classical.items() if self._measured else ())
        ]

    def _definition(self, head: str, end: str) -> None:
        match = re.fullmatch(_DEFINITION, head)
        if end == "}" or match is None:
            raise RevkitError(f"{shown(head + end)} is not reversible logic, nor a gate definition")
        name, formals = match[1], split_list(match[3])
        index = {formal: position for position, formal in enumerate(formals)}
        if (
            not formals
            or len(index) < len(formals)
            or not all(re.fullmatch(NAME, f) for f in index)
        ):
            raise RevkitError(f"definition {shown(name)} needs distinct names for its operands")
        body: list[Use] = []
        for text, end in self._statements:
            if end == "}":
                self.library.define(name, split_list(match[2] or ""), formals, body)
                return
            if end == "{":
                raise RevkitError(f"{shown(text)} opens a block inside a definition")
            first = _first_name(text)
            if text and (first.lower() != "barrier" or self.library.defines(first)):
                body.append(self.library.use(text, index, name))
        raise RevkitError(f'definition {shown(name)} is not closed by "}}"')

    def _operand(self, operand: str, text: str, classical: bool = False) -> range:
        match = re.fullmatch(_OPERAND, operand)
        registers, unit = (self._classical, "bit") if classical else (self._registers, "qubit")
        if match is None or match[1] not in registers:
            raise RevkitError(f"{shown(text)} uses {shown(operand)}, which is no declared {unit}")
        register = registers[match[1]]
        if match[3] is None:
            return register
        index = read_count("an index", match[3], 10**9) * (-1 if match[2] else 1)
        if not -len(register) <= index < len(register):
            raise RevkitError(
                f"{shown(text)} uses {shown(operand)}, but the register has {len(register)} {unit}s"
            )
        return range(register[index], register[index] + 1)

    def _application(self, text: str, expansion: int) -> Iterator[Operation | Call]:
        """Yield a statement's gates. A whole register as an operand repeats it for each qubit."""
        call = parse_application(text)
        callee = self.library.callee(call)
        operands = [self._operand(operand, text) for operand in call.operands]
        sizes = {len(operand) for operand in operands} - {1}
        if len(sizes) > 1:
            raise RevkitError(f"gate {shown(text)} is given registers of different sizes")
        for position in range(sizes.pop() if sizes else 1):
            lines = [operand[position % len(operand)] for operand in operands]
            if len(set(lines)) < len(lines):
                raise RevkitError(f"gate {shown(text)} uses a qubit twice")
            items = self.library.resolve(callee, call, lines, {})
            if position:
                expansion += sum(map(_size_of, items))
                macros.check_expansion(expansion)
            yield from items


def _size_of(item: Operation | Call) -> int:
    return macros.size_of(item) if isinstance(item, Gate | Call) else 1
