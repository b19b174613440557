"""Python's integer operators, as circuits on words of bits."""

from collections.abc import Callable, Sequence

from revkit_lite.algebra.integers import is_power_of_two, width_for
from revkit_lite.constructions.expansions import by_halves
from revkit_lite.ir.graph import FALSE, TRUE, GraphBuilder
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.word_ranges import check_word_bits
from revkit_lite.tracing.bits.word import BitWord

# The fewest nodes for a partial product with its full adder, and for a bit of a division's step.
_NODES_PER_PRODUCT, _NODES_PER_QUOTIENT = 5, 3


def constant(builder: GraphBuilder, value: int) -> BitWord:
    """Return an int as a word."""
    return BitWord.of_bits(builder, [value >> i & 1 for i in range(width_for(value, value))])


def _check_nodes(what: str, nodes: int) -> None:
    check_limit(f"nodes of the graph for {what}", nodes, MAX_GATES)


def _varying(word: BitWord) -> int:
    return len({bit >> 1 for bit in word.bits} - {0})


def select(condition: int, one: BitWord, zero: BitWord) -> BitWord:
    """Return `one` where the condition holds, else `zero`.

    A sum under a condition becomes a sum of conditional terms, which all share one tree of adders.
    """
    builder, low, high = one.builder, min(one.low, zero.low), max(one.high, zero.high)
    if condition <= TRUE or one is zero:
        return one if condition else zero
    for total, base, adds in ((one, zero, condition), (zero, one, condition ^ 1)):
        if addend := total.addend_over(base):
            return add(base, select(adds, addend, constant(builder, 0)))
    pairs = zip(*(each.extended(width_for(low, high)) for each in (one, zero)), strict=True)
    return BitWord.of_bits(builder, [builder.mux(condition, *pair) for pair in pairs], low, high)


def add(a: BitWord, b: BitWord) -> BitWord:
    """Return a + b."""
    return BitWord.sum(a.builder, [(a, 1), (b, 1)], 0, a.low + b.low, a.high + b.high)


def subtract(a: BitWord, b: BitWord) -> BitWord:
    """Return a - b."""
    return BitWord.sum(a.builder, [(a, 1), (b, -1)], 0, a.low - b.high, a.high - b.low)


def multiply(a: BitWord, b: BitWord) -> BitWord:
    """Return a * b, as the sum of its partial products."""
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    low = max(min(corners), 0) if a is b else min(corners)
    if a.low == a.high or b.low == b.high:
        term = (b, a.low) if a.low == a.high else (a, b.low)
        return BitWord.sum(a.builder, [term], 0, low, max(corners))
    check_word_bits(width_for(low, max(corners)))
    products = _varying(a) * _varying(b) // (2 if a.bits == b.bits else 1)
    _check_nodes("a product", _NODES_PER_PRODUCT * products)
    terms = [
        (a.builder.and_(x, y), u * v) for x, u in a.weighted_bits() for y, v in b.weighted_bits()
    ]
    return BitWord.sum(a.builder, terms, 0, low, max(corners))


def _bitwise(
    gate: Callable[[int, int], int], a: BitWord, b: BitWord, high: int | None = None
) -> BitWord:
    width = max(len(a.bits), len(b.bits))
    bits = list(map(gate, a.extended(width), b.extended(width)))
    return BitWord.of_bits(a.builder, bits, None, high)


def and_(a: BitWord, b: BitWord) -> BitWord:
    """Return a & b."""
    return _bitwise(a.builder.and_, a, b, min((x.high for x in (a, b) if x.low >= 0), default=None))


def or_(a: BitWord, b: BitWord) -> BitWord:
    """Return a | b."""
    return _bitwise(a.builder.or_, a, b)


def xor(a: BitWord, b: BitWord) -> BitWord:
    """Return a ^ b."""
    return _bitwise(a.builder.xor, a, b)


def less(a: BitWord, b: BitWord) -> int:
    """Return the literal of a < b, which is the borrow of a - b."""
    if a.high < b.low or a.low >= b.high:
        return int(a.high < b.low)
    width, builder = max(len(a.bits), len(b.bits)), a.builder
    (*left, left_sign), (*right, right_sign) = a.extended(width), b.extended(width)
    borrow = FALSE
    for x, y in [*zip(left, right, strict=True), (right_sign, left_sign)]:
        p, q, r = sorted((x ^ 1, y, borrow))
        borrow = builder.majority(r, q, p) if p > TRUE else builder.and_(q ^ p, r ^ p) ^ p
    return borrow


def equal(a: BitWord, b: BitWord) -> int:
    """Return the literal of a == b."""
    if a.high < b.low or a.low > b.high:
        return FALSE
    return a.builder.any_of(xor(a, b).bits) ^ 1


def shift(value: BitWord, count: BitWord, left: bool) -> BitWord:
    """Return a word shifted, by one stage of multiplexers for each bit of the count."""
    builder = value.builder
    if left:
        check_word_bits(len(value.bits) + count.high)
        if count.low == count.high:
            return multiply(value, constant(builder, 1 << max(count.low, 0)))
    ends = [max(count.low, 0), max(count.high, 0)]
    corners = [x << k if left else x >> k for x in (value.low, value.high) for k in ends]
    bits = value.extended(len(value.bits) + ends[1] * left)
    for position, bit in enumerate(count.bits[:-1]):
        step = min(1 << position, len(bits))
        moved = [FALSE] * step + bits if left else bits[step:] + bits[-1:] * step
        bits = [builder.mux(bit, *pair) for pair in zip(moved, bits, strict=False)]
    return BitWord.of_bits(builder, bits, min(corners), max(corners))


def _negated_where(sign: int, value: BitWord, low: int, high: int) -> BitWord:
    """To negate is to flip every bit and add 1."""
    flipped = BitWord.of_bits(value.builder, [value.builder.xor(bit, sign) for bit in value.bits])
    return BitWord.sum(value.builder, [(flipped, 1), (sign, 1)], 0, low, high)


def absolute(value: BitWord) -> BitWord:
    """Return abs(value)."""
    if value.low >= 0:
        return value
    return _negated_where(value.bits[-1], value, 0, max(value.high, -value.low))


def _long_division(value: BitWord, divisor: BitWord) -> tuple[BitWord, BitWord]:
    """Divide two words that are not negative, a bit of the quotient at a time."""
    builder, rest, quotient = value.builder, constant(value.builder, 0), []
    steps = value.high.bit_length() - divisor.low.bit_length()
    width = min(value.high, divisor.high).bit_length()
    _check_nodes("a division", _NODES_PER_QUOTIENT * steps * width // 2)
    for bit in value.bits[-2::-1]:
        rest = BitWord.of_bits(builder, [bit, *rest.bits], 0, 2 * rest.high + 1)
        difference = subtract(rest, divisor)
        fits = FALSE if difference.high < 0 else difference.bits[-1] ^ 1
        kept = select(fits, difference, rest)
        rest = BitWord.of_bits(builder, kept.bits, 0, max(min(rest.high, divisor.high - 1), 0))
        quotient.append(fits)
    most = value.high // max(divisor.low, 1)
    return BitWord.of_bits(builder, [*quotient[::-1], FALSE], 0, most), rest


def divide(a: BitWord, b: BitWord) -> tuple[BitWord, BitWord]:
    """Return divmod(a, b)."""
    builder = a.builder
    if b.low == b.high and is_power_of_two(b.low):
        count = constant(builder, b.low.bit_length() - 1)
        return shift(a, count, left=False), and_(a, constant(builder, b.low - 1))
    if b.low < 0:  # both change sign, and the remainder changes back
        sign, size = b.bits[-1], max(a.high, -a.low)
        low, high = (-a.high, -a.low) if sign == TRUE else (-size, size)
        quotient, rest = divide(_negated_where(sign, a, low, high), absolute(b))
        return quotient, _negated_where(sign, rest, -rest.high, rest.high * (sign != TRUE))
    if a.low >= 0:
        return _long_division(a, b)
    # For a negative a, a // b is ~(~a // b), and a % b is b + ~(~a % b).
    mask = BitWord.of_bits(builder, [a.bits[-1]])
    size_of_a = BitWord.of_bits(builder, xor(a, mask).bits, 0, max(a.high, ~a.low))
    quotient, rest = _long_division(size_of_a, b)
    rest = add(xor(rest, mask), and_(b, mask))
    return xor(quotient, mask), BitWord.of_bits(builder, rest.bits, 0, max(b.high - 1, 0))


def power(base: BitWord, exponent: BitWord, modulus: BitWord | None = None) -> BitWord:
    """Return pow(base, exponent, modulus), by squaring."""
    result = one = constant(base.builder, 1)
    if modulus is None:
        size = max(abs(base.low), abs(base.high))
        check_word_bits((size - 1).bit_length() * exponent.high)
    elif min(base.high, modulus.high) > 1:
        width = modulus.high.bit_length()
        full_rounds = (len(exponent.bits) if _varying(base) else _varying(exponent)) - 16
        _check_nodes("a modular power", full_rounds * width**2)

    def reduced(value: BitWord) -> BitWord:
        value = constant(value.builder, value.low) if value.low == value.high else value
        return value if modulus is None else divide(value, modulus)[1]

    for position, bit in enumerate(exponent.bits[:-1]):
        base = reduced(multiply(base, base) if position else base)
        result = reduced(multiply(result, select(bit, base, one)))
    return reduced(result)


def lookup(table: Sequence[int], index: BitWord) -> BitWord:
    """Return table[index], for an index that lies within the table."""
    builder, leaves = index.builder, index.bits[:-1][: (len(table) - 1).bit_length()]
    rows = [table[min(row, len(table) - 1)] for row in range(1 << len(leaves))]
    low, high = min(rows), max(rows)
    columns = [
        int("".join(["1" if value >> bit & 1 else "0" for value in reversed(rows)]), 2)
        for bit in range(width_for(low, high))
    ]
    half = min((len(leaves) + (len(columns) - 1).bit_length()) // 2, len(leaves))
    return BitWord.of_bits(builder, by_halves(builder, columns, leaves, half), low, high)


def bit_count(value: BitWord) -> BitWord:
    """Return value.bit_count()."""
    bits = [bit for bit in absolute(value).bits if bit != FALSE]
    return BitWord.sum(value.builder, [(bit, 1) for bit in bits], 0, 0, len(bits))


def bit_length(value: BitWord) -> BitWord:
    """Return value.bit_length()."""
    builder, bits, seen, terms = value.builder, absolute(value).bits[:-1], FALSE, []
    for position in reversed(range(len(bits))):
        before, seen = seen, builder.or_(seen, bits[position])
        terms.append((builder.xor(before, seen), position + 1))  # at most one of them holds
    digits = range(len(bits).bit_length() + 1)
    columns = [builder.parity(x for x, length in terms if length >> i & 1) for i in digits]
    return BitWord.of_bits(builder, columns, 0, len(bits))
