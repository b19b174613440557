"""The modular inverse, in terms of the other operators on words."""

from functools import partial

from revkit_lite.algebra.cubes import lowest
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds, negated
from revkit_lite.ir.word_graph import Operator
from revkit_lite.ir.word_values import meaning

_MAX_TABLE_ROWS = 1 << 16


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
