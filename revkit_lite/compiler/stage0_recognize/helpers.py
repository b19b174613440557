"""Recognise the arithmetic of a binary field as each call of a helper returns, during the trace.

An inverse in GF(2^163) calls its product 171 times. That is too many words to cut into parts
afterwards, and their ranges would grow with each call, since those do not show a reduction.
"""

from collections.abc import Hashable, Sequence

from revkit_lite.algebra.literals import node_of
from revkit_lite.compiler.stage0_recognize import fields, linear
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.meanings import meanings_of
from revkit_lite.compiler.stage0_recognize.parts import Cut, Guess, Part, cone_above, shape_of
from revkit_lite.ir.word_builder import Number, Word, WordBuilder, bounds
from revkit_lite.ir.word_operators import NESTED, Operator

_MIN_BITS = 11  # of an argument; a function of fewer becomes a table
_NODES_PER_BIT = range(2, 30)  # of a loop over an argument's bits
_UNGUESSED = {*NESTED, Operator.ROUNDED}


class HelperMeanings:
    """Gives a helper's result by its meaning, if one is proved. Each shape is looked at once.

    >>> from revkit_lite import compile_function, cost
    >>> def times(a, b):
    ...     total = 0
    ...     for i in range(16):
    ...         total ^= a * (b >> i & 1)
    ...         a = a << 1 ^ 0x1002B * (a >> 15)
    ...     return total
    >>> cube = compile_function(lambda a: times(times(a, a), a), [16], [16])
    >>> cost(cube) == cost(compile_function(times, [16, 16], [16]))
    True
    """

    def __init__(self, judge: Judge) -> None:
        self._judge, self._found = judge, dict[Hashable, Guess | None]()

    def __call__(self, words: WordBuilder, result: Word, arguments: Sequence[Word]) -> Number:
        leaves = list(dict.fromkeys(node_of(word.literal) for word in arguments))
        given = [words.number(2 * leaf) for leaf in leaves]
        ranges, nodes = list(map(bounds, given)), words.nodes
        size = min(known.high.bit_length() for known in ranges)
        if len(leaves) > 2 or size < _MIN_BITS:
            return result
        cone = cone_above(nodes, node_of(result.literal), Cut(leaves), _NODES_PER_BIT.stop * size)
        if not cone or len(cone) // size not in _NODES_PER_BIT:
            return result
        read = {node_of(operand) for index in cone for operand in nodes[index].operands}
        others = {nodes[index].operator for index in read.union(cone).difference(leaves)}
        if others & {Operator.INPUT, *_UNGUESSED} or result.literal & 1:
            return result
        if (shape := shape_of(nodes, cone, leaves, ranges)) not in self._found:
            self._found[shape] = self._guess_for(Part(nodes, cone, leaves, ranges, cost=0))
        return guess(words, given) if (guess := self._found[shape]) else result

    def _guess_for(self, part: Part) -> Guess | None:
        """A product with a constant is affine. One that is not reduced is left for its caller."""
        kinds = [fields.products] if len(part.leaves) > 1 else [fields.squares, linear.affine]
        guesses = (guess for kind in kinds for guess in kind(part))
        for meaning in meanings_of(part, guesses):
            is_reduced = meaning.bounds.high.bit_length() <= part.widths[0]
            if is_reduced and meaning.is_proved(self._judge):
                return meaning.guess
        return None
