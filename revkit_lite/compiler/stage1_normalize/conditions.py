"""Do any reversible work under a condition, by giving it its operands only where that holds.

Each side of a selection gets copies of its operands that are fixed where the side is not chosen.
So its result is fixed there too, and the two sides can be merged in place. The work itself needs no
control. It takes two ANDs and a line for each bit of the operands. A copy has the range that the
condition gives it, and where that only excludes one special value, the operand serves as its copy.
"""

from functools import cache
from typing import NamedTuple

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.compiler.stage1_normalize.normal_form import checked_as_normal
from revkit_lite.ir.assumptions import ranges_given
from revkit_lite.ir.callees import Callee
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds, negated
from revkit_lite.ir.word_graph import WordGraph, WordNode, conjuncts, word_cone
from revkit_lite.ir.word_operators import Operator, meaning


class _Idle(NamedTuple):
    """A number, and its value where its side is not chosen."""

    number: Number
    value: int


def with_merges(words: WordGraph) -> WordGraph:
    """Return the graph with each outermost selection as one whose detail has both idle values.

    The selection that copies an operand has the one idle value as its detail.

    >>> builder = WordBuilder()
    >>> x = builder.input(1, 8)
    >>> more = builder.make(Operator.ADD, x, 5)
    >>> chosen = builder.make(Operator.SELECT, builder.input(0, 1), more, x)
    >>> with_merges(builder.graph([1, 8], [chosen], [9])).nodes[-1].detail
    (5, 0)
    """
    merger = _Merger(words)
    for index in range(len(words.nodes)):
        if merger.sides.get(index) is None:  # a side is built with its selection, after its flag
            for each in word_cone(words.nodes, [2 * index], merger.made):
                merger.made[each] = merger.rebuilt(each, words.nodes[each])
    outputs = (merger.operand(literal, None).number for literal in words.outputs)
    return checked_as_normal(merger.graph(words.parameters, outputs, words.output_widths))


class _Merger(WordBuilder):
    def __init__(self, words: WordGraph) -> None:
        super().__init__()
        self.sides, self.made = _sides(words), dict[int, _Idle]()
        self._chosen: dict[tuple[int, int | None], int] = {}  # a merge, by a choice and its side
        self._ranges_on = cache(
            lambda side: ranges_given(words.nodes, conjuncts(words.nodes, side))
        )
        selections = (node.operands for node in words.nodes if node.operator is Operator.SELECT)
        self._replaced = {(flag | 1, node_of(x)) for flag, *choices in selections for x in choices}

    def operand(self, literal: int, side: int | None) -> _Idle:
        number, value = self.made[index := node_of(literal)]
        if side is not None and self.sides[index] != side:
            number, value = self._copy(index, side)
        return _Idle(negated(number), value ^ 1) if is_negated(literal) else _Idle(number, value)

    def _copy(self, index: int, side: int) -> _Idle:
        """A word that is only read stays a term under the flag, which a modular sum can take."""
        number, flag = self.made[index].number, self.operand(side, None).number
        (low, high), elsewhere = (
            self._ranges_on(each).get(index, bounds(number)) for each in (side, side ^ 1)
        )
        idle = max(low, min(high, 0))
        if low == high:
            return _Idle(low, low)
        if elsewhere.low == elsewhere.high:
            change = self.make(Operator.SELECT, flag, 0, elsewhere.low ^ idle)
            copy = self.make(Operator.XOR, number, change)
        elif high < bounds(number).high and (side | 1, index) not in self._replaced:
            copy = self.make(Operator.SELECT, flag, number, idle)
        else:
            copy = self._guarded(number, side, idle)
        return _Idle(self.narrowed(copy, low, high), idle)

    def _guarded(self, number: Number, side: int, value: int) -> Number:
        flag = self.operand(side, None).number
        return self.make(Operator.SELECT, flag, number, value, detail=(value,))

    def _latest(self, literal: int, side: int | None, reader: int) -> _Idle:
        """What an earlier side made is read from its merge, which has used it up."""
        merge = self._chosen.get((literal, side), reader)
        return self.operand(2 * merge if merge < reader else literal, side)

    def _within_its_domain(self, callee: Callee, operands: list[_Idle], side: int) -> list[_Idle]:
        """A routine runs on the idle values too, so they must be an input that occurs."""
        if callee.takes([each.value for each in operands]):
            return operands
        pairs = zip(operands, callee.example, strict=True)
        return [_Idle(self._guarded(each.number, side, value), value) for each, value in pairs]

    def rebuilt(self, index: int, node: WordNode) -> _Idle:
        side, self.origin = self.sides.get(index), node.origin
        if node.operator is Operator.CONSTANT:
            return _Idle(node.low, node.low)
        if side is None and node.operator is Operator.SELECT:
            flag, *choices = node.operands
            one, zero = map(self.operand, choices, (flag, flag ^ 1))
            self._chosen |= dict.fromkeys(zip(choices, (flag, flag ^ 1), strict=True), index)
            numbers = [self.operand(flag, None).number, one.number, zero.number]
            merged = self.make(Operator.SELECT, *numbers, detail=(one.value, zero.value))
            return _Idle(self.narrowed(merged, node.low, node.high), 0)
        operands = [self._latest(literal, side, index) for literal in node.operands]
        if side is not None and node.operator is Operator.CALL:
            operands = self._within_its_domain(node.detail[0], operands, side)
        number = self.make(node.operator, *(x.number for x in operands), detail=node.detail)
        if side is None:
            return _Idle(self.narrowed(number, node.low, node.high), 0)
        value = meaning(node.operator, node.detail)(*(each.value for each in operands))
        if not node.low <= value <= node.high:  # its range is one that an assertion gave it
            value = node.low
            number = self._guarded(number, side, value)
        return _Idle(self.narrowed(number, node.low, node.high), value)


def _sides(words: WordGraph) -> dict[int, int | None]:
    """Return for each node the flag under which alone it is used, or None."""
    sides = dict[int, int | None].fromkeys(node_of(literal) for literal in words.outputs)
    for index, node in reversed(list(enumerate(words.nodes))):
        if not node.operands:
            sides[index] = None
        uses = [sides[index]] * len(node.operands)
        if node.operator is Operator.SELECT and sides[index] is None:
            uses = [None, node.operands[0], node.operands[0] ^ 1]
        for literal, side in zip(node.operands, uses, strict=True):
            if sides.setdefault(node_of(literal), side) != side:
                sides[node_of(literal)] = None
    return sides
