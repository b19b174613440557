"""Parse the structural subset of Verilog into modules of declarations and connections."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, NoReturn, TypeVar

import attrs

from revkit_lite.formats.text import Source, checked_code, read_count, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, MAX_NESTING, check_limit

T = TypeVar("T")

_SKIPPED = (
    r"\s++|//[^\n]*+|/\*.*?\*/|\(\*(?!\)).*?\*\)|`(?:timescale|default_nettype|resetall)[^\n]*+"
)
_NUMBER = r"(?:[0-9][0-9_]*+\s*+)?'[sS]?[bBoOdDhH]\s*+[\w?]++|[0-9][0-9_]*+"
_WORD = r"\\\S++|(?:[\w$]|[^\x00-\x7f\s])++"
_TOKEN = rf"(?s)(?:{_SKIPPED})*+({_NUMBER}|{_WORD}|~[&|^]|\^~|&&|\|\||[=!<>]=|<<<?|>>>?|.|\Z)"
_LEVELS = ("||", "&&", "|", "^ ~^ ^~", "&", "== !=", "<< >>")
_BINDING = {symbol: level for level, row in enumerate(_LEVELS, 1) for symbol in row.split()}
_UNARY = ("~", "!", "&", "|", "^", "~&", "~|", "~^", "^~")
_DIRECTIONS = ("input", "output", "wire", "tri", "logic", "supply0", "supply1")
_BEHAVIOURAL = (
    "always always_comb always_ff always_latch initial reg integer function task generate genvar "
    "for if case parameter localparam inout $signed $unsigned + - * / % < > <= >= <<< >>> ` #"
)
YOSYS_ADVICE = (
    "make a netlist of it with Yosys: "
    "yosys -p 'read_verilog in.v; synth -flatten -auto-top; write_verilog -noattr out.v'"
)
_BITS_PER_DIGIT = {"b": 1, "o": 3, "h": 4}


class Expression(NamedTuple):
    """An operator with its operands; or "name" or "bits", with `text`; or "[" with a `span`."""

    kind: str
    operands: tuple[Expression, ...] = ()
    text: str = ""
    span: tuple[int, int] = (0, 0)


class Item(NamedTuple):
    """An assignment, a gate or an instance, with each connection under its port's name, or ""."""

    line: int
    kind: str
    connections: list[tuple[str, Expression | None]]


@attrs.define
class Net:
    """A declared wire, with its leftmost and rightmost index if it is a vector."""

    line: int
    span: tuple[int, int] | None = None
    direction: str = "wire"
    signed: bool = False


@attrs.define
class Module:
    """Its ports in order, its wires, and what drives them."""

    ports: list[str] = attrs.Factory(list)
    nets: dict[str, Net] = attrs.Factory(dict)
    items: list[Item] = attrs.Factory(list)


class Parser:
    """Reads one token ahead, and keeps the source's line on it."""

    def __init__(self, source: Source) -> None:
        self._source, self._tokens = source, _tokens(source)
        self._token = next(self._tokens)

    def modules(self) -> dict[str, Module]:
        """Return every module of the file."""
        modules: dict[str, Module] = {}
        while self._token:
            self._expect("module")
            if (name := self._name()) in modules:
                raise RevkitError(f"module {shown(name)} is defined twice")
            modules[name] = module = Module()
            if self._takes("(") and not self._takes(")"):
                self._header(module)
            self._expect(";")
            while not self._takes("endmodule"):
                self._item(module)
                self._expect(";")
        return modules

    def _next(self) -> str:
        token, self._token = self._token, next(self._tokens, "")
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
        if not re.fullmatch(_WORD, token) or token[0].isdigit() or token in _BEHAVIOURAL.split():
            self._refuse("a name")
        return self._next().removeprefix("\\")

    def _listed(self, one: Callable[[], T]) -> list[T]:
        items = [one()]
        while self._takes(","):
            items.append(one())
        return items

    def _index(self) -> int:
        sign = -1 if self._takes("-") else 1
        if not self._token[:1].isdigit():
            raise RevkitError(f"an index that is no number is behavioural Verilog; {YOSYS_ADVICE}")
        return sign * read_count(
            "an index", str(int(_bits(self._next()).replace("x", "0")[-40:], 2)), 10**9
        )

    def _span(self) -> tuple[int, int]:
        left = self._index()
        right = self._index() if self._takes(":") else left
        check_limit("bits of a vector", abs(left - right) + 1, MAX_LINES)
        self._expect("]")
        return left, right

    def _kind(self) -> Net:
        net = Net(self._source.line, direction=self._next())
        while self._token in ("wire", "logic", "signed"):
            net.signed |= self._next() == "signed"
        net.span = self._span() if self._takes("[") else None
        return net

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
        supply = Expression("bits", text=kind.direction[-1]) if "supply" in kind.direction else None
        if value := self._expression() if self._takes("=") else supply:
            module.items.append(
                Item(line, "assign", [("", Expression("name", text=name)), ("", value)])
            )
        return name

    def _item(self, module: Module) -> None:
        if self._token in _DIRECTIONS:
            kind = self._kind()
            self._listed(lambda: self._declare(module, kind))
            return
        name = self._name()
        if self._takes("#"):
            if not self._token[:1].isdigit():
                raise RevkitError(f"a parameter is behavioural Verilog; {YOSYS_ADVICE}")
            self._next()  # a delay
        module.items += self._listed(
            self._assignment if name == "assign" else lambda: self._instance(name)
        )

    def _assignment(self) -> Item:
        line, target = self._source.line, self._operand(0)
        self._expect("=")
        return Item(line, "assign", [("", target), ("", self._expression())])

    def _instance(self, kind: str) -> Item:
        line = self._source.line
        if self._token != "(":
            self._name()
        self._expect("(")
        connections = self._listed(self._connection)
        self._expect(")")
        return Item(line, kind, connections)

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
        if self._takes("("):
            value = self._expression(depth + 1)
            self._expect(")")
            return value
        if self._takes("{"):
            parts = self._listed(lambda: self._expression(depth + 1))
            if self._token == "{" and len(parts) == 1 and re.fullmatch("[01]+", parts[0].text):
                count = int(parts[0].text, 2)
                check_limit("bits of a vector", count, MAX_LINES)
                parts = [self._operand(depth + 1)] * count
            self._expect("}")
            return Expression("{", tuple(parts))
        if re.fullmatch(_NUMBER, self._token):
            signed = "s" in self._token.lower() or "'" not in self._token
            return Expression("signed bits" if signed else "bits", text=_bits(self._next()))
        name = self._name()
        if self._takes("["):
            return Expression("[", text=name, span=self._span())
        return Expression("name", text=name)


def _tokens(source: Source) -> Iterator[str]:
    line, position = 1, 0
    for match in re.finditer(_TOKEN, source.text):
        line += source.text.count("\n", position, match.start(1))
        position, source.line = match.start(1), line
        if source.text.startswith("/*", position):
            raise RevkitError("a comment is not closed")
        yield checked_code(match[1])


def _bits(number: str) -> str:
    """Return a constant's bits, the highest first, with x for each that is unknown."""
    size, quote, rest = re.sub(r"[\s_]", "", number.lower()).rpartition("'")
    rest = rest.removeprefix("s") if quote else f"d{rest}"
    width = read_count("bits of a vector", size, MAX_LINES) if size else 32
    base, digits = rest[0], re.sub("[z?]", "x", rest[1:])
    try:
        if base == "d":
            text = "x" if digits == "x" else f"{int(digits):b}"
        else:
            each = _BITS_PER_DIGIT[base]
            text = "".join(
                "x" * each if d == "x" else f"{int(d, 1 << each):0{each}b}" for d in digits
            )
    except ValueError:
        text = ""
    if not text or not width:
        raise RevkitError(f"{shown(number)} is not a number")
    return text.rjust(width, "x" if text[0] == "x" else "0")[-width:]
