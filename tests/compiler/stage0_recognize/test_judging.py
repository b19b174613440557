from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_operators import Operator
from revkit_lite.steering.meter import Meter


def is_taken(miss, meter):
    """Ask whether x + x is 2 x, but for the row on which x's Gray code is `miss`."""
    words = WordBuilder()
    make, x = words.make, words.input(0, 48)
    is_missed = make(Operator.EQUAL, make(Operator.XOR, x, make(Operator.SHIFT_RIGHT, x, 1)), miss)
    spelt = make(Operator.XOR, make(Operator.ADD, x, x), is_missed)
    return Judge(meter).accepts(words, [48], 1, equal=[(make(Operator.MULTIPLY, x, 2), spelt)])


def test_one_row_that_no_sample_has_rejects_a_guess():
    assert is_taken(2**48, Meter())
    assert not is_taken(0x1234_5678_9ABC, Meter())


def test_past_the_deadline_nothing_is_accepted():
    assert not is_taken(2**48, Meter(deadline=0))
