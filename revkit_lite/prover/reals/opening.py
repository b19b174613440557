"""Carry a formula on through the arithmetic of its words, and find the one value that it reads.

In an opened formula, like parts are one object, and a part that is a word has that word's literal.
"""

from collections.abc import Sequence
from fractions import Fraction

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.formulas import CONSTANT, SELECT, WORD, Formula, folded, in_order
from revkit_lite.ir.word_graph import Origin, WordNode, constant_at
from revkit_lite.ir.word_operators import Operator

_ARITHMETIC = {
    Operator.ADD: "add",
    Operator.SUBTRACT: "sub",
    Operator.MULTIPLY: "mul",
    Operator.ABSOLUTE: "abs",
    Operator.SELECT: SELECT,
}
_COMPARISONS = {Operator.LESS: "lt", Operator.EQUAL: "eq"}
_MAX_DEPTH = 60  # operators; what lies deeper is seldom part of the real function
_MAX_COMPARED_BITS = 52  # intervals of floats cannot tell wider neighbours apart
_MAX_BITS = 900  # floats hold no wider words, with room for some products


class Opener:
    """Opens the formulas of one word graph.

    >>> from revkit_lite.ir.formulas import applied, word
    >>> from revkit_lite.tracing.state.words import WordRecorder
    >>> words = WordRecorder([8])
    >>> x = words.input(0, 8)
    >>> ratio = applied("truediv", word(x.literal), word(words.multiply(x, x).literal))
    >>> variable_of(Opener(words.nodes).opened(ratio)).literal == x.literal
    True
    """

    def __init__(self, nodes: Sequence[WordNode]) -> None:
        self._nodes = nodes
        self._made: dict[object, Formula] = {}

    def opened(self, formula: Formula) -> Formula:
        """Return the same real value."""
        return folded(formula, self._step)

    def constant(self, value: Fraction | float) -> Formula:
        """Return a constant."""
        return self._made.setdefault(Fraction(value), Formula(CONSTANT, value=Fraction(value)))

    def applied(self, name: str, *operands: Formula, origin: Origin | None = None) -> Formula:
        """Return a function of some opened formulas."""
        origin = origin or next((each.origin for each in operands if each.origin), None)
        return self._made.setdefault((name, operands), Formula(name, operands, origin=origin))

    def _step(self, part: Formula, *operands: Formula) -> Formula:
        if part.name == CONSTANT:
            return self.constant(part.value)
        if part.name == WORD:
            word, unit = self._word(part.literal, _MAX_DEPTH), Fraction(1, 1 << part.shift)
            return self.applied("mul", word, self.constant(unit)) if part.shift else word
        if part.name in ("pow", "log") and sum(each.name != CONSTANT for each in operands) > 1:
            x, y = self.applied("log", operands[0], origin=part.origin), operands[1]
            if part.name == "pow":
                return self.applied("exp", self.applied("mul", x, y))
            return self.applied("truediv", x, self.applied("log", y, origin=part.origin))
        if part.name == "pow" and operands[1].value == 2:
            return self.applied("mul", operands[0], operands[0], origin=part.origin)
        return self.applied(part.name, *operands, origin=part.origin)

    def _word(self, literal: int, depth: int) -> Formula:
        if (value := constant_at(self._nodes, literal)) is not None:
            return self.constant(value)
        if (key := (WORD, literal)) not in self._made:
            name, *operands = self._spelling(literal) if depth else (WORD,)
            parts = tuple(self._word(each, depth - 1) for each in operands)
            origin = self._nodes[node_of(literal)].origin
            self._made[key] = Formula(name, parts, literal=literal, origin=origin)
        return self._made[key]

    def _spelling(self, literal: int) -> tuple[str, *tuple[int, ...]]:
        """Return the name of a word's function, and its operands."""
        node = self._nodes[node_of(literal)]
        operands = [self._nodes[node_of(each)] for each in node.operands]
        width = max((each.width for each in operands), default=0)
        if is_negated(literal):
            return "sub", 1, literal ^ 1
        if node.operator in _COMPARISONS and width <= _MAX_COMPARED_BITS:
            return _COMPARISONS[node.operator], *node.operands
        if node.operator in _ARITHMETIC and width <= _MAX_BITS:
            return _ARITHMETIC[node.operator], *node.operands
        if node.operator is Operator.POWER and len(operands) == 2 and node.width <= _MAX_BITS:
            base, exponent = node.operands
            if (power := constant_at(self._nodes, exponent)) and power > 0:
                return ("mul", base, base) if power == 2 else ("pow", base, exponent)
        if node.operator in (Operator.AND, Operator.XOR) and all(x.is_flag for x in operands):
            a, b = node.operands
            return SELECT, a, *((b, 0) if node.operator is Operator.AND else (b ^ 1, b))
        return (WORD,)


def dominators(root: Formula) -> list[Formula]:
    """Return the parts that lie on every way from a formula to its words, the deepest last."""
    found, waiting = [], {root}
    for part in reversed(in_order(root)):
        if part.name == CONSTANT:
            continue
        if waiting == {part}:
            found.append(part)
        if part.name == WORD:
            break
        waiting = waiting - {part} | {each for each in part.operands if each.name != CONSTANT}
    return found


def variable_of(root: Formula) -> Formula:
    """Return the deepest part of which a formula is a function. That may be the formula itself."""
    return dominators(root)[-1]
