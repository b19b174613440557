"""The modular inverse. Modulo a large prime it has a block, and otherwise other operators do."""

from functools import partial

from revkit_lite.algebra.cubes import lowest
from revkit_lite.algebra.integers import is_prime
from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.division import remainder
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.powers import MAX_TABLE_BITS
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.hooks import bit_blaster
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds, negated
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.ir.word_ranges import Range

_MAX_TABLE_ROWS = 1 << 16  # as for any table that the tracer makes


def inverse(words: WordBuilder, residue: Number, modulus: int) -> Number:
    """Return the inverse of a number below a modulus, or 0 if it has none.

    >>> inverse(WordBuilder(), 1_000_003, 10**7) * 1_000_003 % 10**7
    1
    """
    make, rows = words.make, bounds(residue).high + 1
    if rows <= _MAX_TABLE_ROWS:
        table = tuple(meaning(Operator.INVERSE)(row, modulus) for row in range(rows))
        return make(Operator.LOOKUP, residue, detail=table)
    twos = lowest(modulus)
    odd, mask = modulus >> twos, (1 << twos) - 1
    result = _by_halving(words, make(Operator.REMAINDER, residue, odd), odd) if odd > 1 else 0
    if twos:  # join both parts by the Chinese remainder theorem
        is_unit = make(Operator.AND, residue, 1)
        if odd > 1:
            is_unit = make(Operator.AND, is_unit, negated(make(Operator.EQUAL, result, 0)))
        gap = make(Operator.SUBTRACT, _by_newton(words, residue, twos), result)
        steps = make(Operator.AND, make(Operator.MULTIPLY, gap, pow(odd, -1, mask + 1)), mask)
        joined = make(Operator.ADD, result, make(Operator.MULTIPLY, steps, odd))
        result = make(Operator.SELECT, is_unit, joined, 0)
    return result


def _by_halving(words: WordBuilder, a: Number, modulus: int) -> Number:
    """The binary GCD of x and an odd modulus, which keeps a = u x and b = v x."""
    make, select = words.make, partial(words.make, Operator.SELECT)
    mask = (1 << modulus.bit_length()) - 1
    b: Number = modulus
    u: Number = 1
    v: Number = 0
    for _ in range(2 * modulus.bit_length() - 1):
        is_odd = make(Operator.AND, a, 1)
        swaps = make(Operator.AND, is_odd, make(Operator.LESS, a, b))
        a, b = select(swaps, b, a), select(swaps, a, b)
        u, v = select(swaps, v, u), select(swaps, u, v)
        a = make(Operator.AND, make(Operator.SUBTRACT, a, select(is_odd, b, 0)), mask)
        u = make(Operator.SUBTRACT, u, select(is_odd, v, 0))
        u = make(Operator.ADD, u, select(make(Operator.LESS, u, 0), modulus, 0))
        u = make(Operator.AND, u, mask)
        u = make(Operator.ADD, u, select(make(Operator.AND, u, 1), modulus, 0))
        a, u = make(Operator.SHIFT_RIGHT, a, 1), make(Operator.SHIFT_RIGHT, u, 1)
    return words.narrowed(select(make(Operator.EQUAL, b, 1), v, 0), 0, modulus - 1)


def _by_newton(words: WordBuilder, odd: Number, width: int) -> Number:
    """Modulo 2^width. Each round doubles the bits that are right."""
    make, right = words.make, 1
    result: Number = 1
    while right < width:
        right = min(2 * right, width)
        mask = (1 << right) - 1
        error = make(Operator.SUBTRACT, 2, make(Operator.MULTIPLY, odd, result))
        product = make(Operator.MULTIPLY, result, make(Operator.AND, error, mask))
        result = make(Operator.AND, product, mask)
    return result


def _expanded(words: Expander, number: Number, modulus: int) -> Number:
    residue = remainder(words, number, modulus)
    if not bounds(residue).high >> MAX_TABLE_BITS or not is_prime(modulus):
        return inverse(words, residue, modulus)
    result = words.make(Operator.INVERSE, words.at_least_one(residue), modulus)
    return words.narrowed(result, 1, modulus - 1)


def _breach(unit: Range, modulus: Range) -> str | None:
    return None if 0 < unit.low <= unit.high < modulus.low else "inverts what need not be a unit"


def _selected(values: WordValues, node: WordNode, _: int) -> Selected:
    unit, modulus = node.operands
    return values.dataflow.perform(
        operations.ratio, (TRUE,), values.bits(unit), values.node(modulus).low
    )


def _bits(residue: BitWord, modulus: BitWord) -> BitWord:
    """These are the bits of other operators."""
    words, leaves, builder = WordBuilder(), residue.bits[:-1], residue.builder
    given = words.narrowed(words.input(0, len(leaves)), 0, residue.high)
    steps = words.graph(
        [len(leaves)], [inverse(words, given, modulus.low)], [len(modulus.bits) - 1]
    )
    graph = bit_blaster(steps.nodes, len(leaves)).graph(steps)
    return BitWord.unsigned(builder, builder.embed(graph, leaves), modulus.low - 1)


INVERSE = Primitive(_bits, _expanded, _breach, _selected, bulk=lambda node, *_: 8 * node.width**2)
