"""Read OpenQASM 2 and 3 programs that add up to reversible logic. One reader serves both."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from revkit_lite.formats.parsing import macros
from revkit_lite.formats.parsing.macros import MacroCall
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.formats.qasm import pragmas
from revkit_lite.formats.qasm.dialects import HQSLIB
from revkit_lite.formats.qasm.library import Library, Use
from revkit_lite.formats.qasm.registers import DECLARATIONS, Registers
from revkit_lite.formats.qasm.syntax import NAME, parse_application, split_list, statements
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.lifting.collector import Collector, Condition, Subject
from revkit_lite.lifting.operations import NotLogicError, Operation, Phase

_DEFINITION = rf"(?is)gate\s++({NAME})\s*+(?:\(([^()]*+)\))?([^()]*+)"
_ASSIGNED_MEASUREMENT = r"(?is)([^=]*+)=\s*+measure\b(.*)"
_IF = r"(?is)if\s*+\(\s*+(!?)([^()=!]*+)(?:([=!])=\s*+(0|1|true|false)\s*+)?\)\s*+(.*)"
_LIBRARIES = ('"qelib1.inc"', '"stdgates.inc"', *HQSLIB)
_NOT_LOGIC = ("opaque", "delay")
_FEW_DECIMALS, _EXACT_DECIMALS = 6, 13  # as `%f` prints, and as far as a float is exact


def parse_qasm2(source: Source) -> Circuit:
    """Read a circuit, as version 2 unless it says otherwise."""
    return _parse(source, 2)


def parse_qasm3(source: Source) -> Circuit:
    """Read a circuit, as version 3 unless it says otherwise."""
    return _parse(source, 3)


def _parse(source: Source, version: int) -> Circuit:
    """Where the two meanings of `U` could differ, take the one that gives reversible logic."""
    usual = _QasmReader(source, version, specified_u=False)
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
        return _QasmReader(source, version, specified_u=True).circuit()
    except RevkitError:
        return None


def _first_name(text: str) -> str:
    match = re.match(NAME, text)
    return match.group() if match else ""


def _is_cut_short(radians: float) -> bool:
    return 0 < abs(round(radians, _FEW_DECIMALS)) == round(abs(radians), _EXACT_DECIMALS)


def _gate_name(text: str) -> str:
    call = parse_application(text)
    subject = f"gate {shown(call.name)}"
    if call.name == "c3sqrtx" or (call.name.startswith("sx") and len(call.controls) > 1):
        subject += ", a V gate with more than one control,"
    return subject


class _GateStatement(NamedTuple):
    """A gate statement's operations, and what they count towards the limit on expansion."""

    operations: list[Operation]
    size: int
    plain: bool


class _QasmReader:
    """Hands the statements to a `Collector`."""

    def __init__(self, source: Source, version: int, specified_u: bool) -> None:
        self.library = Library(source.name, version, specified_u)
        self._source, self._statements = source, statements(source)
        self._registers, self._collector = Registers(), Collector(source.clean)
        self._known: dict[str, _GateStatement] = {}
        self._expansion = 0

    def circuit(self) -> Circuit:
        boxes, empty = 0, True
        for text, end in self._statements:
            empty = False
            if end == ";":
                if text in self._known or not self._declaration(text):
                    self._gate(text)
            elif text.lower() == "box" or (boxes and end == "}"):
                boxes += 1 if end == "{" else -1
            elif _first_name(text).lower() == "if":
                self._conditional(text, end)
            else:
                self._definition(text, end)
                self._known.clear()
        if empty or boxes:
            raise RevkitError(
                'a box is not closed by "}"' if boxes else "the file holds no statement"
            )
        gates, _ = self._collector.lifted(_is_cut_short)
        registers = self._registers
        measurements = self._collector.registers(registers.classical.items())
        return Circuit(registers.width, gates, names=registers.names, measurements=measurements)

    def _gate(self, text: str, condition: Condition | None = None) -> None:
        if (statement := self._known.get(text)) is None:
            statement = self._known[text] = self._statement(text, self._expansion)
        self._expansion += statement.size
        macros.check_expansion(self._expansion)
        if statement.plain and not self._collector.measured and condition is None:
            self._collector.events += statement.operations  # no error will have to name these
        else:
            self._collector.add(statement.operations, self._blame(_gate_name, text), condition)

    def _blame(self, describe: Callable[[str], str], text: str) -> Subject:
        """Return what a later error calls, to go back to this statement's line and name it."""
        line = self._source.line

        def go_back() -> str:
            self._source.line = line
            return describe(text)

        return go_back

    def _conditional(self, text: str, end: str) -> None:
        """Take in gates that depend on one bit."""
        match = re.fullmatch(_IF, text)
        bits = self._registers.bits(match[2].strip(), text) if match else ()
        if not match or len(bits) != 1 or bool(match[5]) != (end == ";"):
            reason = "a condition must test one bit, and govern only gates"
            raise RevkitError(NotLogicError(0, reason).explained(shown(text)))
        negations = [match[1] == "!", match[3] == "!", (match[4] or "").lower() in ("0", "false")]
        condition = Condition(bits[0], sum(negations) % 2 == 0)
        if end == ";":
            self._gate(match[5], condition)
            return
        for inner, end in self._statements:
            if end == "}":
                return
            if end == "{":
                raise RevkitError(f"{shown(inner)} opens a block inside a condition")
            if inner:
                self._gate(inner, condition)
        raise RevkitError(f'{shown(text)} is not closed by "}}"')

    def _statement(self, text: str, expansion: int) -> _GateStatement:
        items = list(self._application(text, expansion))
        size = sum(map(_size_of, items)) if len(items) > 3 or MacroCall in map(type, items) else 0
        macros.check_expansion(expansion + size)
        operations: list[Operation] = []
        for item in items:
            if isinstance(item, MacroCall):
                operations += macros.flatten([item])
            elif not isinstance(item, Phase) or (item.controls and item.angle):
                operations.append(item)
        plain = all(isinstance(each, Gate) and each.kind not in V_KINDS for each in operations)
        return _GateStatement(operations, size, plain)

    def _declaration(self, text: str) -> bool:
        """Take in a statement that applies no gate, or return False."""
        name = _first_name(text)
        keyword, rest = name.lower(), text[len(name) :]
        if "=" in text and (match := re.fullmatch(_ASSIGNED_MEASUREMENT, text)) and keyword != "if":
            bits = match[1].strip()
            if keyword in ("bit", "creg") and name not in self._registers.classical:
                bits = self._registers.declare(keyword, bits[len(name) :], text)
            self._measure(match[2].strip(), bits, text)
        elif self.library.defines(name):
            return False
        elif keyword in _NOT_LOGIC:
            raise RevkitError(NotLogicError().explained(shown(text)))
        elif keyword == "if":
            self._conditional(text, ";")
        elif keyword == "reset":
            for line in self._registers.qubits(rest.strip(), text):
                self._collector.reset(line, self._blame(shown, text))
        elif name == "pragma":
            subject = self._blame(shown, text)
            self._collector.add(pragmas.operations_of(text, self._registers), subject)
        elif keyword == "measure":
            qubits, _, bits = rest.partition("->")
            self._measure(qubits.strip(), bits.strip(), text)
        elif keyword == "openqasm":
            if not re.fullmatch(r"\s++[23](\.\d+)?", rest):
                raise RevkitError(f"{shown(text)} is not version 2 or 3")
            self.library.version = int(rest.strip()[0])
        elif keyword == "include":
            file = rest.strip().lower().replace("'", '"')
            self.library.has_hqslib |= file in HQSLIB
            if file not in _LIBRARIES:
                raise RevkitError(
                    f"{shown(text)}: other files are never opened; paste its text here"
                )
        elif keyword == "barrier":
            for operand in split_list(rest):
                self._registers.qubits(operand, text)
        elif keyword in DECLARATIONS:
            self._registers.declare(keyword, rest, text)
        else:
            return not text
        return True

    def _measure(self, qubits: str, bits: str, text: str) -> None:
        lines = self._registers.qubits(qubits, text)
        results = self._registers.bits(bits or self._registers.add_bits(len(lines)), text)
        if len(results) != len(lines):
            raise RevkitError(f"{shown(text)} is given registers of different sizes")
        name = f"the measurement of its qubit on line {self._source.line}"
        for line, bit in zip(lines, results, strict=True):
            self._collector.measure(line, bit, name)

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

    def _application(self, text: str, expansion: int) -> Iterator[Operation | MacroCall]:
        """Yield a statement's gates. A whole register as an operand repeats it for each qubit."""
        call = parse_application(text)
        callee = self.library.callee(call)
        operands = [self._registers.qubits(operand, text) for operand in call.operands]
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


def _size_of(item: Operation | MacroCall) -> int:
    return macros.size_of(item) if isinstance(item, Gate | MacroCall) else 1
