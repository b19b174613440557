"""Structural Verilog: gate primitives, continuous assignments, cells, and instances of modules."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from revkit_lite.formats.netlists.cells import CELL_NAMES, OUTPUT, cell_of
from revkit_lite.formats.netlists.hierarchy import ModulePart, check_hierarchy
from revkit_lite.formats.netlists.verilog_expressions import Scope, Wiring
from revkit_lite.formats.netlists.verilog_syntax import (
    YOSYS_ADVICE,
    Expression,
    Item,
    Module,
    VerilogParser,
)
from revkit_lite.formats.netlists.wires import GATES, Make, refuse_latch
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.limits import MAX_NESTING, check_limit


def parse(source: Source) -> BooleanFunction:
    """Read the one module that no other uses. A vector's rightmost bit comes first."""
    modules = VerilogParser(source).modules()
    name = _top_of(modules)
    check_hierarchy(source, name, partial(_parts_of, modules))
    wiring = Wiring(source)
    top = _ModuleInstance(source, modules, wiring, name, "")
    for port in modules[name].ports:
        source.line = top.scope.net(port).line or modules[name].line
        declare = wiring.netlist.add_input if top.is_input(port) else wiring.netlist.add_output
        for wire in top.scope.wires(Expression("name", text=port)):
            declare(wire)
    top.elaborate(0)
    return wiring.netlist.function(unused_may_float=True)


def _top_of(modules: dict[str, Module]) -> str:
    """A library's cells may go unused, so they count only if there is nothing else."""
    used = {item.kind for module in modules.values() for item in module.items}
    tops = [name for name in modules if name not in used]
    tops = [name for name in tops if not modules[name].is_cell] or tops
    if len(tops) != 1:
        found = ", ".join(map(shown, tops[:5])) or "none"
        raise RevkitError(f"the file must have one module that no other uses, but has {found}")
    return tops[0]


def _parts_of(modules: dict[str, Module], name: str) -> Iterator[ModulePart]:
    """Yield the least work that each item takes: a step for it, and for each bit handed over."""
    for item in modules[name].items:
        if (inner := modules.get(item.kind)) and item.kind != "assign":
            ports = [_port_of(inner, k, c[0]) for k, c in enumerate(item.connections) if c[1]]
            nets = [inner.nets[port] for port in ports if port in inner.nets]
            work = 1 + sum(1 + (net.width if net.direction == "input" else 0) for net in nets)
            yield ModulePart(item.line, 1 + item.copies * work, item.kind, item.copies)
        else:
            yield ModulePart(
                item.line, item.copies + sum(bool(value) for _, value in item.connections)
            )


def _port_of(module: Module, position: int, named: str) -> str:
    return named or "".join(module.ports[position : position + 1])


class _ModuleInstance:
    def __init__(
        self, source: Source, modules: dict[str, Module], wiring: Wiring, name: str, prefix: str
    ) -> None:
        self._source, self._modules, self._wiring = source, modules, wiring
        self._module = modules[name]
        self.scope = Scope(wiring, self._module.nets, prefix)

    def is_input(self, port: str) -> bool:
        if self.scope.net(port).direction not in ("input", "output"):
            raise RevkitError(f"port {shown(port)} is declared neither input nor output")
        return self.scope.net(port).direction == "input"

    def elaborate(self, depth: int) -> None:
        check_limit("nesting of modules", depth, MAX_NESTING)
        for item in self._module.items:
            self._source.line = item.line
            self._wiring.number()
            values = [value for _, value in item.connections if value]
            if item.kind == "assign":
                targets = self.scope.wires(values[0])
                self._wiring.connect(targets, self.scope.bits(values[1], len(targets)))
            elif item.kind in self._modules:
                self._instantiate(item, depth)
            elif item.kind in GATES and len(values) == len(item.connections) > 1:
                self._gates(item, values)
            elif item.kind in CELL_NAMES:
                self._cells(item)
            else:
                refuse_latch(item.kind)
                raise RevkitError(
                    f"{shown(item.kind)} is no gate with its operands, nor a module of this file; "
                    + YOSYS_ADVICE
                )

    def _shared_out(self, bits: list[str], width: int, copies: int) -> list[list[str]]:
        """In an array of instances, all take the same bits, or each takes its own share."""
        if len(bits) == width:
            return [bits] * copies
        if len(bits) != width * copies:
            many = f", or {width * copies} for the array of {copies}" if copies > 1 else ""
            raise RevkitError(f"an operand has {len(bits)} bits, where {width} must stand{many}")
        return [bits[k * width : (k + 1) * width] for k in range(copies)]

    def _operand(self, value: Expression, width: int, copies: int) -> list[list[str]]:
        """A lone gate takes the lowest bits of a number, such as the 32 bits of a plain 1."""
        if value.kind == "bits" and copies == 1:
            return [self.scope.bits(value, width)[:width]]
        return self._shared_out(self.scope.bits(value), width, copies)

    def _gates(self, item: Item, values: list[Expression]) -> None:
        split = -1 if item.kind in ("buf", "not") else 1
        operands = [self._operand(value, 1, item.copies) for value in values[split:]]
        for target in values[:split]:
            self._drive(target, operands, GATES[item.kind], item.copies)

    def _cells(self, item: Item) -> None:
        cell = cell_of(item.kind, item.parameters)
        named = {port: value for port, value in item.connections if value}
        if named.keys() != {*cell.inputs, OUTPUT}:
            ports = ", ".join(cell.inputs)
            raise RevkitError(f"cell {shown(item.kind)} has the ports {ports} and {OUTPUT}")
        operands = [self._operand(named[port], n, item.copies) for port, n in cell.inputs.items()]
        self._drive(named[OUTPUT], operands, cell.make, item.copies)

    def _drive(
        self, target: Expression, operands: list[list[list[str]]], make: Make, copies: int
    ) -> None:
        """Drive each copy's bit of the target from that copy's bits of each operand."""
        wires = self._shared_out(self.scope.wires(target), 1, copies)
        for (wire,), *fanins in zip(wires, *operands, strict=True):
            self._wiring.netlist.drive(wire, [bit for bits in fanins for bit in bits], make)

    def _instantiate(self, item: Item, depth: int) -> None:
        if item.parameters:
            raise RevkitError(f"a parameter is behavioural Verilog; {YOSYS_ADVICE}")
        module = self._modules[item.kind]
        prefixes = [f"{item.kind} {self._wiring.number()}/" for _ in range(item.copies)]
        inner = [
            _ModuleInstance(self._source, self._modules, self._wiring, item.kind, p)
            for p in prefixes
        ]
        for position, (named, value) in enumerate(item.connections):
            port = _port_of(module, position, named)
            if value and port not in module.ports:
                raise RevkitError(
                    f"module {shown(item.kind)} has no port {shown(named or str(position))}"
                )
            if value:
                self._connect(inner, port, value)
        for instance in inner:
            instance.elaborate(depth + 1)

    def _connect(self, inner: list[_ModuleInstance], port: str, value: Expression) -> None:
        """A lone instance's port is an assignment, which extends or cuts. An array's must fit."""
        name, width = Expression("name", text=port), inner[0].scope.net(port).width
        is_input = inner[0].is_input(port)
        lone = len(inner) == 1
        outer = (
            self.scope.bits(value, width if lone else 0) if is_input else self.scope.wires(value)
        )
        shares = [outer] if lone else self._shared_out(outer, width, len(inner))
        for instance, share in zip(inner, shares, strict=True):
            if is_input:
                self._wiring.connect(instance.scope.wires(name), share)
            else:
                self._wiring.connect(share, instance.scope.bits(name, len(share)))
