"""Write classical registers and final measurements, under names that other readers accept."""

import re
import warnings
from collections.abc import Sequence

from revkit_lite.formats.parsing.names import safe_names
from revkit_lite.formats.qasm.standard import STANDARD, UNDEFINED
from revkit_lite.ir.circuit import Register

_KEYWORDS = (
    "angle array barrier bit bool box break cal case complex const continue cos creg ctrl def "
    "default defcal delay duration else end euler exp extern false float for gate if im in include "
    "input int inv let ln measure mutable negctrl opaque output pi pow pragma q qreg qubit "
    "readonly reset return sin sqrt stretch switch tan tau true u0 uint void while "
    "acos asin atan defcalgrammar durationof nop"
)
_TAKEN = {*_KEYWORDS.split(), *STANDARD, *UNDEFINED}


def identifier(name: str, prefix: str = "c_") -> str:
    """Return a name that other readers accept, with a prefix if it needs one."""
    word = re.sub(r"(?a)\W", "_", name)
    usable = word[:1].islower() and word not in _TAKEN and not word.startswith("rk_")
    return word if usable else prefix + word


def safely_named(registers: Sequence[Register]) -> list[Register]:
    """Return the registers under the names that they are written with."""
    names = safe_names([name for name, _ in registers], identifier)
    return [(name, lines) for name, (_, lines) in zip(names, registers, strict=True)]


def declarations(registers: Sequence[Register], version: int) -> list[str]:
    """Declare the registers, warning of each that needs another name."""
    rows = []
    for (name, lines), (wanted, _) in zip(safely_named(registers), registers, strict=True):
        if name != wanted:
            message = f"OpenQASM cannot name a register {wanted!r} here, so it is written as {name}"
            warnings.warn(message, stacklevel=2)
        rows.append(f"creg {name}[{len(lines)}];" if version == 2 else f"bit[{len(lines)}] {name};")
    return rows


def measure_statements(registers: Sequence[Register], version: int) -> list[str]:
    """Measure each line into its bit."""
    form = "measure q[{2}] -> {0}[{1}];" if version == 2 else "{0}[{1}] = measure q[{2}];"
    return [
        form.format(name, bit, line)
        for name, lines in safely_named(registers)
        for bit, line in enumerate(lines)
        if line is not None
    ]
