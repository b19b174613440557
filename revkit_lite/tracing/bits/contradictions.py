"""See that a condition never holds from its logic alone, whatever its comparisons come to.

`assert d` rules out `d == 0`, however hard the arithmetic behind d is.
"""

from collections.abc import Sequence
from contextlib import suppress

from revkit_lite.algebra.decision_diagram import Diagram, UndecidedError
from revkit_lite.algebra.literals import image_of, node_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator

_STEPS = 20_000  # a few milliseconds, since every proof starts with this


def is_contradiction(nodes: Sequence[WordNode], literal: int) -> bool:
    """Tell whether a flag is false for all values of the flags that it is made of.

    >>> from revkit_lite.tracing.state.words import WordRecorder
    >>> words = WordRecorder([256, 1])
    >>> x, c = words.input(0, 256), words.literal(words.input(256, 1))
    >>> is_zero = words.equal(words.remainder(words.multiply(x, x), 1000003), 0)
    >>> is_contradiction(words.nodes, words.both(words.both(c, is_zero ^ 1), is_zero))
    True
    """
    cone, waiting = set[int](), [node_of(literal)]
    while waiting:
        if (index := waiting.pop()) not in cone:
            cone.add(index)
            waiting += (
                [node_of(each) for each in nodes[index].operands] if _is_logic(nodes, index) else []
            )
    diagram, edges = Diagram(_STEPS), {0: FALSE}
    with suppress(UndecidedError):
        for index in sorted(cone - {0}):
            if not _is_logic(nodes, index):
                edges[index] = diagram.vertex(index, FALSE, TRUE)
                continue
            operator, operands = nodes[index].operator, nodes[index].operands
            a, b, *c = (image_of(edges, each) for each in operands)
            if operator is Operator.SELECT:
                a, b = diagram.apply(True, a, b), diagram.apply(True, a ^ 1, *c)
            edges[index] = diagram.apply(operator is Operator.AND, a, b)
        return image_of(edges, literal) == FALSE
    return False


def _is_logic(nodes: Sequence[WordNode], index: int) -> bool:
    is_gate = nodes[index].operator in (Operator.AND, Operator.XOR, Operator.SELECT)
    return is_gate and all(nodes[node_of(each)].is_flag for each in nodes[index].operands)
