import random

from revkit_lite.ir.word_values import columns_on
from revkit_lite.prover.reals.domains import Domain
from revkit_lite.tracing.state.words import WordRecorder, one_of


def test_no_value_that_occurs_is_left_out():
    for seed in range(150):
        rng, words = random.Random(seed), WordRecorder([5, 3])
        numbers = [words.input(0, 5), words.input(5, 3)]
        for _ in range(4):
            apply = rng.choice([words.add, words.subtract, words.multiply, words.xor])
            number = apply(rng.choice(numbers), rng.choice([*numbers, -9, 3]))
            numbers.append(words.absolute(number) if rng.random() < 0.3 else number)
        a, b, c = (
            rng.choice([words.less, words.equal])(rng.choice(numbers), rng.randint(-5, 20))
            ^ rng.randrange(2)
            for _ in range(3)
        )
        flag, literals = words.both(a, one_of(words, b, c)), list(map(words.literal, numbers))
        holds, *columns = columns_on(words.nodes, [flag, *literals], range(256))
        domain = Domain(words.nodes, flag)
        for literal, column in zip(literals, columns, strict=True):
            values = {value for value, occurs in zip(column, holds, strict=True) if occurs}
            assert all(any(a <= x <= b for a, b, _ in domain.runs(literal)) for x in values)
