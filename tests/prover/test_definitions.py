"""Each definition, and each cut of a word into pieces, is true on every row."""

import math

import pytest

from revkit_lite.prover.definitions import Definitions, Variable
from revkit_lite.prover.terms import Quantity
from tests.prover.expressions import ROWS, random_words


def values_of(definitions, terms):
    logic = definitions.words.logic

    def value(variable, row):
        source, (_, start, stop) = definitions.source(variable.rank), variable
        if isinstance(source, Quantity):
            whole = definitions.words.samples(source)[row]
            return whole if stop < 0 else whole % 2**stop >> start
        planes = map(logic.plane, source.operands if source else [2 * start])
        return int(all(plane >> row & 1 for plane in planes))

    return [
        sum(k * math.prod(value(x, row) for x in product) for product, k in terms.items())
        for row in ROWS
    ]


@pytest.mark.parametrize("seed", range(25))
def test_definitions_are_true(seed):
    words, made = random_words(seed)
    definitions = Definitions(words)
    for word in made:
        if (terms := definitions.of_a_word(word)) is not None:
            assert values_of(definitions, terms) == words.samples(word)
        fields = [Variable(2 * word.index, 1, 3), Variable(2 * word.index, 2, 9)]
        for variable, terms in definitions.pieces(word, fields).items():
            values, (low, high) = (
                values_of(definitions, {(variable,): 1}),
                definitions.range_of(variable),
            )
            assert values_of(definitions, terms) == values
            assert low <= min(values) <= max(values) <= high
        for (variable,) in filter(None, definitions.of_bit(words.bits(word, 1)[0])):
            is_a_word = isinstance(definitions.source(variable.rank), Quantity)
            if not is_a_word and (terms := definitions.of_a_bit(variable)) is not None:
                assert values_of(definitions, terms) == values_of(definitions, {(variable,): 1})
