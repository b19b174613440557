"""Write a routine as OpenQASM, with a register for each parameter and a gate for each block."""

from collections.abc import Iterator, Sequence

from revkit_lite.formats.parsing.names import safe_names
from revkit_lite.formats.qasm.measurements import identifier
from revkit_lite.ir.blocks import is_deferred
from revkit_lite.ir.definitions import Definition, definition_of, register_sizes
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.routine import Routine

_HEADS = {
    "qasm": 'OPENQASM 2.0;\ninclude "qelib1.inc";\n',
    "qasm3": 'OPENQASM 3.0;\ninclude "stdgates.inc";\n',
}
_DECLARATIONS = {"qasm": "qreg {0}[{1}];\n", "qasm3": "qubit[{1}] {0};\n"}
_SPELT = {"ccz": "h {2}; ccx {0},{1},{2}; h {2};", "neg": "x {0}; z {0}; x {0}; z {0};"}


def head_of(routine: Routine, format: str) -> str:
    """Return the rows that declare a routine's registers."""
    return _HEADS[format] + "".join(_DECLARATIONS[format].format(*x) for x in _registers(routine))


def body_of(routine: Routine) -> Iterator[str]:
    """Yield the definitions, each once, and then the calls.

    >>> from revkit_lite import compile_function
    >>> options = {"form": "in_place", "ancillas": 0}
    >>> add = compile_function(lambda a, b: (a, (a + b) % 2**32), [32, 32], **options)
    >>> [text.split()[:2][-1][:9] for text in body_of(add)]
    ['add_32', 'a[0],a[1]']
    """
    whole, registers = definition_of(routine), _registers(routine)
    if is_deferred(whole.block):
        advice = "each table needs a definition of its own, but kmx is written as a stream"
        check_limit("gates of a routine in OpenQASM", whole.block.tally.gates, MAX_GATES, advice)
    names: dict[Definition, str] = {}
    definitions: list[str] = []

    def rows(definition: Definition, qubits: Sequence[str]) -> Iterator[str]:
        for what, lines in definition.body():
            operands = [qubits[line] for line in lines]
            if isinstance(what, str) and what in _SPELT:
                yield _SPELT[what].format(*operands or qubits[:1]) + "\n"
            else:
                yield f"{what if isinstance(what, str) else defined(what)} {','.join(operands)};\n"

    def defined(definition: Definition) -> str:
        if definition not in names:
            qubits = [f"{formal}{line}" for line in range(definition.block.width)]
            body = "".join(f"  {row}" for row in rows(definition, qubits))
            name = identifier(definition.name, "block_")
            while name in dict(registers):
                name += "_"
            names[definition] = name
            definitions.append(f"gate {name} {','.join(qubits)} {{\n{body}}}\n")
        return names[definition]

    formal = "q"
    while any(name.removeprefix(formal).isdigit() for name, _ in registers):
        formal += "q"
    calls = list(rows(whole, [f"{name}[{k}]" for name, size in registers for k in range(size)]))
    yield from definitions + calls


def _registers(routine: Routine) -> list[tuple[str, int]]:
    names, sizes = zip(*register_sizes(routine), strict=True)
    return list(zip(safe_names(names, lambda name: identifier(name, "q_")), sizes, strict=True))
