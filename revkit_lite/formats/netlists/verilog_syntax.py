"""Parse the structural subset of Verilog into modules of declarations and connections."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, NoReturn, TypeVar

import attrs

from revkit_lite.formats.netlists.verilog_tokens import NUMBER, WORD, constant, tokens
from revkit_lite.formats.netlists.wires import GATES
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, MAX_NESTING, check_limit

T = TypeVar("T")

_LEVELS = ("||", "&&", "|", "^ ~^ ^~", "&", "== != === !==", "<< >> <<< >>>")
_BINDING = {symbol: level for level, row in enumerate(_LEVELS, 1) for symbol in row.split()}
_UNARY = ("~", "!", "-", "&", "|", "^", "~&", "~|", "~^", "^~")
_DIRECTIONS = ("input", "output", "wire", "tri", "uwire", "logic", "supply0", "supply1")
_BEHAVIOURAL = (
    "always always_comb always_ff always_latch initial reg integer function task generate genvar "
    "for if case parameter localparam defparam inout + - * / % < > <= >= ` #"
)
_STRENGTH = "(supply|strong|pull|weak)[01]"
_MAX_INDEX = 10**9  # within Verilog's 32-bit integers
YOSYS_ADVICE = (
    "make a netlist of it with Yosys: "
    "yosys -p 'read_verilog in.v; synth -flatten -auto-top; write_verilog -noattr out.v'"
)


class Expression(NamedTuple):
    """An operator with its operands; or "name" or "bits", with `text`; or a select with a `span`.

    The select "[" states its direction, and "[+" takes that of its vector.
    """

    kind: str
    operands: tuple[Expression, ...] = ()
    text: str = ""
    span: tuple[int, int] = (0, 0)
    signed: bool = False


class Item(NamedTuple):
    """An assignment, a gate or an instance, with each connection under its port's name, or ""."""

    line: int
    kind: str
    connections: list[tuple[str, Expression | None]]
    parameters: Mapping[str, int] = {}
    copies: int = 1  # more in an array of instances


@attrs.define
class Net:
    """A declared wire, with its leftmost and rightmost index if it is a vector."""

    line: int
    span: tuple[int, int] | None = None
    direction: str = "wire"
    signed: bool = False

    @property
    def width(self) -> int:
        """How many bits it has."""
        return abs(self.span[0] - self.span[1]) + 1 if self.span else 1


@attrs.define
class Module:
    """Its ports in order, its wires, and what drives them."""

    line: int
    is_cell: bool  # of a library, between `celldefine and `endcelldefine
    ports: list[str] = attrs.Factory(list)
    nets: dict[str, Net] = attrs.Factory(dict)
    items: list[Item] = attrs.Factory(list)


class VerilogParser:
    """Reads one token ahead, and keeps the source's line on it."""

    def __init__(self, source: Source) -> None:
        self._source, self._tokens = source, tokens(source)
        self._token, self._in_library = "", False
        self._next()

    def modules(self) -> dict[str, Module]:
        """Return every module of the file."""
        modules: dict[str, Module] = {}
        while self._token:
            line, is_cell = self._source.line, self._in_library
            self._expect("module")
            if (name := self._name()) in modules:
                raise RevkitError(f"module {shown(name)} is defined twice")
            modules[name] = module = Module(line, is_cell)
            if self._takes("(") and not self._takes(")"):
                self._header(module)
            self._expect(";")
            while not self._takes("endmodule"):
                self._item(module)
        return modules

    def _next(self) -> str:
        token, self._token = self._token, next(self._tokens, "")
        while self._token in ("`celldefine", "`endcelldefine"):
            self._in_library, self._token = self._token == "`celldefine", next(self._tokens, "")
        return token

    def _takes(self, token: str) -> bool:
        return self._token == token and bool(self._next())

    def _refuse(self, wanted: str) -> NoReturn:
        if self._token in _BEHAVIOURAL.split():
            raise RevkitError(f"{shown(self._token)} is behavioural Verilog; {YOSYS_ADVICE}")
        raise RevkitError(
            f"{shown(self._token) if self._token else 'the end'} stands where {wanted} is due"
        )

    def _expect(self, token: str) -> None:
        if not self._takes(token):
            self._refuse(f'"{token}"')

    def _name(self) -> str:
        token = self._token
        if not re.fullmatch(WORD, token) or token[0].isdigit() or token in _BEHAVIOURAL.split():
            self._refuse("a name")
        return self._next().removeprefix("\\")

    def _listed(self, one: Callable[[], T]) -> list[T]:
        items = [one()]
        while self._takes(","):
            items.append(one())
        return items

    def _skip_past(self, end: str) -> None:
        while not self._takes(end):
            if not self._next():
                self._refuse(f'"{end}"')

    def _number(self, what: str, signed: bool = True) -> int:
        if not re.fullmatch(NUMBER, self._token):
            raise RevkitError(f"{what} that is no number is behavioural Verilog; {YOSYS_ADVICE}")
        number = constant(self._next())
        if "x" in number.bits:
            raise RevkitError(f"{what} has an x or z bit")
        negative = signed and number.signed and number.bits[0] == "1"
        return int(number.bits, 2) - (negative << len(number.bits))

    def _index(self) -> int:
        index = -self._number("an index") if self._takes("-") else self._number("an index")
        check_limit("an index", abs(index), _MAX_INDEX)
        return index

    def _select(self) -> Expression:
        """Read the rest of [i], [left:right], [lowest +: width] or [highest -: width]."""
        kind, left = "[", self._index()
        if self._token in ("+:", "-:"):
            kind, step, width = "[+", 1 if self._next() == "+:" else -1, self._index()
            if width < 1:
                raise RevkitError(f"a select cannot be {width} bits wide")
            right = left + step * (width - 1)
        else:
            right = self._index() if self._takes(":") else left
        check_limit("bits of a vector", abs(left - right) + 1, MAX_LINES)
        self._expect("]")
        return Expression(kind, span=(left, right))

    def _kind(self) -> Net:
        net = Net(self._source.line, direction=self._next())
        while self._token in ("wire", "tri", "uwire", "logic", "signed", "vectored", "scalared"):
            net.signed |= self._next() == "signed"
        if self._takes("("):
            self._strengths()
        net.span = self._select().span if self._takes("[") else None
        self._delay()
        return net

    def _strengths(self) -> None:
        """A wire has one driver, whose strength matters only if it lets the wire float."""
        while re.fullmatch(_STRENGTH, self._token) or self._token == ",":
            self._next()
        self._expect(")")

    def _delay(self) -> None:
        """Pass over #2, #0.5 or #(1:2:3, 4)."""
        if self._takes("#"):
            depth = int(self._next() == "(")
            while depth and self._token:
                depth += {"(": 1, ")": -1}.get(self._next(), 0)

    def _parameters(self) -> dict[str, int]:
        if not self._takes("#"):
            return {}
        if self._token[:1].isdigit():  # a delay
            self._next()
            return {}
        self._expect("(")
        parameters = {} if self._token == ")" else dict(self._listed(self._parameter))
        self._expect(")")
        return parameters

    def _parameter(self) -> tuple[str, int]:
        if not self._takes("."):
            raise RevkitError(f"a parameter is behavioural Verilog; {YOSYS_ADVICE}")
        name = self._name()
        self._expect("(")
        value = self._number("a parameter", signed=False)
        self._expect(")")
        return name, value

    def _header(self, module: Module) -> None:
        kind = None
        while not module.ports or self._takes(","):
            kind = self._kind() if self._token in _DIRECTIONS else kind
            module.ports.append(self._declare(module, kind) if kind else self._name())
        self._expect(")")

    def _declare(self, module: Module, kind: Net) -> str:
        line, name = self._source.line, self._name()
        net = module.nets.setdefault(name, attrs.evolve(kind))
        if net.span != kind.span or {net.direction, kind.direction} == {"input", "output"}:
            raise RevkitError(f"{shown(name)} was declared otherwise on line {net.line}")
        net.signed |= kind.signed
        net.direction = kind.direction if kind.direction.endswith("put") else net.direction
        level = Expression("bits", text=kind.direction[-1] * net.width)
        supply = level if "supply" in kind.direction else None
        if value := self._expression() if self._takes("=") else supply:
            module.items.append(
                Item(line, "assign", [("", Expression("name", text=name)), ("", value)])
            )
        return name

    def _item(self, module: Module) -> None:
        if self._token in ("specify", "specparam"):  # timing alone
            self._skip_past("endspecify" if self._token == "specify" else ";")
            return
        if self._token in _DIRECTIONS:
            kind = self._kind()
            self._listed(lambda: self._declare(module, kind))
        elif self._token != ";":
            module.items += self._drivers(self._name())
        self._expect(";")

    def _drivers(self, kind: str) -> list[Item]:
        if kind != "assign" and kind not in GATES:
            parameters = self._parameters()
            return self._listed(lambda: self._instance(kind, parameters))
        if self._takes("("):
            if not re.fullmatch(_STRENGTH, self._token) and kind != "assign":
                first = self._connected(Item(self._source.line, kind, []))  # a gate with no name
                more = self._listed(lambda: self._instance(kind, {})) if self._takes(",") else []
                return [first, *more]
            self._strengths()
        self._delay()
        return self._listed(
            self._assignment if kind == "assign" else lambda: self._instance(kind, {})
        )

    def _assignment(self) -> Item:
        line, target = self._source.line, self._operand(0)
        self._expect("=")
        return Item(line, "assign", [("", target), ("", self._expression())])

    def _instance(self, kind: str, parameters: dict[str, int]) -> Item:
        line, copies = self._source.line, 1
        if self._token != "(":
            self._name()
            if self._takes("["):
                left, right = self._select().span
                copies = abs(left - right) + 1
        self._expect("(")
        return self._connected(Item(line, kind, [], parameters, copies))

    def _connected(self, item: Item) -> Item:
        item.connections.extend(self._listed(self._connection))
        self._expect(")")
        return item

    def _connection(self) -> tuple[str, Expression | None]:
        if not self._takes("."):
            return "", None if self._token in (",", ")") else self._expression()
        port = self._name()
        self._expect("(")
        value = None if self._token == ")" else self._expression()
        self._expect(")")
        return port, value

    def _expression(self, depth: int = 0) -> Expression:
        """Read c1 ? a : c2 ? b : z as one flat choice."""
        parts = [self._binary(0, depth)]
        while self._takes("?"):
            parts.append(self._expression(depth + 1))
            self._expect(":")
            parts.append(self._binary(0, depth))
        return Expression("?", tuple(parts)) if len(parts) > 1 else parts[0]

    def _binary(self, floor: int, depth: int) -> Expression:
        value = self._operand(depth)
        while _BINDING.get(symbol := self._token, 0) > floor:
            parts, depth = [value], depth + 1
            while self._takes(symbol):
                parts.append(self._binary(_BINDING[symbol], depth))
                if symbol not in ("&", "|", "^", "&&", "||"):
                    break
            value = Expression(symbol, tuple(parts))
        return value

    def _operand(self, depth: int) -> Expression:
        check_limit("nesting in an expression", depth, MAX_NESTING)
        if self._token in _UNARY:
            return Expression(self._next(), (self._operand(depth + 1),))
        if self._token in ("$signed", "$unsigned"):
            cast = self._next()
            return Expression(cast, (self._operand(depth + 1),), signed=cast == "$signed")
        if self._takes("("):
            value = self._expression(depth + 1)
            self._expect(")")
            return value
        if self._takes("{"):
            parts = self._listed(lambda: self._expression(depth + 1))
            counted = parts[0].kind == "bits" and "x" not in parts[0].text
            if self._token == "{" and len(parts) == 1 and counted:
                count = int(parts[0].text, 2)
                check_limit("bits of a vector", count, MAX_LINES)
                parts = [self._operand(depth + 1)] * count
            self._expect("}")
            return Expression("{", tuple(parts))
        if re.fullmatch(NUMBER, self._token):
            number = constant(self._next())
            return Expression("bits", text=number.bits, signed=number.signed)
        name = self._name()
        if self._takes("["):
            return self._select()._replace(text=name)
        return Expression("name", text=name)
