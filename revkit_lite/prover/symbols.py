"""Symbols, on which a contract runs once to leave its word graph.

The nodes are recorded as they come. Only those of constants have a true range.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator


class SymbolGraph:
    """Further nodes, after those of some graph.

    >>> graph = SymbolGraph()
    >>> graph.nodes[(graph.input(0, 8) % 5).literal >> 1].operator.name
    'REMAINDER'
    """

    def __init__(self, nodes: Sequence[WordNode] = ()) -> None:
        self.nodes = list(nodes) or [WordNode(Operator.CONSTANT, (), 0, 0)]
        self._made: dict[WordNode, int] = {}

    def _added(self, node: WordNode) -> Symbol:
        if node not in self._made:
            self._made[node] = 2 * len(self.nodes)
            self.nodes.append(node)
        return Symbol(self, self._made[node])

    def literal(self, number: Symbol | int) -> int:
        """Return the literal of a symbol or a constant."""
        if isinstance(number, Symbol):
            return number.literal
        return self._added(WordNode(Operator.CONSTANT, (), int(number), int(number))).literal

    def make(self, kind: Operator, *operands: Symbol | int, detail: Any = ()) -> Symbol:
        """Apply an operator."""
        return self._added(WordNode(kind, tuple(map(self.literal, operands)), 0, 1, detail))

    def input(self, start: int, size: int) -> Symbol:
        """Return what a register holds."""
        symbol = self.make(Operator.INPUT, detail=(start, size)) if size else Symbol(self, 0)
        symbol.bits = size
        return symbol

    def all_of(self, flags: Iterable[Symbol | int]) -> int:
        """Return the literal of the AND of some flags."""
        kept: list[Symbol | int] = [flag for flag in flags if isinstance(flag, Symbol) or not flag]
        return self.literal(reduce(lambda a, b: self.make(Operator.AND, a, b), kept or [1]))


def _operator(kind: Operator, is_reflected: bool = False) -> Callable[[Symbol, Any], Symbol]:
    def applied(symbol: Symbol, other: Symbol | int) -> Symbol:
        return symbol.graph.make(kind, *((other, symbol) if is_reflected else (symbol, other)))

    return applied


class Symbol:
    """An integer that depends on a block's registers. Only a register's has `bits`."""

    def __init__(self, graph: SymbolGraph, literal: int) -> None:
        self.graph, self.literal, self.bits = graph, literal, 0

    __add__ = __radd__ = _operator(Operator.ADD)
    __and__ = __rand__ = _operator(Operator.AND)
    __or__ = __ror__ = _operator(Operator.OR)
    __xor__ = __rxor__ = _operator(Operator.XOR)
    __sub__, __rsub__ = _operator(Operator.SUBTRACT), _operator(Operator.SUBTRACT, True)
    __lt__, __gt__ = _operator(Operator.LESS), _operator(Operator.LESS, True)
    __floordiv__, __mod__ = _operator(Operator.QUOTIENT), _operator(Operator.REMAINDER)
    __lshift__, __rshift__ = _operator(Operator.SHIFT_LEFT), _operator(Operator.SHIFT_RIGHT)
    __eq__ = _operator(Operator.EQUAL)  # type: ignore[assignment]

    def __mul__(self, other: Symbol | int) -> Symbol:
        if isinstance(other, int) and abs(other) == 1:
            return self if other == 1 else -self
        return self.graph.make(Operator.MULTIPLY, self, other)

    __rmul__ = __mul__

    def __neg__(self) -> Symbol:
        return 0 - self

    def __le__(self, other: Symbol | int) -> Symbol:
        return Symbol(self.graph, (self > other).literal ^ 1)

    def __ge__(self, other: Symbol | int) -> Symbol:
        return Symbol(self.graph, (self < other).literal ^ 1)

    def __divmod__(self, other: Symbol | int) -> tuple[Symbol, Symbol]:
        return self // other, self % other

    def __bool__(self) -> bool:
        raise TypeError("a contract branches on a register; this is a bug in revkit_lite")

    @property
    def fires(self) -> Symbol:
        """Whether all lines of a register are 1."""
        return self == (1 << self.bits) - 1

    def bit_count(self) -> Symbol:
        """Count the ones."""
        return self.graph.make(Operator.BIT_COUNT, self)

    def select(self, one: Symbol | int, zero: Symbol | int) -> Symbol:
        """Return `one if self else zero`."""
        return self.graph.make(Operator.SELECT, self, one, zero)

    def look_up(self, table: tuple[int, ...]) -> Symbol:
        """Return `table[self]`."""
        return self.graph.make(Operator.LOOKUP, self, detail=table)

    def inverse(self, modulus: int) -> Symbol:
        """Return the inverse for a modulus, or 0."""
        return self.graph.make(Operator.INVERSE, self, modulus)


class UnknownEntries(tuple[int, ...]):
    """The detail of a lookup of which nothing is known. Its items serve only as samples."""

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other


class AnyTable:
    """Stands for every table of some length. A writer can hand it on, but cannot look into it.

    Its samples lie `below` a number, which is no assumption.
    """

    def __init__(self, length: int, below: int) -> None:
        rng = random.Random(0)
        self._entries = UnknownEntries(rng.randrange(below) if row else 1 for row in range(length))

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: Symbol) -> Symbol:
        if not isinstance(index, Symbol):
            raise TypeError("a deferred block reads its table; this is a bug in revkit_lite")
        return index.look_up(self._entries)
