from itertools import product

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.low_bits import is_the_upper_part, without_idle_constants
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.terms import BitTerms

ROWS = list(range(32))


def test_a_bit_keeps_its_value_on_every_row():
    for first, second in product(range(-4, 9), repeat=2):
        words = Quantities(BitTerms(len(ROWS)))
        total = words.apply(
            Operator.ADD, words.apply(Operator.ADD, words.input(5, ROWS), first), second
        )
        for bit in words.bits(total, 5):
            assert words.logic.plane(without_idle_constants(words, bit, 0)) == words.logic.plane(
                bit
            )


def test_an_upper_part_is_one_on_every_row():
    found = 0
    for small, large, start in product(range(1, 4), range(1, 13), (1, 2)):
        words = Quantities(BitTerms(len(ROWS)))
        x, count = words.input(5, ROWS), 5 - start
        total = words.apply(Operator.ADD, words.of_bits(words.bits(x, 5, start)), small)
        field = words.of_bits(words.bits(words.apply(Operator.ADD, x, large), 5, start))
        if is_the_upper_part(words, total, field, count):
            assert [value % 2**count for value in words.samples(total)] == words.samples(field)
            found += 1
    assert found == 6
