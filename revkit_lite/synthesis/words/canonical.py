"""Rebuild a word graph on the operators that blocks can do, with the ranges that it assumes.

Afterwards shifts are by constants, dividends are not negative, divisors are positive, and an
inverse is of a unit modulo a large prime. That holds on all rows of the domain, also on those where
the function does not use the result, since a circuit computes and erases it there too.
"""

from functools import partial

from revkit_lite.algebra.integers import is_power_of_two, is_prime
from revkit_lite.constructions.inverses import inverse
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds, negated
from revkit_lite.ir.word_graph import Operator, WordGraph, WordNode, word_cone
from revkit_lite.ir.word_invariants import checked_as_canonical
from revkit_lite.synthesis.words.assumptions import assumed_ranges
from revkit_lite.synthesis.words.reductions import as_remainder
from revkit_lite.synthesis.words.rotations import Shift, as_rotation

_MAX_TABLE_BITS = 12  # up to here, a table of inverses or powers is cheaper than the arithmetic


def canonical(words: WordGraph) -> WordGraph:
    """Return a graph that is the same function on the domain, and may be anything elsewhere.

    >>> builder = WordBuilder()
    >>> power = builder.make(Operator.POWER, builder.input(0, 8), 2)
    >>> canonical(builder.graph([8], [power], [16])).nodes[-1].operator.name
    'MULTIPLY'
    """
    builder, ranges, made = _Rebuilder(), assumed_ranges(words), dict[int, Number]()

    def number(literal: int) -> Number:
        return negated(builder.truth(made[literal >> 1])) if literal & 1 else made[literal >> 1]

    for index in word_cone(words.nodes, words.outputs):
        node = words.nodes[index]
        made[index] = builder.rebuilt(node, *map(number, node.operands))
        if index in ranges:
            made[index] = builder.narrowed(made[index], *ranges[index])
    outputs = map(number, words.outputs)
    return checked_as_canonical(builder.graph(words.parameters, outputs, words.output_widths))


class _Rebuilder(WordBuilder):
    def __init__(self) -> None:
        super().__init__()
        self._powers: dict[tuple[int, Number], tuple[int, Number]] = {}  # by literal and modulus
        self._shifts: dict[Number, Shift] = {}  # by their results
        self._rotations: dict[Number, tuple[Number, int]] = {}  # the low bits, and their mask

    def rebuilt(self, node: WordNode, *operands: Number) -> Number:
        match node.operator, operands:
            case Operator.CONSTANT, _:
                return node.low
            case Operator.SELECT, [flag, one, zero]:
                reduced = as_remainder(self, flag := self.truth(flag), one, zero)
                if reduced is None:
                    return self._select(flag, one, zero)
                return self._divided(Operator.REMAINDER, *reduced)
            case Operator.REMAINDER, [a, b] if (run := self._times_power(a, b)) is not None:
                return run
            case Operator.QUOTIENT | Operator.REMAINDER, [a, b]:
                return self._divided(node.operator, a, b)
            case Operator.SHIFT_LEFT | Operator.SHIFT_RIGHT, [a, count]:
                result = self._shifted(node.operator, a, count)
                if not isinstance(count, int):
                    self._shifts[result] = Shift(node.operator, a, count)
                return result
            case Operator.AND, [a, int(mask)] if a in self._rotations:
                low_bits, ones = self._rotations[a]
                return self.make(Operator.AND, a if mask & ~ones else low_bits, mask)
            case Operator.AND, [a, int(mask)] if shift := self._shifts.get(a):
                result = self.make(Operator.AND, a, mask)
                self._shifts[result] = shift._replace(mask=shift.mask & mask)
                return result
            case Operator.OR | Operator.XOR | Operator.ADD, [a, b] if (
                rotated := self._rotated(node.operator, a, b)
            ) is not None:
                return rotated
            case Operator.ABSOLUTE, [a]:
                return self._absolute(a)
            case Operator.BIT_COUNT | Operator.BIT_LENGTH, [a]:
                return self._counted(node.operator, self._absolute(a))
            case Operator.POWER, [base, exponent, *modulus]:
                result = self._power(base, exponent, *modulus)
                if isinstance(base, int) and modulus:
                    self._powers[self.literal(result), modulus[0]] = base, exponent
                return result
            case Operator.INVERSE, [residue, int(modulus)]:
                return self._inverse(self._divided(Operator.REMAINDER, residue, modulus), modulus)
        return self.make(node.operator, *operands, detail=node.detail)

    def truth(self, number: Number) -> Number:
        return negated(self.make(Operator.EQUAL, number, 0))

    def _select(self, flag: Number, one: Number, zero: Number) -> Number:
        test = self.literal(flag)
        return self.make(Operator.SELECT, flag, self._given(test, one), self._given(test ^ 1, zero))

    def _given(self, truth: int, number: Number) -> Number:
        """Return a number without a selection that a flag, known to hold, settles."""
        node = self.nodes[(literal := self.literal(number)) >> 1]
        if node.operator is not Operator.SELECT or literal & 1:
            return number
        flag, one, zero = node.operands
        return self.number(one if flag == truth else zero) if flag | 1 == truth | 1 else number

    def _bits(self, number: Number) -> list[Number]:
        positions = range(max(bounds(number).high, 0).bit_length())
        moved = (self.make(Operator.SHIFT_RIGHT, number, position) for position in positions)
        return [self.make(Operator.AND, each, 1) for each in moved]

    def _negated_where(self, flag: Number, number: Number) -> Number:
        return (
            number
            if flag == 0
            else self._select(flag, self.make(Operator.SUBTRACT, 0, number), number)
        )

    def _absolute(self, number: Number) -> Number:
        result = self._negated_where(self.make(Operator.LESS, number, 0), number)
        return self.narrowed(result, 0, bounds(number).size)

    def _at_least_one(self, number: Number) -> Number:
        result = self.make(Operator.XOR, number, self.make(Operator.EQUAL, number, 0))
        return self.narrowed(result, 1, max(bounds(number).high, 1))

    def _divided(self, kind: Operator, a: Number, b: Number) -> Number:
        make, is_quotient = self.make, kind is Operator.QUOTIENT
        if bounds(b).low < 0:  # both change sign, and the remainder changes back
            sign = make(Operator.LESS, b, 0)
            result = self._divided(kind, self._negated_where(sign, a), self._absolute(b))
            return result if is_quotient else self._negated_where(sign, result)
        b, (low, high) = self._at_least_one(b), bounds(a)
        if low >= 0 or (isinstance(b, int) and is_power_of_two(b)):
            return make(kind, a, b)
        if isinstance(b, int):
            result = make(kind, make(Operator.ADD, a, -(low // b) * b), b)
            return make(Operator.ADD, result, low // b) if is_quotient else result
        # For a negative a, a // b is ~(~a // b), and a % b is b + ~(~a % b).
        sign = make(Operator.LESS, a, 0)
        mask = self._select(sign, -1, 0)
        size = self.narrowed(make(Operator.XOR, a, mask), 0, max(high, ~low))
        result = make(Operator.XOR, make(kind, size, b), mask)
        if is_quotient:
            return result
        rest = make(Operator.ADD, result, self._select(sign, b, 0))
        return self.narrowed(rest, 0, bounds(b).high - 1)

    def _shifted(self, kind: Operator, number: Number, count: Number) -> Number:
        if isinstance(count, int):
            return self.make(kind, number, max(count, 0))
        for position, bit in enumerate(self._bits(count)):
            number = self._select(bit, self.make(kind, number, 1 << position), number)
        return number

    def _rotated(self, joint: Operator, *parts: Number) -> Number | None:
        """Return two shifts as a run of conditional rotations, and the bits above those."""
        make, shifts = self.make, {self._shifts[x].kind: x for x in parts if x in self._shifts}
        if len(shifts) < len(parts):
            return None
        left, right = shifts[Operator.SHIFT_LEFT], shifts[Operator.SHIFT_RIGHT]
        if not (rotation := as_rotation(self, joint, self._shifts[left], self._shifts[right])):
            return None
        word, width, step, count = rotation
        ones = (1 << width) - 1
        for position, bit in enumerate(self._bits(count)):
            by = (step << position) % width
            up = make(Operator.AND, make(Operator.SHIFT_LEFT, word, by), ones)
            turned = make(Operator.OR, up, make(Operator.SHIFT_RIGHT, word, width - by))
            word = self._select(bit, turned, word)
        if bounds(left).high <= ones:
            return word
        result = make(Operator.OR, make(Operator.AND, left, ~ones), word)
        self._rotations[result] = word, ones
        return result

    def _counted(self, kind: Operator, number: Number) -> Number:
        total: Number = 0
        counts: Number = 0
        for bit in reversed(self._bits(number)):
            counts = bit if kind is Operator.BIT_COUNT else self.make(Operator.OR, counts, bit)
            total = self.make(Operator.ADD, total, counts)
        return total

    def _power(
        self, base: Number, exponent: Number, modulus: Number | None = None, start: Number = 1
    ) -> Number:
        """Square and multiply. For a fixed base, the exponent's first bits choose from a table."""
        times = partial(self.make, Operator.MULTIPLY)

        def reduced(number: Number) -> Number:
            return number if modulus is None else self._divided(Operator.REMAINDER, number, modulus)

        bits, result, first = self._bits(exponent), reduced(start), 0
        if start == 1 and isinstance(base, int) and isinstance(modulus, int) and modulus > 0:
            first = min(len(bits), 2 * modulus.bit_length().bit_length(), _MAX_TABLE_BITS)
            table = tuple(pow(base, row, modulus) for row in range(1 << first))
            index = self.make(Operator.AND, exponent, len(table) - 1)
            result = self.make(Operator.LOOKUP, index, detail=table)
        for position, bit in enumerate(bits):
            base = reduced(times(base, base) if position else base)
            if position >= first:
                result = reduced(times(result, self._select(bit, base, 1)))
        return result

    def _times_power(self, product: Number, modulus: Number) -> Number | None:
        """x * pow(k, e, n) % n is a run of conditional products, which work in place on x."""
        node = self.nodes[self.literal(product) >> 1]
        if node.operator is Operator.MULTIPLY and not self.literal(product) & 1:
            for power, other in (node.operands, node.operands[::-1]):
                if known := self._powers.get((power, modulus)):
                    return self._power(*known, modulus, self.number(other))
        return None

    def _inverse(self, residue: Number, modulus: int) -> Number:
        if not bounds(residue).high >> _MAX_TABLE_BITS or not is_prime(modulus):
            return inverse(self, residue, modulus)
        result = self.make(Operator.INVERSE, self._at_least_one(residue), modulus)
        return self.narrowed(result, 1, modulus - 1)
