"""Each identity and each range, on every case at small widths, for both kinds of number."""

from itertools import product

import pytest

from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.prover.logics import TruthTables
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.terms import BitTerms
from revkit_lite.prover.vectors import Vectors

UNARY = {"ABSOLUTE", "BIT_COUNT", "BIT_LENGTH", "LOOKUP"}
OTHERS = {
    "CONSTANT",
    "INPUT",
    "SCALE",
    "CALL",
    "FIELD_PRODUCT",
    "ACCUMULATE",
    "ROUNDED",
    "INVERSE",
    "SELECT",
}
CASES = [(x.name, 1 if x.name in UNARY else 2) for x in Operator if x.name not in OTHERS]
CASES += [("SELECT", 3), ("POWER", 3), ("INVERSE", 2)]
OPERANDS = "unsigned", "signed", "flag", "negative", 0, 1, 4, 5, -3
ROWS = range(512)


def vectors():
    numbers = Vectors(logic := TruthTables(9))
    return numbers, logic.variables, lambda plane: plane


def terms():
    numbers = Quantities(logic := BitTerms(len(ROWS)))
    return numbers, numbers.bits(numbers.input(9, list(ROWS)), 9), logic.plane


def operand(numbers, bits, shape):
    if isinstance(shape, int):
        return numbers.constant(shape)
    own = {"flag": bits[:1], "negative": [*bits[:2], numbers.logic.true]}.get(shape, bits)
    return numbers.of_bits(own, is_signed=shape in ("signed", "negative"))


@pytest.mark.parametrize("kind_of_number", [vectors, terms])
@pytest.mark.parametrize(("name", "count"), CASES)
def test_an_operator_has_its_meaning_and_its_range(kind_of_number, name, count):
    kind, detail = Operator[name], (3, -1, 4, 1, 5) if name == "LOOKUP" else ()
    shapes = product(OPERANDS if count < 3 else OPERANDS[:3] + OPERANDS[-2:], repeat=count)
    numbers, bits, plane = kind_of_number()

    def values(number):
        rows = columns_of(list(map(plane, numbers.bits(number, 40))), len(ROWS))
        return [(row ^ 1 << 39) - (1 << 39) for row in rows]

    for shape in product(OPERANDS, [1, 5, 6, 8]) if name == "INVERSE" else shapes:
        given = [operand(numbers, bits[3 * k : 3 * k + 3], x) for k, x in enumerate(shape)]
        wanted = list(map(meaning(kind, detail), *map(values, given)))
        result = numbers.apply(kind, *given, detail=detail)
        assert values(result) == wanted, shape
        assert result.low <= min(wanted) <= max(wanted) <= result.high, shape


@pytest.mark.parametrize("kind_of_number", [vectors, terms])
@pytest.mark.parametrize("modulus", [0b1011, 0b1111, 0b1001, 0b1000, 0b100000])
def test_products_and_powers_modulo_a_polynomial(kind_of_number, modulus):
    """The first is irreducible. Modulo the others, exponents do not repeat after 7."""
    (numbers, bits, plane), kind = kind_of_number(), Operator.FIELD_PRODUCT
    made = [numbers.of_bits(bits[:3]), numbers.of_bits(bits[3:6])]
    known = [[row & 7 for row in ROWS], [row >> 3 & 7 for row in ROWS]]
    for i, j in [(0, 1), (0, 0), (3, 0), (4, 4), (5, 0), (5, 3), (7, 0), (4, 3), (2, 2), (9, 1)]:
        made.append(numbers.apply(kind, made[i], made[j], detail=(3, modulus)))
        known.append(list(map(meaning(kind, (3, modulus)), known[i], known[j])))
        assert list(columns_of(list(map(plane, numbers.bits(made[-1], 5))), len(ROWS))) == known[-1]


def test_an_operator_with_no_rule_is_named():
    numbers, bits, _ = vectors()
    with pytest.raises(UnprovedError, match="no rule for the operator SCALE"):
        numbers.apply(Operator.SCALE, numbers.of_bits(bits), 3, detail=(2, 7))
