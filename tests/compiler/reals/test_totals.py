import random
from fractions import Fraction

from revkit_lite.compiler.reals.totals import Approximation, Multiple, Product, Total, shortened
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_values import columns_on


def test_the_counted_error_holds_on_every_case():
    for seed in range(200):
        rng, words, rows = random.Random(seed), WordBuilder(), range(256)
        split, error = rng.randint(1, 7), Fraction(rng.randint(1, 99), 2 ** rng.randint(0, 12))
        a, b = (
            Approximation(
                words.input(*x), x[1], Fraction(rng.randint(-99, 9), 3), rng.randint(-4, 1)
            )
            for x in ((0, split), (split, 8 - split))
        )

        def values(x, words=words, rows=rows):
            (column,) = columns_on(words.nodes, [words.literal(x.number)], rows)
            return [(x.origin + number) * Fraction(2) ** x.exponent for number in column]

        weight, short = Fraction(rng.randint(-999, 999), 70), shortened(words, a, error)
        for term, wanted, most in [
            (Multiple(short, weight, error), [weight * x for x in values(a)], 1 + abs(weight)),
            (Product(a, b, 0, error, None), map(Fraction.__mul__, values(a), values(b)), 1),
        ]:
            term.add_to(total := Total(words, term.exponent - rng.randrange(2)))
            assert total.error <= most * error
            found = Approximation(total.number(40, -(2**39)), 40, -(2**39), total.exponent)
            assert (
                max(abs(x - y) for x, y in zip(values(found), wanted, strict=True)) <= total.error
            )
