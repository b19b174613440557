"""What every word graph obeys, and what its canonical form obeys besides.

Later stages rely on these without looking. A breach would give a circuit that is wrong on a few
rows only, which sampling may miss, so each graph is checked as it is built.
"""

from collections.abc import Callable, Sequence

from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.word_graph import Operator, WordGraph, WordNode, range_at

_NOT_CANONICAL = frozenset(
    {Operator.POWER, Operator.SHIFT_LEFT, Operator.ABSOLUTE}
    | {Operator.BIT_COUNT, Operator.BIT_LENGTH}
)
_Rule = Callable[[Sequence[WordNode], int], str | None]  # what a node breaks, if anything


def well_formed(words: WordGraph) -> WordGraph:
    """Return a graph, or raise unless its nodes are in order and its flags are flags."""
    nodes = words.nodes
    if not nodes[words.domain >> 1].is_flag or _negates_a_word(nodes, words.outputs):
        raise wrong_result("a result of a word graph is used as a flag, and is none")
    return _obeying(words, _breach_of_form)


def checked_as_canonical(words: WordGraph) -> WordGraph:
    """Return a graph, or raise unless blocks can do each node on all values in its operands' range.

    >>> from revkit_lite.ir.word_builder import WordBuilder
    >>> builder = WordBuilder()
    >>> less = builder.make(Operator.ADD, builder.input(0, 8), -1)
    >>> checked_as_canonical(builder.graph([8], [builder.make(Operator.REMAINDER, less, 7)], [3]))
    Traceback (most recent call last):
    revkit_lite.ir.errors.VerificationError: ... REMAINDER, has a dividend that can be negative...
    """
    return _obeying(words, _breach_of_canon)


def _obeying(words: WordGraph, rule: _Rule) -> WordGraph:
    for index, node in enumerate(words.nodes):
        if breach := rule(words.nodes, index):
            raise wrong_result(f"node {index} of a word graph, {node.operator.name}, {breach}")
    return words


def _negates_a_word(nodes: Sequence[WordNode], literals: Sequence[int]) -> bool:
    return any(literal & 1 and not nodes[literal >> 1].is_flag for literal in literals)


def _breach_of_form(nodes: Sequence[WordNode], index: int) -> str | None:
    node = nodes[index]
    if node.low > node.high:
        return "has an empty range"
    if max(node.operands, default=-1) >= 2 * index:
        return "reads a later node"
    if _negates_a_word(nodes, node.operands):
        return "negates a word that is no flag"
    if node.operator is Operator.SELECT and not nodes[node.operands[0] >> 1].is_flag:
        return "selects by a word that is no flag"
    return None


def _breach_of_canon(nodes: Sequence[WordNode], index: int) -> str | None:
    node = nodes[index]
    match node.operator, [range_at(nodes, literal) for literal in node.operands]:
        case kind, _ if kind in _NOT_CANONICAL:
            return "has no block"
        case Operator.SHIFT_RIGHT, [_, count] if not 0 <= count.low == count.high:
            return "shifts by a count that is negative or not fixed"
        case Operator.QUOTIENT | Operator.REMAINDER, [dividend, _] if dividend.low < 0:
            return "has a dividend that can be negative"
        case Operator.QUOTIENT | Operator.REMAINDER, [_, divisor] if divisor.low < 1:
            return "has a divisor that need not be positive"
        case Operator.INVERSE, [unit, modulus] if not 0 < unit.low <= unit.high < modulus.low:
            return "inverts what need not be a unit"
    return None
