"""The quantum and classical registers that a file declares, and the operands that name them."""

import re

from revkit_lite.formats.parsing.text import read_count, shown
from revkit_lite.formats.qasm.syntax import NAME
from revkit_lite.ir.circuit import fresh_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, check_limit

_SIZE = r"(?:\[\s*+(?P<size>[^\]\s]*+)\s*+\])?"
DECLARATIONS = {
    "qreg": rf"\s*+(?P<name>{NAME})\s*+{_SIZE}",
    "qubit": rf"\s*+{_SIZE}\s*+(?P<name>{NAME})",
}
DECLARATIONS |= {"creg": DECLARATIONS["qreg"], "bit": DECLARATIONS["qubit"]}
_OPERAND = rf"({NAME})\s*+(?:\[\s*+(-?)\s*+([0-9]++)\s*+\])?"
_MAX_BITS = 10 * MAX_LINES
_MIXED = "a file may use a chip's qubits, as $0, or declare its own, but not both"


class Registers:
    """Registers become lines in the order of their declarations. A chip's qubit $k is line k.

    >>> registers = Registers()
    >>> registers.qubits("$4", "x $4"), registers.width
    (range(4, 5), 5)
    """

    def __init__(self) -> None:
        self.width = 0
        self.classical: dict[str, range] = {}
        self._quantum: dict[str, range] = {}
        self._bits = 0

    @property
    def names(self) -> list[str] | None:
        """The names of the lines, unless they are only numbered."""
        if self._quantum.keys() <= {"q"}:
            return None
        return [
            name if len(lines) == 1 else f"{name}[{index}]"
            for name, lines in self._quantum.items()
            for index in range(len(lines))
        ]

    def declare(self, keyword: str, rest: str, text: str) -> str:
        """Take in the statement `text`, which is a keyword and the rest. Return the name."""
        match = re.fullmatch(DECLARATIONS[keyword], rest)
        if match is None:
            raise RevkitError(f"{shown(text)} is not a declaration of a register")
        name, size, quantum = match["name"], match["size"], keyword.startswith("q")
        if name in (self._quantum if quantum else self.classical):
            raise RevkitError(f"register {shown(name)} is declared twice")
        count = 1 if size is None else read_count("lines in a register", size, MAX_LINES)
        if not quantum:
            return self.add_bits(count, name)
        if self.width and not self._quantum:
            raise RevkitError(f"{shown(text)}: {_MIXED}")
        check_limit("lines", self.width + count, MAX_LINES)
        self._quantum[name], self.width = range(self.width, self.width + count), self.width + count
        return name

    def add_bits(self, count: int, name: str = "") -> str:
        """Add a classical register, and return its name, which by default is a new one."""
        name = name or fresh_names("measured", 1, self.classical)[0]
        check_limit("classical bits", self._bits + count, _MAX_BITS)
        self.classical[name], self._bits = range(self._bits, self._bits + count), self._bits + count
        return name

    def qubits(self, operand: str, text: str) -> range:
        """Return the lines of an operand of the statement `text`."""
        if not operand.startswith("$"):
            return _selected(operand, text, self._quantum, "qubit")
        if self._quantum:
            raise RevkitError(f"{shown(text)}: {_MIXED}")
        line = read_count("the number of a chip's qubit", operand[1:], MAX_LINES - 1)
        self.width = max(self.width, line + 1)
        return range(line, line + 1)

    def bits(self, operand: str, text: str) -> range:
        """Return the numbers of an operand's classical bits."""
        return _selected(operand, text, self.classical, "bit")


def _selected(operand: str, text: str, registers: dict[str, range], unit: str) -> range:
    match = re.fullmatch(_OPERAND, operand)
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
