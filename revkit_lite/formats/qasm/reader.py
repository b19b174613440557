"""Read the reversible subset of OpenQASM 2 and 3. One reader serves both."""

import re
from collections.abc import Iterator

from revkit_lite.formats import macros
from revkit_lite.formats.macros import Call
from revkit_lite.formats.qasm.library import Library, Use
from revkit_lite.formats.qasm.syntax import NAME, parse_application, split_list, statements
from revkit_lite.formats.text import Source, read_count, shown
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.limits import MAX_LINES, check_limit

_SIZE = r"(?:\[\s*+(?P<size>[^\]\s]*+)\s*+\])?"
_REGISTERS = {
    "qreg": rf"\s*+(?P<name>{NAME})\s*+{_SIZE}",
    "qubit": rf"\s*+{_SIZE}\s*+(?P<name>{NAME})",
}
_DEFINITION = rf"(?is)gate\s++({NAME})\s*+(?:\(([^()]*+)\))?([^()]*+)"
_OPERAND = rf"({NAME})\s*+(?:\[\s*+(-?)\s*+([0-9]++)\s*+\])?"
_LIBRARIES = ('"qelib1.inc"', '"stdgates.inc"')
_NOT_LOGIC = ("measure", "reset", "if", "opaque", "delay")


def parse(source: Source) -> Circuit:
    """Read a circuit. Registers become lines in the order of their declarations."""
    return _Reader(source).circuit()


def _keyword(text: str) -> str:
    match = re.match(NAME, text)
    return match.group().lower() if match else ""


class _Reader:
    def __init__(self, source: Source) -> None:
        self._statements = statements(source)
        self._library = Library(source.name)
        self._registers: dict[str, range] = {}
        self._names: list[str] = []

    def circuit(self) -> Circuit:
        items: list[Gate | Call] = []
        known: dict[str, tuple[list[Gate | Call], int]] = {}
        expansion, empty = 0, True
        for text, end in self._statements:
            empty = False
            if end != ";":
                self._definition(text, end)
            elif text in known or not self._declaration(text):
                if text not in known:
                    new = list(self._application(text, expansion))
                    direct = len(new) == 1 and isinstance(new[0], Gate)
                    known[text] = new, 0 if direct else sum(map(macros.size_of, new))
                new, size = known[text]
                expansion += size
                macros.check_expansion(expansion)
                items += new
        if empty:
            raise RevkitError("the file holds no statement")
        plain = list(self._registers) == ["q"]
        return Circuit(
            len(self._names), macros.flatten(items), names=None if plain else self._names
        )

    def _declaration(self, text: str) -> bool:
        """Take in a statement that applies no gate, or return False."""
        keyword = _keyword(text)
        rest = text[len(keyword) :]
        if keyword in _NOT_LOGIC or ("=" in text and re.search(r"=\s*+measure\b", text)):
            raise RevkitError(f"{shown(text)} is not reversible logic")
        if keyword == "openqasm" and not re.fullmatch(r"\s++[23](\.\d+)?", rest):
            raise RevkitError(f"{shown(text)} is not version 2 or 3")
        if keyword == "include" and rest.strip().lower().replace("'", '"') not in _LIBRARIES:
            raise RevkitError(f"{shown(text)}: other files are never opened; paste its text here")
        if keyword in ("creg", "bit") and not re.fullmatch(
            _REGISTERS["qreg" if keyword == "creg" else "qubit"], rest
        ):
            raise RevkitError(f"{shown(text)} is not a declaration of a register")
        if keyword == "barrier":
            for operand in split_list(rest):
                self._operand(operand, text)
        if keyword in _REGISTERS:
            self._register(re.fullmatch(_REGISTERS[keyword], rest), text)
        return not text or keyword in ("openqasm", "include", "creg", "bit", "barrier", *_REGISTERS)

    def _register(self, match: re.Match[str] | None, text: str) -> None:
        if match is None:
            raise RevkitError(f"{shown(text)} is not a declaration of a register")
        name, size = match["name"], match["size"]
        if name in self._registers:
            raise RevkitError(f"register {shown(name)} is declared twice")
        count = 1 if size is None else read_count("lines in a register", size, MAX_LINES)
        start = len(self._names)
        check_limit("lines", start + count, MAX_LINES)
        self._registers[name] = range(start, start + count)
        self._names += [name] if count == 1 else [f"{name}[{index}]" for index in range(count)]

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
                self._library.define(name, split_list(match[2] or ""), formals, body)
                return
            if end == "{":
                raise RevkitError(f"{shown(text)} opens a block inside a definition")
            if text and _keyword(text) != "barrier":
                body.append(self._library.use(text, index, name))
        raise RevkitError(f'definition {shown(name)} is not closed by "}}"')

    def _operand(self, operand: str, text: str) -> range:
        match = re.fullmatch(_OPERAND, operand)
        if match is None or match[1] not in self._registers:
            raise RevkitError(f"{shown(text)} uses {shown(operand)}, which is no declared qubit")
        register = self._registers[match[1]]
        if match[3] is None:
            return register
        index = read_count("an index", match[3], 10**9) * (-1 if match[2] else 1)
        if not -len(register) <= index < len(register):
            raise RevkitError(
                f"{shown(text)} uses {shown(operand)}, but the register has {len(register)} qubits"
            )
        return range(register[index], register[index] + 1)

    def _application(self, text: str, expansion: int) -> Iterator[Gate | Call]:
        """Yield a statement's gates. A whole register as an operand repeats it for each qubit."""
        call = parse_application(text)
        callee = self._library.callee(call)
        operands = [self._operand(operand, text) for operand in call.operands]
        sizes = {len(operand) for operand in operands} - {1}
        if len(sizes) > 1:
            raise RevkitError(f"gate {shown(text)} is given registers of different sizes")
        for position in range(sizes.pop() if sizes else 1):
            lines = [operand[position % len(operand)] for operand in operands]
            if len(set(lines)) < len(lines):
                raise RevkitError(f"gate {shown(text)} uses a qubit twice")
            items, _ = self._library.resolve(callee, call, lines, {})
            if position:
                expansion += sum(map(macros.size_of, items))
                macros.check_expansion(expansion)
            yield from items
