"""Python's own float arithmetic on words, with each rounding to 53 bits as IEEE 754 has it."""

from fractions import Fraction

from revkit_lite.ir.formulas import CONSTANT, SELECT, WORD, Formula, folded, in_order
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.state.values import Real
from revkit_lite.tracing.state.words import WordRecorder

MANTISSA_BITS = 53

_MODELLED = {WORD, CONSTANT, SELECT, "add", "sub", "mul", "truediv", "neg", "abs"}
_MAX_PARTS = 40  # each may add 53 bits to the words, and a barrel shifter to the circuit
MAX_FLOAT_BITS = 1000  # on either side of the point; beyond, floats overflow or have fewer digits


class _TooWideError(Exception):
    pass


def as_floats(words: WordRecorder, formula: Formula, rounds: bool = True) -> Real | None:
    """Return what Python computes by the four operations, or unless it `rounds` the exact value.

    >>> from revkit_lite.ir.formulas import applied, constant
    >>> tenths = as_floats(WordRecorder([]), applied("add", constant(0.1), constant(0.2)))
    >>> tenths.number / 2**tenths.shift
    0.30000000000000004
    """
    parts = in_order(formula)
    if len(parts) > _MAX_PARTS or any(part.name not in _MODELLED for part in parts):
        return None

    def step(part: Formula, *operands: Real) -> Real:
        value = _exactly(words, part, operands)
        if max(bounds(value.number).size.bit_length(), value.shift) > MAX_FLOAT_BITS:
            raise _TooWideError
        is_new = part.name != SELECT and not (part.name == WORD and part.real is not int)
        return Real(_to_a_float(words, value.number), value.shift) if rounds and is_new else value

    try:
        return folded(formula, step)
    except _TooWideError:
        return None


def _exactly(words: WordRecorder, part: Formula, operands: tuple[Real, ...]) -> Real:
    if part.name == WORD:
        return Real(words.number(part.literal), part.shift)
    if part.name == CONSTANT:
        numerator, denominator = Fraction(part.value).as_integer_ratio()
        return Real(numerator, denominator.bit_length() - 1)
    a, b = operands[-2:] if operands[1:] else operands * 2
    shift = max(a.shift, b.shift)
    match part.name:
        case "neg":
            return Real(words.subtract(0, a.number), shift)
        case "abs":
            return Real(words.absolute(a.number), shift)
        case "mul":
            return Real(words.multiply(a.number, b.number), a.shift + b.shift)
        case "truediv":
            return _quotient(words, a, b)
    x, y = a.scaled(words, shift), b.scaled(words, shift)
    if part.name == SELECT:
        return Real(words.select(part.operands[0].literal, x, y), shift)
    return Real((words.add if part.name == "add" else words.subtract)(x, y), shift)


def _quotient(words: WordRecorder, a: Real, b: Real) -> Real:
    """It has more bits than a float, and a last one that tells whether any others would follow."""
    more = max(MANTISSA_BITS + 2 + bounds(b.number).size.bit_length(), b.shift - a.shift)
    dividend = words.shift_left(a.number, more)
    is_inexact = words.number(words.equal(words.remainder(dividend, b.number), 0) ^ 1)
    number = words.add(words.shift_left(words.quotient(dividend, b.number), 1), is_inexact)
    return Real(number, a.shift - b.shift + more + 1)


def _to_a_float(words: WordRecorder, number: Number) -> Number:
    """Round half to even."""
    low, high = bounds(number)
    if max(-low, high) <= 1 << MANTISSA_BITS:
        return number
    size = max(-low, high).bit_length()
    mask = words.shift_right(number, MANTISSA_BITS)  # of the bits that are dropped
    if low < 0:
        mask = words.xor(mask, words.shift_right(number, size))
        mask = words.and_(mask, (1 << size - MANTISSA_BITS) - 1)
    for position in range((size - MANTISSA_BITS - 1).bit_length()):
        mask = words.or_(mask, words.shift_right(mask, 1 << position))
    unit = words.xor(mask, words.add(words.shift_left(mask, 1), 1))
    is_odd = words.number(words.equal(words.and_(number, unit), 0) ^ 1)
    nudged = words.add(number, words.shift_right(words.add(mask, is_odd), 1))
    if low >= 0:
        return words.and_(nudged, words.xor(mask, (2 << high.bit_length()) - 1))
    return words.subtract(nudged, words.and_(nudged, mask))


def floor_of_a_float(words: WordRecorder, value: Real) -> Number:
    """Return the floor of the float that is nearest to a value from 0 to 2^52.

    That is the next integer if the gap to it is shorter than the bits that a float drops.

    >>> floor_of_a_float(WordRecorder([]), Real(2**60 - 1, shift=58))
    4
    """
    fraction = words.and_(value.number, mask := (1 << value.shift) - 1)
    gap = words.add(words.shift_left(words.xor(fraction, mask), 1), 1)
    dropped = words.shift_right(value.number, MANTISSA_BITS)
    is_longer = words.less(dropped, words.xor(gap, words.and_(gap, dropped)))
    return words.add(words.shift_right(value.number, value.shift), words.number(is_longer ^ 1))


def short_factor(factor: Fraction, most: int) -> Real | None:
    """Return a short number whose product with 0 to `most` has the floor of Python's, if any has.

    Python rounds a product up to an integer from between 2^-54 and 2^-53 of it below. So all goes
    as with one factor, unless a fraction with a small denominator lies in that doubt.

    >>> third = short_factor(Fraction(1, 3), 255)
    >>> third.number, third.shift
    (171, 9)
    """
    sure, never = (factor / (1 - Fraction(1, 1 << k)) for k in (MANTISSA_BITS + 1, MANTISSA_BITS))
    if factor <= 0 or most * max(never, Fraction(1)) >= 1 << MANTISSA_BITS - 1:
        return None
    near = sure.limit_denominator(most)
    (p, q), side = near.as_integer_ratio(), 1 if near <= sure else -1
    denominator = most - (most + side * pow(p, -1, q)) % q  # of its neighbour in Farey's sequence
    below, above = sorted([near, Fraction((p * denominator + side) // q, denominator)])
    if above <= never:
        return None
    shift = 0
    while (number := -(-below * 2**shift // 1)) >= above * 2**shift:
        shift += 1
    return Real(number, shift)
