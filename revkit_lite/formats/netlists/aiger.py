"""AIGER and-inverter graphs. A binary file is turned into the ASCII kind, and back."""

import re
from collections.abc import Iterator
from functools import partial

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.formats.netlists.wires import GATES, SEQUENTIAL, Netlist, graph_to_write
from revkit_lite.formats.parsing.names import printable
from revkit_lite.formats.parsing.text import Source, checked_code, read_count, shown
from revkit_lite.ir.circuit import default_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, make_function
from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES, check_limit

_MAX_DELTA_BITS = 35  # five bytes of seven bits hold any 32-bit literal


def _header(row: str) -> tuple[int, int, int, int]:
    """Return the largest variable, and the numbers of inputs, outputs and AND gates."""
    word, *sizes = row.split() or [""]
    if word.lower() not in ("aag", "aig") or not 5 <= len(sizes) <= 9:
        raise RevkitError(f'{shown(row)} is not an AIGER header, such as "aag 3 2 0 1 1"')
    most, inputs, latches, outputs, ands, *checks = (
        read_count("a size in the header", size, MAX_GATES) for size in sizes
    )
    check_limit("inputs and outputs", inputs + outputs, MAX_LINES)
    if latches:
        raise RevkitError(f"the header declares {latches} latch(es), {SEQUENTIAL}")
    if any(checks):
        raise RevkitError("the header declares properties to check, which are not outputs")
    return most, inputs, outputs, ands


def as_ascii(data: bytes) -> bytes:
    """Spell out the gates of a binary file. Its symbols are text already."""
    if not data.startswith(b"aig "):
        return _with_plain_comment(data) if data.startswith(b"aag ") else data
    head, _, data = data.partition(b"\n")
    _, inputs, outputs, ands = _header(head.decode("latin-1"))
    *listed, data = data.split(b"\n", outputs)
    stream = iter(data)
    rows = [f"{2 * variable}" for variable in range(1, inputs + 1)]
    gates = []
    for variable in range(inputs + 1, inputs + ands + 1):
        first = 2 * variable - _delta(stream, variable - inputs)
        second = first - _delta(stream, variable - inputs)
        if second < 0 or first >= 2 * variable:
            raise RevkitError(
                f"AND gate {variable - inputs} reads no earlier literal; a binary file is damaged "
                "by saving it as text"
            )
        gates.append(f"{2 * variable} {first} {second}".encode())
    rest = _with_plain_comment(bytes(stream))
    return b"\n".join([b"aag" + head[3:], *map(str.encode, rows), *listed, *gates, rest])


def _with_plain_comment(data: bytes) -> bytes:
    """ABC keeps binary records in the comment section, which start right after its "c"."""
    if not (start := re.search(rb"(?m)^c(?![0-9])", data)):
        return data
    comment = data[start.end() :].replace(b"\0", b" ")
    return data[: start.end()] + (b"" if comment[:1] in b"\r\n" else b"\n") + comment


def _delta(stream: Iterator[int], gate: int) -> int:
    value = 0
    for shift, byte in zip(range(0, _MAX_DELTA_BITS, 7), stream, strict=False):
        value |= (byte & 127) << shift
        if byte < 128:
            return value
    raise RevkitError(f"the file ends, or is damaged, in AND gate {gate}")


def as_binary(text: str) -> bytes:
    """Pack a file that `render` wrote."""
    rows = text.split("\n")
    _, inputs, outputs, ands = _header(rows[0])
    start = 1 + inputs + outputs
    data = bytearray("\n".join(["aig" + rows[0][3:], *rows[1 + inputs : start], ""]).encode())
    for row in rows[start : start + ands]:
        result, first, second = map(int, row.split())
        for delta in (result - first, first - second):
            while delta >> 7:
                data.append(delta & 127 | 128)
                delta >>= 7
            data.append(delta)
    return bytes(data) + "\n".join(rows[start + ands :]).encode()


def parse(source: Source) -> BooleanFunction:
    """Read an ASCII file, whose gates may come in any order."""
    rows = _rows(source)
    head = next(rows, "")
    most, inputs, outputs, ands = _header(head)
    if head.lower().startswith("aig"):
        raise RevkitError("a binary AIGER file must be given as bytes, exactly as it was written")
    netlist = Netlist(source)

    def literals(count: int, defines: bool) -> list[int]:
        row = next(rows, None)
        if row is None:
            raise RevkitError("the file ends before all that its header declares")
        found = [read_count("a literal", word, 4 * MAX_GATES) for word in row.split()]
        if len(found) != count or node_of(max(found)) > most:
            raise RevkitError(f"{shown(row)} is not {count} literal(s) up to {2 * most + 1}")
        if defines and (found[0] & 1 or not found[0]):
            raise RevkitError(f"{shown(row)} defines a literal that is negated or constant")
        return found

    netlist.drive("0", (), lambda *_: FALSE)
    for _ in range(inputs):
        netlist.add_input(str(*literals(1, True)))
    for output in range(outputs):
        (literal,) = literals(1, False)
        netlist.drive(f"output {output}", [str(literal & ~1)], _OUTPUTS[is_negated(literal)])
        netlist.add_output(f"output {output}")
    for _ in range(ands):
        result, a, b = literals(3, True)
        netlist.drive(str(result), (str(a & ~1), str(b & ~1)), _ANDS[a & 1][b & 1])
    names = {"i": list(default_names(inputs)), "o": list(default_names(outputs, "f"))}
    for row in rows:
        if row.lower() == "c":
            break
        match = re.fullmatch(r"([io])([0-9]{1,9})\s+(.*)", checked_code(row))
        if not match or int(match[2]) >= len(names[match[1]]):
            raise RevkitError(f"{shown(row)} is not the symbol of an input or an output")
        names[match[1]][int(match[2])] = match[3]
    return make_function(netlist.graph(), inputs, outputs, names["i"], names["o"])


def _signed_and(left: int, right: int, builder: GraphBuilder, literals: list[int]) -> int:
    return builder.and_(literals[0] ^ left, literals[1] ^ right)


_ANDS = [[partial(_signed_and, left, right) for right in (0, 1)] for left in (0, 1)]
_OUTPUTS = GATES["buf"], GATES["not"]


def _rows(source: Source) -> Iterator[str]:
    """A symbol may hold `#`, so only blank rows are passed over."""
    for number, row in enumerate(source.text.split("\n"), 1):
        if row.strip():
            source.line = number
            yield row.strip()


def render(function: BooleanFunction) -> str:
    """Write an ASCII file, with three AND gates for each XOR. It ends in the comment section."""
    graph = graph_to_write(function)
    builder = GraphBuilder(graph.inputs)

    def of_ands(is_and: bool, a: int, b: int) -> int:
        both = builder.and_(a, b)
        return both if is_and else builder.and_(both ^ 1, builder.or_(a, b))

    plain = builder.graph(graph.copied(builder.inputs, of_ands))
    rows = [f"aag {len(plain.nodes) - 1} {plain.inputs} 0 {len(plain.outputs)} {plain.ands}"]
    rows += map(str, [*builder.inputs, *plain.outputs])
    rows += ["{0} {3} {2}".format(2 * node, *plain.nodes[node]) for node in plain.inner]
    for kind, names in (("i", function.input_names), ("o", function.output_names)):
        rows += [f"{kind}{k} {printable(name).strip() or '_'}" for k, name in enumerate(names)]
    return "\n".join([*rows, "c\n"])
