"""Select the operations for a word graph in normal form, as each operator's record says."""

from revkit_lite.compiler.dataflow.graph import Bits, Dataflow, padded
from revkit_lite.compiler.dataflow.values import WordValues
from revkit_lite.compiler.operators.table import PRIMITIVES
from revkit_lite.compiler.stage2_select.demands import Demands
from revkit_lite.ir.word_graph import WordGraph, WordNode
from revkit_lite.ir.word_operators import Operator
from revkit_lite.steering.meter import Meter


def selected(
    words: WordGraph,
    meter: Meter | None = None,
    *,
    modular: bool = True,
    names: bool = False,
    distributes: bool = True,
) -> Dataflow:
    """Return the dataflow. Unless it is `modular`, it takes remainders by division.

    With `names`, each bit of a word that has several readers is one atom.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> function = BooleanFunction.from_python(lambda a, b: ((a + 3) % 256 - b) & 255, [8, 8])
    >>> from revkit_lite.compiler.stage1_normalize.normal_form import normalized
    >>> [each.name for each in selected(normalized(words_of(function))).operations]
    ['a sum of 8 bits']
    """
    dataflow, demands = Dataflow(sum(words.parameters), meter), Demands(words, modular, distributes)
    values = WordValues(dataflow, words.nodes, demands.uses)
    for index, node in enumerate(words.nodes):
        dataflow.origin, count = demands.origins.get(index, node.origin), demands.bits[index]
        if not node.operands:
            values.put(index, _leaf(dataflow, node, count) if count else ())
        elif index in demands.rings:
            _select_terms(values, demands, index, node)
        elif count and (select := PRIMITIVES[node.operator].selected):
            values.put(index, select(values, node, count))
        if names and count and demands.uses[index] > 1:
            values.words[index] = list(map(dataflow.named, values.bits(2 * index, count)))
    for literal, width in zip(words.outputs, words.output_widths, strict=True):
        dataflow.outputs += values.bits(literal, width)
    return dataflow


def _leaf(dataflow: Dataflow, node: WordNode, count: int) -> Bits:
    if node.operator is Operator.CONSTANT:
        return tuple(node.low >> position & 1 for position in range(count))
    start, width = node.detail
    known = padded(dataflow.inputs[start : start + node.width], width)
    dataflow.inputs[start : start + width] = known
    return known


def _select_terms(values: WordValues, demands: Demands, index: int, node: WordNode) -> None:
    terms, ring = PRIMITIVES[node.operator].terms, demands.rings[index]
    assert terms is not None
    polynomial = terms(values, node, ring)
    if index in demands.opened:
        values.polynomials[index] = polynomial
        return
    word = values.words[index] = values.arithmetic.bits(polynomial, ring)
    if demands.uses[index] > 2:  # a conditional product reads it twice
        values.arithmetic.share(word)
