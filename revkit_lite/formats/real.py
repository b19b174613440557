"""RevLib's `.real` circuits, versions 1.0 and 2.0."""

from collections.abc import Iterator

from revkit_lite.formats.mnemonics import parse_gate, spell_gate
from revkit_lite.formats.parsing import macros
from revkit_lite.formats.parsing.macros import Macro, MacroCall
from revkit_lite.formats.parsing.names import Lines, quoted_label, safe_names, safe_word
from revkit_lite.formats.parsing.text import Source, rows_before, shown
from revkit_lite.formats.revlib_header import Header
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.gate import Gate, peres, peres_inverse
from revkit_lite.ir.limits import MAX_NESTING, check_limit
from revkit_lite.ir.steps import steps_of

# Files spell these two out in a .define block. If it says the usual thing, they stay one gate.
_PREDEFINED = {"p": peres(0, 1, 2), "pi": peres_inverse(0, 1, 2)}


def parse(source: Source) -> Circuit:
    """Read a circuit, flattening its definitions and modules."""
    rows = source.rows()
    empty, items = _RealReader(source, rows).block()
    for row in rows:
        raise RevkitError(f"{shown(row)} stands after .end")
    return empty.with_gates(macros.flatten(items))


class _RealReader:
    def __init__(self, source: Source, rows: Iterator[str]) -> None:
        self._source, self._rows = source, rows
        self._macros: dict[str, Macro] = {}
        self._open: list[str] = []

    def block(self) -> tuple[Circuit, list[Gate | MacroCall]]:
        """Read a header and its gates: the whole file, or a module."""
        header = Header(self._source)
        for row in rows_before(".begin", self._rows):
            directive, *words = row.split()
            if directive.lower() in (".define", ".module"):
                self._definition(directive.lower(), words)
            else:
                header.take(row)
        begin, lines = self._source.line, header.lines()
        width = len(lines.names)
        empty = Circuit(
            width,
            names=lines.names,
            input_labels=header.labels(".inputs", width),
            output_labels=header.labels(".outputs", width),
            constants=[
                None if mark == "-" else int(mark)
                for mark in header.marks(".constants", width, "01-")
            ],
            garbage=[mark == "1" for mark in header.marks(".garbage", width, "01-")],
            buses=header.buses(lines),
        )
        self._source.line = begin
        return empty, self._body(lines, ".end")

    def _definition(self, directive: str, words: list[str]) -> None:
        if not words:
            raise RevkitError(f"{directive} needs a name")
        name, *rest = words
        if name in self._macros or name in self._open:
            raise RevkitError(f"{shown(name)} is defined twice")
        if directive == ".module" and rest:
            raise RevkitError(
                f"module {shown(name)} is in another file, {shown(' '.join(rest))}, and other "
                "files are never opened; paste its text after this row and delete the file name"
            )
        self._open.append(name)
        check_limit("nesting of definitions", len(self._open), MAX_NESTING)
        if directive == ".module":
            empty, body = self.block()
            arity = empty.num_lines
        else:
            arity, body = len(rest), self._body(Lines(rest, directive, "-{}"), ".enddefine")
        self._open.pop()
        macro, usual = macros.define(arity, body), _PREDEFINED.get(name.lower())
        if usual and arity == 3 and macro.size == 2:
            same = steps_of(macros.flatten(body)) == steps_of([usual])
            macro = macros.define(3, [usual]) if same else macro
        self._macros[name] = macro

    def _body(self, lines: Lines, end: str) -> list[Gate | MacroCall]:
        items: list[Gate | MacroCall] = []
        known: dict[str, Gate | MacroCall] = {}
        expansion = 0
        for row in self._rows:
            item = known.get(row)
            if item is None:
                word, *operands = row.split()
                if row.lower() == end:
                    return items
                if end == ".enddefine" and word.lower() in (".cost", ".description"):
                    continue
                item = known[row] = self._item(word, operands, lines, row)
            if isinstance(item, MacroCall):
                expansion += macros.size_of(item)
                macros.check_expansion(expansion)
            items.append(item)
        raise RevkitError(f"the file ends with no {end}; it may be cut short")

    def _item(self, word: str, operands: list[str], lines: Lines, row: str) -> Gate | MacroCall:
        if word in self._open:
            raise LimitError(
                f"definition {shown(word)} calls itself, so it is past the limit of "
                f"{MAX_NESTING} on nesting"
            )
        macro = self._macros.get(word) or self._macros.get(word.removesuffix(str(len(operands))))
        if macro is None:
            return parse_gate(word, operands, lines, row)
        extra = len(operands) - macro.arity
        if extra < 0:
            raise RevkitError(f"gate {shown(row)} needs at least {macro.arity} operands")
        signed = lines.operands(operands, row, macro.arity)
        return MacroCall(macro, tuple(signed[extra:]), tuple(signed[:extra]))


def render(circuit: Circuit) -> str:
    """Write a circuit."""
    names = safe_names(circuit.names)
    rows = [
        ".version 2.0",
        f".numvars {circuit.num_lines}",
        " ".join([".variables", *names]),
        " ".join([".inputs", *map(quoted_label, circuit.input_labels)]),
        " ".join([".outputs", *map(quoted_label, circuit.output_labels)]),
        ".constants "
        + "".join("-" if value is None else str(value) for value in circuit.constants),
        ".garbage " + "".join("-1"[mark] for mark in circuit.garbage),
    ]
    for kind, name, lines, initial in circuit.buses:
        words = [names[line] for line in dict.fromkeys(lines)]
        if (
            kind == "state"
            and initial is not None
            and initial < 10**18
            and str(initial) not in names
        ):
            words.append(str(initial))
        rows.append(" ".join([f".{kind}", safe_word(name), *words]))
    rows += [".begin", *(spell_gate(gate, names, "-{}", " ") for gate in circuit.gates), ".end\n"]
    return "\n".join(rows)
