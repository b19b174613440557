"""Structural Verilog: gate primitives, continuous assignments, and instances of the file's modules.

Every expression is split into one wire a bit, by Verilog's rules for widths.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from revkit_lite.formats.macros import check_expansion
from revkit_lite.formats.netlists.verilog_syntax import (
    YOSYS_ADVICE,
    Expression,
    Item,
    Module,
    Net,
    Parser,
)
from revkit_lite.formats.netlists.wires import GATES, SEQUENTIAL, Make, Netlist
from revkit_lite.formats.text import Source, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.ir.limits import MAX_LINES, MAX_NESTING, check_limit

# No name in a file holds a space, so these and the wires inside expressions clash with none.
_CONSTANTS = {"0": "constant 0", "1": "constant 1"}
_ZERO = _CONSTANTS["0"]
_GATE_OF = {
    "&": "and",
    "|": "or",
    "^": "xor",
    "~&": "nand",
    "~|": "nor",
    "~^": "xnor",
    "^~": "xnor",
}
_GATE_OF |= {"&&": "and", "||": "or", "!": "nor", "==": "nor", "!=": "or"}
_ONE_BIT = ("&&", "||", "==", "!=", "!")


def _mux(builder: GraphBuilder, literals: list[int]) -> int:
    return builder.mux(*literals)


# Yosys's own cells, as `write_verilog -noexpr` leaves them: each one's inputs, and its logic.
_CELLS: dict[str, tuple[str, Make]] = {
    **{
        f"$_{name.upper()}_": ("A" if name in ("buf", "not") else "AB", GATES[name])
        for name in GATES
    },
    "$_MUX_": ("SBA", _mux),
    "$_NMUX_": ("SBA", lambda builder, literals: _mux(builder, literals) ^ 1),
    "$_ANDNOT_": ("AB", lambda builder, literals: builder.and_(literals[0], literals[1] ^ 1)),
    "$_ORNOT_": ("AB", lambda builder, literals: builder.or_(literals[0], literals[1] ^ 1)),
}


def parse(source: Source) -> BooleanFunction:
    """Read the one module that no other uses. A vector's rightmost bit comes first."""
    modules = Parser(source).modules()
    used = {item.kind for module in modules.values() for item in module.items}
    tops = [name for name in modules if name not in used]
    if len(tops) != 1:
        found = ", ".join(map(shown, tops[:5])) or "none"
        raise RevkitError(f"the file must have one module that no other uses, but has {found}")
    design = _Design(source, modules)
    top = _Instance(design, modules[tops[0]], "")
    for port in modules[tops[0]].ports:
        declare = design.netlist.add_input if top.is_input(port) else design.netlist.add_output
        source.line = modules[tops[0]].nets[port].line
        for wire in top.wires(Expression("name", text=port)):
            declare(wire)
    top.elaborate(0)
    return design.netlist.function(unused_may_float=True)


class _Design:
    def __init__(self, source: Source, modules: dict[str, Module]) -> None:
        self.source, self.modules, self.netlist = source, modules, Netlist(source)
        self._numbers = count(-len(source.text))  # only what the text does not spell is limited
        self.netlist.drive(_CONSTANTS["0"], (), GATES["or"])
        self.netlist.drive(_CONSTANTS["1"], (), GATES["and"])

    def number(self) -> int:
        check_expansion(number := next(self._numbers))
        return number

    def wire(self, make: Make, fanins: Sequence[str]) -> str:
        self.netlist.drive(wire := f"expression {self.number()}", fanins, make)
        return wire

    def connect(self, targets: Sequence[str], values: Sequence[str]) -> None:
        for target, value in zip(targets, [*values, *[_ZERO] * len(targets)], strict=False):
            self.number()
            self.netlist.drive(target, [value], GATES["buf"])


class _Instance:
    def __init__(self, design: _Design, module: Module, prefix: str) -> None:
        self._design, self._module, self._prefix = design, module, prefix

    def _net(self, name: str) -> Net:
        return self._module.nets.get(name) or Net(0)  # an undeclared name is a wire of one bit

    def is_input(self, port: str) -> bool:
        if self._net(port).direction not in ("input", "output"):
            raise RevkitError(f"port {shown(port)} is declared neither input nor output")
        return self._net(port).direction == "input"

    def wires(self, target: Expression) -> list[str]:
        """Return the wires that a name, a select or a concatenation of those stands for."""
        if target.kind == "{":
            return [wire for part in target.operands[::-1] for wire in self.wires(part)]
        if target.kind not in ("name", "["):
            raise RevkitError("only wires can be driven, not an expression")
        name, declared = self._prefix + target.text, self._net(target.text).span
        if declared is None and target.kind == "name":
            return [name]
        left, right = target.span if target.kind == "[" or not declared else declared
        if not declared or min(left, right) < min(declared) or max(left, right) > max(declared):
            raise RevkitError(f"{shown(target.text)} has no bits [{left}:{right}]")
        step = 1 if left >= right else -1
        # A scalar may have an escaped name that looks like a bit of a vector.
        marks = (" " * (f"{target.text}[{i}]" in self._module.nets) for i in count(right, step))
        return [f"{name}{next(marks)}[{index}]" for index in range(right, left + step, step)]

    def elaborate(self, depth: int) -> None:
        check_limit("nesting of modules", depth, MAX_NESTING)
        for item in self._module.items:
            self._design.source.line = item.line
            self._design.number()
            values = [value for _, value in item.connections if value]
            if item.kind == "assign":
                self._assign(self.wires(values[0]), values[1])
            elif item.kind in self._design.modules:
                self._instantiate(item, depth)
            elif item.kind in GATES and len(values) == len(item.connections) > 1:
                split = -1 if item.kind in ("buf", "not") else 1
                self._gate(GATES[item.kind], values[:split], values[split:])
            elif item.kind in _CELLS:
                ports, named = _CELLS[item.kind][0], {p: v for p, v in item.connections if v}
                if named.keys() != {*ports, "Y"}:
                    raise RevkitError(f"cell {shown(item.kind)} has the ports {ports} and Y")
                self._gate(_CELLS[item.kind][1], [named["Y"]], [named[port] for port in ports])
            elif any(word in item.kind.lower() for word in ("dff", "latch")):
                raise RevkitError(f"{shown(item.kind)} is a latch, {SEQUENTIAL}")
            else:
                raise RevkitError(
                    f"{shown(item.kind)} is no gate with its operands, nor a module of this file; "
                    + YOSYS_ADVICE
                )

    def _gate(
        self, make: Make, targets: Sequence[Expression], sources: Sequence[Expression]
    ) -> None:
        if any(self._width(each) > 1 and "bits" not in each.kind for each in (*targets, *sources)):
            raise RevkitError("a gate's operands must be single bits")
        fanins = [self._bits(source, 1)[0] for source in sources]
        for target in targets:
            self._design.netlist.drive(self.wires(target)[0], fanins, make)

    def _assign(self, targets: Sequence[str], value: Expression) -> None:
        self._design.connect(targets, self._bits(value, len(targets)))

    def _instantiate(self, item: Item, depth: int) -> None:
        module = self._design.modules[item.kind]
        inner = _Instance(self._design, module, f"{item.kind} {self._design.number()}/")
        for position, (named, value) in enumerate(item.connections):
            port = named or "".join(module.ports[position : position + 1])
            if value and port not in module.ports:
                raise RevkitError(
                    f"module {shown(item.kind)} has no port {shown(named or str(position))}"
                )
            if value and inner.is_input(port):
                self._assign(inner.wires(Expression("name", text=port)), value)
            elif value:
                wires = inner._bits(Expression("name", text=port), self._width(value))
                self._design.connect(self.wires(value), wires)
        inner.elaborate(depth + 1)

    def _width(self, value: Expression) -> int:
        kind, parts = value.kind, value.operands
        self._design.number()
        if "bits" in kind:
            return len(value.text)
        if kind in ("name", "["):
            left, right = value.span if kind == "[" else self._net(value.text).span or (0, 0)
            return abs(left - right) + 1
        if kind == "{":
            check_limit("bits of a vector", total := sum(map(self._width, parts)), MAX_LINES)
            return total
        if kind in _ONE_BIT or (len(parts) == 1 and kind != "~"):
            return 1
        sized = (
            parts[:1]
            if kind in ("<<", ">>")
            else (*parts[1::2], parts[-1])
            if kind == "?"
            else parts
        )
        return max(map(self._width, sized))

    def _truth(self, value: Expression) -> str:
        return self._design.wire(GATES["or"], self._bits(value, 0))

    def _bits(self, value: Expression, context: int) -> list[str]:
        """Return an expression's wires, lowest first, and at least `context` of them."""
        width = max(context, self._width(value))
        own = self._own_bits(value, width)
        signed = value.kind == "signed bits" or (
            value.kind == "name" and self._net(value.text).signed
        )
        if signed and len(own) < width and own[-1] != _ZERO:
            raise RevkitError(f"extending a signed value is behavioural Verilog; {YOSYS_ADVICE}")
        return own + [_ZERO] * (width - len(own))

    def _own_bits(self, value: Expression, width: int) -> list[str]:
        kind, parts, wire = value.kind, value.operands, self._design.wire
        if "bits" in kind:
            unknown = "an x or z bit"  # which nothing drives
            return [_CONSTANTS.get(bit, unknown) for bit in reversed(value.text)]
        if kind in ("name", "["):
            return self.wires(value)
        if kind == "{":
            return [bit for part in parts[::-1] for bit in self._bits(part, 0)]
        if kind == "~":
            return [wire(GATES["not"], [bit]) for bit in self._bits(parts[0], width)]
        if kind == "?":
            bits = self._bits(parts[-1], width)
            for test, one in zip(parts[-3::-2], parts[-2::-2], strict=True):
                select, pairs = self._truth(test), zip(self._bits(one, width), bits, strict=True)
                bits = [wire(_mux, [select, *pair]) for pair in pairs]
            return bits
        if kind in ("<<", ">>"):
            return self._shifted(self._bits(parts[0], width), self._bits(parts[1], 0), kind == "<<")
        gate = GATES[_GATE_OF[kind]]
        if len(parts) == 1:
            return [wire(gate, self._bits(parts[0], 0))]
        if kind in ("&&", "||"):
            return [wire(gate, list(map(self._truth, parts)))]
        size = max(map(self._width, parts)) if kind in _ONE_BIT else width
        columns = zip(*(self._bits(part, size) for part in parts), strict=True)
        if kind in _ONE_BIT:
            return [wire(gate, [wire(GATES["xor"], column) for column in columns])]
        return [wire(gate, column) for column in columns]

    def _shifted(self, bits: list[str], amount: list[str], left: bool) -> list[str]:
        for position, select in enumerate(amount):
            zeros = [_ZERO] * min(1 << position, len(bits))
            moved = zeros + bits if left else bits[len(zeros) :] + zeros
            if select != _ZERO:
                bits = [
                    self._design.wire(_mux, [select, *pair])
                    for pair in zip(moved, bits, strict=False)
                ]
        return bits
