"""Read a canonical word graph as a program of operations."""

import operator
from collections.abc import Sequence
from typing import TypeVar

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_graph import Operator, WordGraph, WordNode, constant_at, range_at
from revkit_lite.ir.word_values import meaning
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.plans.program import Bits, Program, padded
from revkit_lite.synthesis.words import operations
from revkit_lite.synthesis.words.bitwise import Cone, combined, cone_of, literal_of
from revkit_lite.synthesis.words.demands import Demands
from revkit_lite.synthesis.words.polynomials import ONE, Arithmetic, Polynomial, plus

_Bit = TypeVar("_Bit")
_GATES = {Operator.AND: operator.and_, Operator.OR: operator.or_, Operator.XOR: operator.xor}


def program_of_words(
    words: WordGraph, modular: bool = True, names: bool = False, meter: Meter | None = None
) -> Program:
    """Return the program. Unless it is `modular`, it takes remainders by division.

    With `names`, each bit of a word that has several readers is one atom.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> function = BooleanFunction.from_python(lambda a, b: ((a + 3) % 256 - b) & 255, [8, 8])
    >>> from revkit_lite.synthesis.words.canonical import canonical
    >>> [each.name for each in program_of_words(canonical(words_of(function))).operations]
    ['a sum of 8 bits']
    """
    return _Reader(words, modular, names, meter).program


class _Reader:
    """A node with one reader stays as terms, cones or conjuncts, if that reader can use them."""

    def __init__(self, words: WordGraph, modular: bool, names: bool, meter: Meter | None) -> None:
        self.program = Program(sum(words.parameters), meter)
        self._nodes, self._demands = words.nodes, Demands(words, modular)
        self._arithmetic = Arithmetic(self.program)
        self._words: dict[int, Sequence[int]] = {}
        self._polynomials: dict[int, Polynomial] = {}
        self._cones: dict[int, list[Cone]] = {}
        self._conjuncts: dict[int, list[int]] = {}
        for index, node in enumerate(words.nodes):
            if index in self._demands.rings:
                self._read_arithmetic(index, node, self._demands.rings[index])
            elif count := self._demands.bits[index]:
                self._read_logic(index, node, count)
            if names and self._demands.uses[index] > 1 and (count := self._demands.bits[index]):
                self._words[index] = list(map(self.program.named, self._bits(2 * index, count)))
        for literal, width in zip(words.outputs, words.output_widths, strict=True):
            self.program.outputs += self._bits(literal, width)

    def _bits(self, literal: int, count: int | None = None) -> Bits:
        """Return the low bits of a word in two's complement, or all of them."""
        index, program = literal >> 1, self.program
        if index in self._cones:
            self._words[index] = [literal_of(program, cone) for cone in self._cones.pop(index)]
        elif index in self._conjuncts:
            self._words[index] = [program.all_of(self._conjuncts.pop(index))]
        first, *others = self._extended(index, self._words[index], FALSE, count)
        return first ^ literal & 1, *others

    def _extended(
        self, index: int, bits: Sequence[_Bit], zero: _Bit, count: int | None
    ) -> list[_Bit]:
        node = self._nodes[index]
        count, bits = count or node.width, bits[: node.width]
        return [*bits, *[bits[-1] if node.low < 0 else zero] * (count - len(bits))][:count]

    def _is_private(self, literal: int) -> bool:
        return self._demands.uses[literal >> 1] == 1 and not literal & 1

    def _cones_of(self, literal: int, count: int) -> list[Cone]:
        if literal >> 1 in self._cones and self._is_private(literal):
            return self._extended(
                literal >> 1, self._cones.pop(literal >> 1), cone_of(FALSE), count
            )
        return list(map(cone_of, self._bits(literal, count)))

    def _conjuncts_of(self, literal: int) -> list[int]:
        if literal >> 1 in self._conjuncts and self._is_private(literal):
            return self._conjuncts.pop(literal >> 1)
        return list(self._bits(literal, 1))

    def _polynomial(self, literal: int, ring: int) -> Polynomial:
        if literal >> 1 in self._polynomials:
            return self._polynomials.pop(literal >> 1)
        if (value := constant_at(self._nodes, literal)) is not None:
            return {ONE: value}
        node, of_bits = self._nodes[literal >> 1], self._arithmetic.of_bits
        count = ring.bit_length() - 1 if is_power_of_two(ring) else node.width
        bits = self._bits(literal, count)
        if node.low >= 0 and count >= node.width:
            return of_bits(bits, node.low, node.high)
        if is_power_of_two(ring):
            return of_bits(bits)
        return plus(of_bits((*bits[:-1], bits[-1] ^ 1)), {ONE: -1 << count - 1})

    def _read_arithmetic(self, index: int, node: WordNode, ring: int) -> None:
        arithmetic = self._arithmetic
        match node.operator, node.operands:
            case Operator.SELECT, [flag, one, zero]:
                sides = self._polynomial(one, ring), self._polynomial(zero, ring)
                result = arithmetic.select(self._bits(flag, 1)[0], *sides, ring)
            case Operator.MULTIPLY, [a, b]:
                result = self._product(a, b, ring)
            case Operator.ADD | Operator.SUBTRACT, [a, b]:
                sign = 1 if node.operator is Operator.ADD else -1
                result = plus(self._polynomial(a, ring), self._polynomial(b, ring), sign)
            case _:  # a mask or a remainder, which the ring has taken over
                result = self._polynomial(node.operands[0], ring)
        if index in self._demands.opened:
            self._polynomials[index] = result
            return
        word = self._words[index] = arithmetic.bits(result, ring)
        if self._demands.uses[index] > 2:  # a conditional product reads it twice
            arithmetic.share(word)

    def _product(self, a: int, b: int, ring: int) -> Polynomial:
        for residue, other in ((a, b), (b, a)):
            node = self._nodes[other >> 1]
            if node.operator is Operator.INVERSE and self._is_private(other):
                unit, modulus = node.operands
                if constant_at(self._nodes, modulus) == ring:
                    bits = self._arithmetic.bits(self._polynomial(residue, ring), ring)
                    word = self.program.perform(operations.ratio, bits, self._bits(unit), ring)
                    return self._arithmetic.of_bits(word, 0, ring - 1)
        return self._arithmetic.times(self._polynomial(a, ring), self._polynomial(b, ring))

    def _read_logic(self, index: int, node: WordNode, count: int) -> None:
        program, operands = self.program, [self._nodes[x >> 1] for x in node.operands]
        match node.operator, node.operands:
            case Operator.AND, [a, b] if all(each.is_flag for each in operands):
                self._conjuncts[index] = self._conjuncts_of(a) + self._conjuncts_of(b)
            case Operator.AND | Operator.OR | Operator.XOR, [a, b]:
                pairs = zip(self._cones_of(a, count), self._cones_of(b, count), strict=True)
                self._cones[index] = [combined(program, _GATES[node.operator], *x) for x in pairs]
            case Operator.EQUAL, [a, b]:
                x, y = self._comparable(a, b)
                width = max(len(x), len(y))
                differences = map(program.xor, padded(x, width), padded(y, width))
                self._conjuncts[index] = [bit ^ 1 for bit in differences]
            case Operator.LESS, [a, b]:
                self._conjuncts[index] = self._less(*self._comparable(a, b))
            case _:
                self._words[index] = self._word(node, operands, count)

    def _comparable(self, *literals: int) -> list[Bits]:
        """Return unsigned words that compare as these do."""
        nodes = [self._nodes[literal >> 1] for literal in literals]
        if all(node.low >= 0 for node in nodes):
            return list(map(self._bits, literals))
        width = max(node.width + (node.low >= 0) for node in nodes)
        words = (self._bits(literal, width) for literal in literals)
        return [(*body, sign ^ 1) for *body, sign in words]

    def _less(self, x: Bits, y: Bits) -> list[int]:
        if max(y) > TRUE:
            return list(self.program.perform(operations.less, x, y))
        value = sum(bit << position for position, bit in enumerate(y))
        if not value or value >> len(x):
            return [TRUE if value else FALSE]
        if is_power_of_two(value):
            return [bit ^ 1 for bit in x[value.bit_length() - 1 :]]
        return list(self.program.perform(operations.below, x, value))

    def _word(self, node: WordNode, operands: Sequence[WordNode], count: int) -> Sequence[int]:
        program = self.program
        match node.operator, node.operands:
            case Operator.CONSTANT, _:
                return [node.low >> position & 1 for position in range(count)]
            case Operator.INPUT, _:
                start, width = node.detail
                known = padded(program.inputs[start : start + node.width], width)
                program.inputs[start : start + width] = known
                return known
            case Operator.SHIFT_RIGHT, [a, by]:
                shift = min(constant_at(self._nodes, by) or 0, operands[0].width)
                return self._bits(a, shift + count)[shift:]
            case Operator.SELECT, [flag, one, zero]:
                (chooses,), sides = self._bits(flag), [self._bits(x, count) for x in (one, zero)]
                if len(node.detail) == len(sides):
                    return program.perform(operations.merge, chooses, *sides, *node.detail)
                return program.select(chooses, *sides)
            case Operator.LOOKUP, [a]:
                size, (index,) = (len(node.detail) - 1).bit_length(), operands
                entry, last = meaning(Operator.LOOKUP, node.detail), index.high
                rows = [None if index.low >= 0 and r > last else entry(r) for r in range(1 << size)]
                return operations.looked_up(program, self._bits(a, size), rows, count)
            case Operator.INVERSE, [a, _]:
                return program.perform(operations.ratio, (TRUE,), self._bits(a), operands[1].low)
            case Operator.QUOTIENT | Operator.REMAINDER, [a, b]:
                dividend, divisor = (range_at(self._nodes, literal) for literal in (a, b))
                value, size = constant_at(self._nodes, b) or 0, divisor.high.bit_length()
                steps = (dividend.high // divisor.low).bit_length()
                lines = () if value else self._bits(b)
                both = program.perform(
                    operations.division, self._bits(a), lines, size, steps, value
                )
                return both[size:] if node.operator is Operator.QUOTIENT else both[:size]
        raise TypeError(f"{node.operator} is not canonical; this is a bug in revkit_lite")
