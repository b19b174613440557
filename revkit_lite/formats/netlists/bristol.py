"""Bristol Fashion circuits, and the older Bristol format with its shorter header."""

from itertools import chain

from revkit_lite.formats.parsing.text import Source, read_count, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, make_function
from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES, check_limit

_OPERANDS = {"XOR": 2, "AND": 2, "MAND": 2, "INV": 1, "NOT": 1, "EQ": 1, "EQW": 1}  # each output


def _numbers(words: list[str]) -> list[int]:
    return [read_count("a wire or a size", word, MAX_GATES) for word in words]


def _sizes(row: str) -> list[int]:
    count, *sizes = _numbers(row.split()) or [-1]
    if count != len(sizes):
        raise RevkitError(f"{shown(row)} is not a number of values followed by the bits of each")
    return sizes


def _names(stem: str, sizes: list[int]) -> list[str]:
    return [f"{stem}{value}[{bit}]" for value, size in enumerate(sizes) for bit in range(size)]


def parse(source: Source) -> BooleanFunction:
    """Read gates in order. The inputs are the first wires, and the outputs the last."""
    rows = source.rows()
    first = next(rows, "")
    if len(counts := _numbers(first.split())) != 2:
        raise RevkitError(f"{shown(first)} is not the numbers of gates and of wires")
    second = next(rows, "")
    second_line, third = source.line, next(rows, "")
    if third[-1:].isdigit():
        outputs, source.line = _sizes(third), second_line
        inputs = _sizes(second)
    elif len(older := _numbers(second.split())) == 3:
        inputs, outputs, rows = older[:2], older[2:], chain([third] if third else [], rows)
    else:
        raise RevkitError("the header does not give the sizes of the inputs and the outputs")
    check_limit("inputs and outputs", sum(inputs) + sum(outputs), MAX_LINES)
    builder, found = GraphBuilder(sum(inputs)), 0
    wires = dict(enumerate(builder.inputs))
    for row in rows:
        found += 1
        _gate(row, counts[1], wires, builder)
    if found != counts[0]:
        raise RevkitError(f"the header declares {counts[0]} gates, but there are {found}")
    last = range(counts[1] - sum(outputs), counts[1])
    if missing := [wire for wire in last if wire not in wires]:
        raise RevkitError(f"output wire {missing[0]} is not driven")
    graph = builder.graph(wires[wire] for wire in last)
    return make_function(graph, sum(inputs), len(last), _names("x", inputs), _names("f", outputs))


def _gate(row: str, size: int, wires: dict[int, int], builder: GraphBuilder) -> None:
    *words, kind = row.upper().split()
    if kind not in _OPERANDS:
        raise RevkitError(f"unknown gate {shown(row)}; the gates are {', '.join(_OPERANDS)}")
    reads, writes, *listed = _numbers(words) if len(words) > 1 else [0, 0]
    wanted = writes * _OPERANDS[kind], reads + writes, writes if kind == "MAND" else 1
    if (reads, len(listed), writes) != wanted or (kind == "EQ" and listed[0] > 1):
        raise RevkitError(f"gate {shown(row)} has the wrong operands for its kind")
    try:
        values = listed[:1] if kind == "EQ" else [wires[wire] for wire in listed[:reads]]
    except KeyError as missing:
        raise RevkitError(f"wire {missing} is not driven before {shown(row)} reads it") from None
    for index, wire in enumerate(listed[reads:]):
        if wire >= size:
            raise RevkitError(f"{shown(row)} drives wire {wire}, but the header declares {size}")
        if reads > writes:
            wires[wire] = builder.add(kind != "XOR", values[index], values[writes + index])
        else:
            wires[wire] = values[0] ^ (kind in ("INV", "NOT"))
