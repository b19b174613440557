"""The `.v`, `.i`, `.o` header and BEGIN ... END body that `.tfc` and `.qc` files share."""

from collections.abc import Iterator, Sequence

from revkit_lite.formats.parsing.names import Lines
from revkit_lite.formats.parsing.text import Source, rows_before, shown
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError

_DIRECTIVES = (".v", ".i", ".o", ".il", ".ol", ".c")
# The kind and name of the buses that keep the order of `.i` and `.o`, where it is not that of `.v`.
_INPUT_ORDER, _OUTPUT_ORDER = ("inputbus", "inputs"), ("outputbus", "outputs")


def words_of(row: str) -> list[str]:
    """Split a row at spaces and commas."""
    return row.replace(",", " ").split()


def read_header(source: Source, rows: Iterator[str]) -> tuple[Circuit, Lines]:
    """Read up to BEGIN, and return the circuit without its gates."""
    found: dict[str, tuple[int, list[str]]] = {}
    by_commas: dict[str, list[str]] = {}
    for row in rows_before("BEGIN", rows):
        directive, *words = words_of(row) or [row]
        directive = directive.lower()
        if directive == "begin":
            raise RevkitError(f"{shown(row)} starts a subcircuit, and those are not supported")
        if directive not in _DIRECTIVES:
            raise RevkitError(f"{shown(row)} stands before BEGIN, and is no known directive")
        if directive in found:
            raise RevkitError(f"{directive} was already given on line {found[directive][0]}")
        found[directive] = source.line, words
        by_commas[directive] = [label.strip() for label in row[len(directive) :].split(",")]
    if ".v" not in found:
        raise RevkitError("no .v before BEGIN")
    begin = source.line
    source.line, names = found[".v"]
    lines, every = Lines(names, ".v", "{}'"), range(len(names))

    def listed(directive: str) -> Sequence[int]:
        source.line, words = found.get(directive, (begin, names))
        return lines.operands(words, directive)

    def values(directive: str, owners: Sequence[int]) -> dict[int, str]:
        if directive not in found:
            return {}
        source.line, words = found[directive]
        if len(by_commas[directive]) == len(owners) and all(by_commas[directive]):
            words = by_commas[directive]  # a label may hold spaces
        if len(words) != len(owners):
            raise RevkitError(f"{directive} has {len(words)} entries for {len(owners)} lines")
        return dict(zip(owners, words, strict=True))

    inputs, outputs = listed(".i"), listed(".o")
    input_labels, output_labels = values(".il", inputs), values(".ol", outputs)
    constants = dict.fromkeys(sorted(set(every) - set(inputs)), 0)
    for line, word in values(".c", list(constants)).items():
        if word not in ("0", "1"):
            raise RevkitError(f".c has {shown(word)}, which is not 0 or 1")
        constants[line] = int(word)
    source.line, kept = begin, set(outputs)
    return Circuit(
        len(names),
        names=names,
        input_labels=[
            input_labels.get(line, str(constants.get(line, names[line]))) for line in every
        ],
        output_labels=[
            output_labels.get(line, names[line] if line in kept else "g") for line in every
        ],
        constants=[constants.get(line) for line in every],
        garbage=[line not in kept for line in every],
        buses=[
            (*bus, tuple(order), None)
            for bus, order in ((_INPUT_ORDER, inputs), (_OUTPUT_ORDER, outputs))
            if list(order) != sorted(order)
        ],
    ), lines


def _ordered(circuit: Circuit, bus: tuple[str, str], listed: Sequence[bool]) -> list[int]:
    first = [
        line for kind, name, lines, _ in circuit.buses if (kind, name) == bus for line in lines
    ]
    return [line for line in dict.fromkeys([*first, *range(circuit.num_lines)]) if listed[line]]


def output_lines(circuit: Circuit) -> list[int]:
    """Return the lines of `.o`, in order."""
    return _ordered(circuit, _OUTPUT_ORDER, [not mark for mark in circuit.garbage])


def header_rows(
    circuit: Circuit, names: Sequence[str], inputs: Sequence[bool], separator: str
) -> list[str]:
    """Write `.v`, `.i` and `.o`."""
    lists = {
        ".v": names,
        ".i": [names[line] for line in _ordered(circuit, _INPUT_ORDER, inputs)],
        ".o": [names[line] for line in output_lines(circuit)],
    }
    return [f"{directive} {separator.join(words)}".rstrip() for directive, words in lists.items()]
