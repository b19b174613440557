"""Powers, by squaring and multiplying."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.arithmetic import multiply, select
from revkit_lite.compiler.operators.bit_words import BitWord, check_nodes, constant, varying
from revkit_lite.compiler.operators.division import divide, remainder
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range, check_word_bits

MAX_TABLE_BITS = 12  # up to here, a table of inverses or powers is cheaper than the arithmetic
_MAX_UNROLLED_BITS = 4096  # of all products in a power; past that, it stays one word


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

    count, result, first = max(bounds(exponent).high, 0).bit_length(), reduced(start), 0
    if start == 1 and isinstance(base, int) and isinstance(modulus, int) and modulus > 0:
        first = min(count, 2 * modulus.bit_length().bit_length(), MAX_TABLE_BITS)
        table = tuple(pow(base, row, modulus) for row in range(1 << first))
        index = words.make(Operator.AND, exponent, len(table) - 1)
        result = words.make(Operator.LOOKUP, index, detail=table)
    if isinstance(base, int) and isinstance(modulus, int) and _is_long(base, count, modulus):
        rest = words.make(
            Operator.SHIFT_RIGHT, words.make(Operator.AND, exponent, 2**count - 1), first
        )
        fixed = pow(base, 1 << first, modulus), modulus
        return words.make(Operator.SCALE, result, rest, detail=fixed)
    for position, bit in enumerate(words.bits(exponent)):
        base = reduced(times(base, base) if position else base)
        if position >= first:
            result = reduced(times(result, words.select(bit, base, 1)))
    return result


def _is_long(base: int, count: int, modulus: int) -> bool:
    is_unit = modulus > 1 and math.gcd(base, modulus) == 1
    return is_unit and count > MAX_TABLE_BITS and count * modulus.bit_length() > _MAX_UNROLLED_BITS


def _expanded(words: Expander, base: Number, exponent: Number, *modulus: Number) -> Number:
    result = power(words, base, exponent, *modulus)
    if isinstance(base, int) and modulus:
        words.note(result, FixedPower(base, exponent, *modulus))
    return result


def _bulk(node: WordNode, _: WordNode, exponent: WordNode, *__: WordNode) -> int:
    return exponent.width * node.width**2


def _scaled_bits(fixed: Sequence[int], value: BitWord, exponent: BitWord) -> BitWord:
    base, modulus = (constant(value.builder, each) for each in fixed)
    return divide(multiply(value, _bits(base, exponent, modulus)), modulus)[1]


def _scaling(values: WordValues, node: WordNode, _: int) -> Selected:
    (value, exponent), (base, modulus), factor, chosen = node.operands, node.detail, 1, []
    for bit in values.bits(exponent):
        if bit == TRUE:
            factor = factor * base % modulus
        elif bit != FALSE and base != 1:
            chosen.append((bit, base))
        base = base * base % modulus
    word = values.bits(value)
    return values.dataflow.perform(operations.scaling, word, factor, tuple(chosen), modulus)


def _breach(value: Range, exponent: Range) -> str | None:
    return "scales or raises by what can be negative" if min(value.low, exponent.low) < 0 else None


POWER = Primitive(_bits, _expanded, bulk=_bulk)
# value * pow(base, exponent, modulus) % modulus, for a residue and a fixed unit as the base.
SCALE = Primitive(_scaled_bits, breach=_breach, selected=_scaling, bulk=_bulk)
