"""Powers, by squaring and multiplying."""

from functools import partial
from typing import NamedTuple

from revkit_lite.compiler.operators.arithmetic import multiply, select
from revkit_lite.compiler.operators.bit_words import BitWord, check_nodes, constant, varying
from revkit_lite.compiler.operators.division import divide, remainder
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.word_builder import Number
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import check_word_bits

MAX_TABLE_BITS = 12  # up to here, a table of inverses or powers is cheaper than the arithmetic


class FixedPower(NamedTuple):
    """A word that was spelt as a modular power of a constant."""

    base: int
    exponent: Number
    modulus: Number


def _bits(base: BitWord, exponent: BitWord, modulus: BitWord | None = None) -> BitWord:
    """Return pow(base, exponent, modulus), by squaring."""
    result = one = constant(base.builder, 1)
    if modulus is None:
        size = max(abs(base.low), abs(base.high))
        check_word_bits((size - 1).bit_length() * exponent.high)
    elif min(base.high, modulus.high) > 1:
        width = modulus.high.bit_length()
        full_rounds = (len(exponent.bits) if varying(base) else varying(exponent)) - 16
        check_nodes("a modular power", full_rounds * width**2)

    def reduced(value: BitWord) -> BitWord:
        value = constant(value.builder, value.low) if value.low == value.high else value
        return value if modulus is None else divide(value, modulus)[1]

    for position, bit in enumerate(exponent.bits[:-1]):
        base = reduced(multiply(base, base) if position else base)
        result = reduced(multiply(result, select(bit, base, one)))
    return reduced(result)


def power(
    words: Expander,
    base: Number,
    exponent: Number,
    modulus: Number | None = None,
    start: Number = 1,
) -> Number:
    """Return `start` times a power. For a fixed base, a table serves the exponent's first bits."""
    times = partial(words.make, Operator.MULTIPLY)

    def reduced(number: Number) -> Number:
        return number if modulus is None else remainder(words, number, modulus)

    bits, result, first = words.bits(exponent), reduced(start), 0
    if start == 1 and isinstance(base, int) and isinstance(modulus, int) and modulus > 0:
        first = min(len(bits), 2 * modulus.bit_length().bit_length(), MAX_TABLE_BITS)
        table = tuple(pow(base, row, modulus) for row in range(1 << first))
        index = words.make(Operator.AND, exponent, len(table) - 1)
        result = words.make(Operator.LOOKUP, index, detail=table)
    for position, bit in enumerate(bits):
        base = reduced(times(base, base) if position else base)
        if position >= first:
            result = reduced(times(result, words.select(bit, base, 1)))
    return result


def _expanded(words: Expander, base: Number, exponent: Number, *modulus: Number) -> Number:
    result = power(words, base, exponent, *modulus)
    if isinstance(base, int) and modulus:
        words.note(result, FixedPower(base, exponent, *modulus))
    return result


POWER = Primitive(_bits, _expanded, bulk=lambda node, _, by, *__: by.width * node.width**2)
