"""A graph's conditions are taken apart soundly, and its stated ranges are not believed."""

import revkit_lite as rk
from revkit_lite.ir.function import words_of
from revkit_lite.prover.evaluation import Evaluation
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.terms import BitTerms


def function(x, y):
    assert 0 < x < 100
    assert y != 255
    if x < 50:
        assert y < 7
    return x + y


def evaluated(words):
    numbers = Quantities(BitTerms(rows=0))
    inputs = {(0, 8): numbers.input(8, []), (8, 8): numbers.input(8, [])}
    evaluation = Evaluation(numbers, words, lambda *place: inputs[place], None)
    evaluation.settle(words.domain, numbers.assume)
    return [(x.low, x.high) for x in (*inputs.values(), evaluation.at(*words.outputs))]


def test_only_what_always_holds_narrows_a_range():
    words = words_of(rk.BooleanFunction.from_python(function, [8, 8], assume_assertions=True))
    wrong = tuple(
        node._replace(high=node.low + 1) if node.operands else node for node in words.nodes
    )
    assert (
        evaluated(words) == evaluated(words._replace(nodes=wrong)) == [(1, 99), (0, 254), (1, 353)]
    )
