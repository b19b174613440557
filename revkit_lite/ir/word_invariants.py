"""What every word graph obeys.

Later stages rely on this without looking. A breach would give a circuit that is wrong on a few rows
only, which sampling may miss, so each graph is checked as it is built.
"""

from collections.abc import Callable, Sequence

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.word_graph import WordGraph, WordNode
from revkit_lite.ir.word_operators import Operator

_Invariant = Callable[[Sequence[WordNode], int], str | None]  # what a node breaks, if anything


def well_formed(words: WordGraph) -> WordGraph:
    """Return a graph, or raise unless its nodes are in order and its flags are flags."""
    nodes = words.nodes
    if not nodes[node_of(words.domain)].is_flag or _negates_a_word(nodes, words.outputs):
        raise wrong_result("a result of a word graph is used as a flag, and is none")
    return obeying(words, _breach_of_form)


def obeying(words: WordGraph, invariant: _Invariant) -> WordGraph:
    """Return a graph, or raise at the first node that breaks an invariant."""
    for index, node in enumerate(words.nodes):
        if breach := invariant(words.nodes, index):
            raise wrong_result(f"node {index} of a word graph, {node.operator.name}, {breach}")
    return words


def _negates_a_word(nodes: Sequence[WordNode], literals: Sequence[int]) -> bool:
    return any(is_negated(literal) and not nodes[node_of(literal)].is_flag for literal in literals)


def _breach_of_form(nodes: Sequence[WordNode], index: int) -> str | None:
    node = nodes[index]
    if node.low > node.high:
        return "has an empty range"
    if max(node.operands, default=-1) >= 2 * index:
        return "reads a later node"
    if _negates_a_word(nodes, node.operands):
        return "negates a word that is no flag"
    if node.operator is Operator.SELECT and not nodes[node_of(node.operands[0])].is_flag:
        return "selects by a word that is no flag"
    return None
