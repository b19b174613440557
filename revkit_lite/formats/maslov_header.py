"""The `.v`, `.i`, `.o` header and BEGIN ... END body that `.tfc` and `.qc` files share."""

from collections.abc import Iterator, Sequence

from revkit_lite.formats.names import Lines
from revkit_lite.formats.text import Source, shown
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError

_DIRECTIVES = (".v", ".i", ".o", ".il", ".ol", ".c")


def words_of(row: str) -> list[str]:
    """Split a row at spaces and commas."""
    return row.replace(",", " ").split()


def read_header(source: Source, rows: Iterator[str]) -> tuple[Circuit, Lines]:
    """Read up to BEGIN, and return the circuit without its gates."""
    found: dict[str, tuple[int, list[str]]] = {}
    for row in rows:
        if row.lower() == "begin":
            break
        directive, *words = words_of(row) or [row]
        directive = directive.lower()
        if directive == "begin":
            raise RevkitError(f"{shown(row)} starts a subcircuit, and those are not supported")
        if directive not in _DIRECTIVES:
            raise RevkitError(f"{shown(row)} stands before BEGIN, and is no known directive")
        if directive in found:
            raise RevkitError(f"{directive} was already given on line {found[directive][0]}")
        found[directive] = source.line, words
    else:
        raise RevkitError("the file ends with no BEGIN")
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
    ), lines


def body_rows(rows: Iterator[str]) -> Iterator[str]:
    """Yield the rows up to END, which must be the last."""
    for row in rows:
        if row.lower() == "end":
            break
        yield row
    else:
        raise RevkitError("the file ends with no END; it may be cut short")
    for row in rows:
        raise RevkitError(f"{shown(row)} stands after END")


def header_rows(
    names: Sequence[str], inputs: Sequence[bool], garbage: Sequence[bool], separator: str
) -> list[str]:
    """Write `.v`, `.i` and `.o`."""
    lists = {
        ".v": names,
        ".i": [name for name, free in zip(names, inputs, strict=True) if free],
        ".o": [name for name, mark in zip(names, garbage, strict=True) if not mark],
    }
    return [f"{directive} {separator.join(words)}".rstrip() for directive, words in lists.items()]
