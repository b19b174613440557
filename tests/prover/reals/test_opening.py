from revkit_lite.ir.formulas import Formula, applied, selection, word
from revkit_lite.prover.reals.opening import Opener, variable_of
from revkit_lite.tracing.state.words import WordRecorder


def test_the_variable_is_the_deepest_part_that_all_goes_through():
    words = WordRecorder([8, 8])
    x, y = words.input(0, 8), words.input(8, 8)
    total, opener = words.add(x, y), Opener(words.nodes)

    def variable(formula):
        return variable_of(opener.opened(formula))

    own, square = word(total.literal, 2), word(words.multiply(total, total).literal)
    assert variable(applied("mul", Formula("sin", (own,)), square)).literal == total.literal
    assert variable(selection(words.less(total, 9), own, square)).literal == total.literal
    assert variable(selection(words.less(x, 9), own, square)).name == "select"
    ratio = applied("truediv", word(x.literal), word(y.literal))
    assert variable(Formula("exp", (Formula("atan", (ratio,)),))).name == "truediv"
