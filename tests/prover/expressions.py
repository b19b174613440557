"""Random terms on two small inputs. The samples are all rows, so they tell the truth."""

import random

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.terms import BitTerms

ROWS = range(128)
BINARY = "ADD ADD SUBTRACT MULTIPLY AND XOR OR LESS EQUAL".split()
BY_A_CONSTANT = "REMAINDER REMAINDER QUOTIENT AND SHIFT_RIGHT MULTIPLY ADD INVERSE".split()


def _one_more(rng, words, a, b, c):
    match rng.randrange(6):
        case 0 | 1:
            return words.apply(Operator[rng.choice(BINARY)], a, b)
        case 2 | 3:
            return words.apply(Operator[rng.choice(BY_A_CONSTANT)], a, rng.choice([2, 3, 7]))
        case 4:
            return words.apply(Operator.SELECT, words.apply(Operator.LESS, a, b), b, c)
    return words.apply(Operator.LOOKUP, a, detail=tuple(rng.choices(range(7), k=4)))


def random_words(seed, count=12):
    """Return the maker of some words, and those that vary."""
    rng, words = random.Random(seed), Quantities(BitTerms(len(ROWS)))
    made = [words.input(4, [row % 16 for row in ROWS]), words.input(3, [row // 16 for row in ROWS])]
    while len(made) < count:
        word = _one_more(rng, words, *(rng.choice(made) for _ in "abc"))
        if word.low < word.high < 1 << 12 and word.low > -1 << 12:
            made.append(word)
    return words, made


def pairs_of(seeds):
    """Yield the maker and two of its words."""
    for seed in range(seeds):
        words, made = random_words(seed)
        yield from ((words, a, b) for k, a in enumerate(made) for b in made[max(k - 3, 0) : k])
