"""Named wires that are driven in any order, and the checks that all netlist readers share."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from revkit_lite.algebra.tables import full_table
from revkit_lite.constructions.expansions import expanded, expanded_table
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import (
    BooleanFunction,
    cover_of,
    domain_of,
    graph_of,
    make_function,
    table_of,
)
from revkit_lite.ir.graph import Cut, Graph, GraphBuilder
from revkit_lite.ir.graph_forms import cover_graph
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES, check_limit

Make = Callable[[GraphBuilder, list[int]], int]  # a wire's literal, from those of its fan-ins

SEQUENTIAL = "which holds state; only combinational logic can be read"
MAX_TABLE_INPUTS = 6  # as far as the minimizer knows small functions


def refuse_latch(name: str) -> None:
    """Raise if an unknown gate or cell is named like a flip-flop or a latch."""
    if any(word in name.lower() for word in ("dff", "latch")):
        raise RevkitError(f"{shown(name)} is a latch, {SEQUENTIAL}")


def table_literal(builder: GraphBuilder, table: int, leaves: list[int]) -> int:
    """Add a table of up to `MAX_TABLE_INPUTS`, and note it as a hint for synthesis."""
    (root,) = builder.embed(expanded_table(table, len(leaves)), leaves)
    builder.cuts += [Cut(root, tuple(leaves), table)] if len(leaves) > 2 else []
    return root


def _gate(join: Make, negated: bool, builder: GraphBuilder, literals: list[int]) -> int:
    return join(builder, literals) ^ negated


GATES: dict[str, Make] = {
    name: partial(_gate, join, negated)
    for names, join in (
        (("and", "nand"), GraphBuilder.all_of),
        (("or", "nor"), GraphBuilder.any_of),
        (("xor", "xnor"), GraphBuilder.parity),
        (("buf", "not"), GraphBuilder.parity),
    )
    for name, negated in zip(names, (False, True), strict=True)
}


class _Driver(NamedTuple):
    fanins: Sequence[str]
    make: Make
    line: int


class Netlist:
    """Collects ports and drivers, each at the line that `source` has reached."""

    def __init__(self, source: Source) -> None:
        self.inputs: dict[str, int] = {}  # each with its line
        self.outputs: list[tuple[str, int]] = []
        self._source = source
        self._drivers: dict[str, _Driver] = {}

    def _check_undriven(self, wire: str) -> None:
        if wire in self.inputs:
            raise RevkitError(
                f"wire {shown(wire)} is already an input, on line {self.inputs[wire]}"
            )
        if wire in self._drivers:
            line = self._drivers[wire].line
            raise RevkitError(f"wire {shown(wire)} is already driven on line {line}")

    def is_driven(self, wire: str) -> bool:
        """Tell whether a wire has a value yet."""
        return wire in self.inputs or wire in self._drivers

    def add_input(self, wire: str) -> None:
        """Declare the next input."""
        self._check_undriven(wire)
        check_limit("inputs", len(self.inputs) + 1, MAX_LINES)
        self.inputs[wire] = self._source.line

    def add_output(self, wire: str) -> None:
        """Declare the next output."""
        self.outputs.append((wire, self._source.line))

    def drive(self, wire: str, fanins: Sequence[str], make: Make) -> None:
        """Say how a wire follows from others, which may be driven later."""
        self._check_undriven(wire)
        check_limit("wires", len(self._drivers) + 1, MAX_GATES)
        self._drivers[wire] = _Driver(fanins, make, self._source.line)

    def graph(self, unused_may_float: bool = False) -> Graph:
        """Return the logic, or name a wire that is undriven or lies on a cycle."""
        builder, source = GraphBuilder(len(self.inputs)), self._source
        literals = dict(zip(self.inputs, builder.inputs, strict=True))
        rest = [] if unused_may_float else [(w, d.line) for w, d in self._drivers.items()]
        entered: set[str] = set()
        for root in self.outputs + rest:
            stack = [root]
            while stack:
                wire, source.line = stack[-1]
                if wire in literals:
                    stack.pop()
                    continue
                if wire not in self._drivers:
                    raise RevkitError(f"wire {shown(wire)} is not driven")
                fanins, make, source.line = self._drivers[wire]
                missing = [(fanin, source.line) for fanin in fanins if fanin not in literals]
                if not missing:
                    literals[wire] = make(builder, [literals[fanin] for fanin in fanins])
                elif wire in entered:
                    raise RevkitError(f"wire {shown(wire)} lies on a cycle")
                entered.add(wire)
                stack += missing[::-1]
        source.line = 0
        return builder.graph(literals[wire] for wire, _ in self.outputs)

    def function(self, unused_may_float: bool = False) -> BooleanFunction:
        """Return the logic, with the wires' names on its ports."""
        graph, names = self.graph(unused_may_float), [wire for wire, _ in self.outputs]
        return make_function(graph, graph.inputs, len(names), list(self.inputs), names)


def graph_to_write(function: BooleanFunction, what: str = "a netlist") -> Graph:
    """Return any function as a graph, with a warning if that loses its don't-cares."""
    inputs, outputs = function.num_inputs, function.num_outputs
    if graph := graph_of(function):
        if not (domain := domain_of(function)):
            return graph
        builder, complete = GraphBuilder(inputs), False
        (inside,) = builder.embed(domain, builder.inputs)
        graph = builder.graph(builder.and_(x, inside) for x in builder.embed(graph, builder.inputs))
    elif (cover := cover_of(function)) and not any(free for *_, free in cover.rows):
        graph, complete = cover_graph(cover, inputs, outputs), cover.type not in ("fr", "fdr")
    elif cover:
        free_rows = tuple((care, ones, free, 0, 0) for care, ones, _, _, free in cover.rows)
        builder = GraphBuilder(inputs)
        on, free = (
            builder.embed(cover_graph(each, inputs, outputs), builder.inputs)
            for each in (cover, Cover("f", free_rows))
        )
        graph = builder.graph(builder.and_(a, b ^ 1) for a, b in zip(on, free, strict=True))
        complete = False
    else:
        builder, table = GraphBuilder(inputs), table_of(function)
        graph = builder.graph(expanded(builder, table.on, builder.inputs))
        complete = set(table.care) == {full_table(inputs)}
    if not complete:
        warnings.warn(f"{what} cannot hold don't-cares, so they are written as 0", stacklevel=2)
    return graph
