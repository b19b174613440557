"""Logics in which equal bits have equal forms, so that any comparison is decided at once.

A bit is an int, and 0 is false. A logic raises `UnprovedError` for a bit that it cannot hold.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce

from revkit_lite.algebra.cubes import bits as positions_in
from revkit_lite.algebra.cubes import lowest, mask_of
from revkit_lite.algebra.decision_diagram import Diagram, UndecidedError
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.prover.outcomes import UnprovedError


class Logic:
    """Bits, with their XOR and AND."""

    true = 1
    xor: Callable[[int, int], int]

    def and_(self, a: int, b: int) -> int:
        """Return the AND of two bits."""
        raise NotImplementedError

    def all_of(self, bits: Sequence[int]) -> int:
        """Return the AND of any number of bits."""
        return reduce(self.and_, bits) if bits else self.true

    def parity(self, bits: Sequence[int]) -> int:
        """Return the XOR of any number of bits."""
        return reduce(self.xor, bits, 0)

    def mux(self, flag: int, one: int, zero: int) -> int:
        """Return `one` where the flag holds, else `zero`."""
        return self.xor(zero, self.and_(flag, self.xor(one, zero)))


class CanonicalLogic(Logic):
    """A logic over some `variables`, in which only 0 is always false."""

    variables: Sequence[int]

    def example(self, bit: int, others: Iterable[int]) -> list[int]:
        """Return what some bits are on a row where one bit, which is not 0, holds."""
        raise NotImplementedError

    def look_up(self, table: Sequence[int], index: Sequence[int], width: int) -> list[int]:
        """Return the low bits of `table[index]`."""

        def column(position: int) -> int:
            layer = [self.true if value >> position & 1 else 0 for value in table]
            for bit in index:
                pairs = zip(layer[::2], layer[1::2], strict=True)
                layer = [self.mux(bit, one, zero) for zero, one in pairs]
            return layer[0]

        return list(map(column, range(width)))


class TruthTables(CanonicalLogic):
    """A table over the first variables, and above it a mask of further ones that are XORed in.

    >>> logic = TruthTables(tabulated=2, linear=1)
    >>> a, b, c = logic.variables
    >>> bin(logic.xor(logic.and_(a, b), c))
    '0b11000'
    """

    def __init__(self, tabulated: int, linear: int = 0) -> None:
        self._rows, self.true, self.xor = 1 << tabulated, full_table(tabulated), operator.xor
        self.variables = [
            *variable_tables(tabulated),
            *(1 << self._rows + k for k in range(linear)),
        ]

    def and_(self, a: int, b: int) -> int:
        if a <= self.true >= b:
            return a & b
        if (least := min(a, b)) in (0, self.true):
            return max(a, b) if least else 0
        raise UnprovedError

    def look_up(self, table: Sequence[int], index: Sequence[int], width: int) -> list[int]:
        if max(index, default=0) > self.true:
            raise UnprovedError
        mask = (1 << width) - 1
        return list(columns_of([table[row] & mask for row in columns_of(index, self._rows)], width))

    def example(self, bit: int, others: Iterable[int]) -> list[int]:
        chosen = 1 << lowest(bit) | (not bit & self.true)
        return [(each & chosen).bit_count() & 1 for each in others]


class QuadraticForms(CanonicalLogic):
    """Polynomials over GF(2) of degree two at most, as are linear maps and products in GF(2^n).

    A bit is a mask: of the constant and the variables, and then of each variable times the later.
    Above those, the test that some variables are 0 has a bit of its own. It can only select between
    sides that are the same where it holds, as when a loop ends once its multiplier is used up.

    >>> logic = QuadraticForms(3)
    >>> a, b, c = logic.variables
    >>> logic.and_(a ^ b, a ^ c) ^ a == logic.and_(a, b ^ c) ^ logic.and_(b, c)  # the majority
    True
    """

    def __init__(self, count: int) -> None:
        self._stride, self.xor = count + 1, operator.xor
        self.variables = [2 << k for k in range(count)]
        self._zero_tests: dict[int, int] = {}  # the mask of the variables that each finds to be 0

    def all_of(self, bits: Sequence[int]) -> int:
        tests = set(bits) - {self.true}
        if len(tests) < 2 or not all(map(self._is_a_negated_variable, tests)):
            return super().all_of(bits)
        test = (
            self.and_(*tests) if len(tests) == 2 else 1 << self._stride**2 + len(self._zero_tests)
        )
        self._zero_tests[test] = sum(bit ^ 1 for bit in tests)
        return test

    def _is_a_negated_variable(self, bit: int) -> bool:
        return bit & 1 == 1 and bit.bit_length() <= self._stride and bit.bit_count() == 2

    def mux(self, flag: int, one: int, zero: int) -> int:
        if max(flag, one ^ zero) >> self._stride:  # so the product would be of a higher degree
            for test, otherwise in ((flag, zero), (flag ^ 1, one)):
                zeros = (
                    test ^ 1 if self._is_a_negated_variable(test) else self._zero_tests.get(test)
                )
                if zeros and not (one ^ zero) & ~_monomials_with(zeros, self._stride):
                    return otherwise
        return super().mux(flag, one, zero)

    def and_(self, a: int, b: int) -> int:
        if min(a, b) <= 1:
            return a * b
        if max(a, b) >> self._stride:
            raise UnprovedError
        product = a & b
        for one, other in ((a, b), (b, a)):
            for k in positions_in(one):
                product ^= other >> k + 1 << k + 1 + k * self._stride
        return product

    def example(self, bit: int, others: Iterable[int]) -> list[int]:
        others = list(others)
        if max(bit, *others) >> self._stride**2:
            raise UnprovedError
        first, second = divmod(lowest(bit), self._stride)  # a monomial of the least degree
        chosen = mask_of({0, first, second, lowest(bit)})
        return [(each & chosen).bit_count() & 1 for each in others]


@lru_cache(maxsize=1)
def _monomials_with(variables: int, stride: int) -> int:
    """Return the mask of the monomials of a quadratic form that have any of some variables."""
    rows = ((1 << stride) - 1 if variables >> k & 1 else variables for k in range(stride))
    return sum(row << k * stride for k, row in enumerate(rows))


class DecisionDiagrams(CanonicalLogic):
    """The last variable is on top. Sums and comparisons are small if their bits take turns.

    >>> logic = DecisionDiagrams(2, steps=100)
    >>> a, b = logic.variables
    >>> logic.mux(a, b, 0) == logic.and_(b, a)
    True
    """

    def __init__(self, count: int, steps: int) -> None:
        self._diagram = Diagram(steps)
        self.variables = [self._diagram.vertex(level, 0, 1) for level in range(count)]
        self.xor = lambda a, b: a ^ b if a <= 1 or b <= 1 else self._applied(False, a, b)

    def and_(self, a: int, b: int) -> int:
        return a * b if a <= 1 or b <= 1 else self._applied(True, a, b)

    @property
    def steps_left(self) -> int:
        """How many steps it may still take."""
        return self._diagram.budget

    def _applied(self, is_and: bool, a: int, b: int) -> int:
        try:
            return self._diagram.apply(is_and, a, b)
        except UndecidedError:
            raise UnprovedError from None

    def example(self, bit: int, others: Iterable[int]) -> list[int]:
        ones = set(self._diagram.true_levels(bit))
        return [self._diagram.value(each, ones) for each in others]
