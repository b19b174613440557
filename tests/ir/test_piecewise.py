from itertools import product

from revkit_lite.ir.piecewise import Shifter, TruncatedProduct


def test_a_truncated_product_is_within_its_noise_on_every_case():
    for rows, width, drop in product(range(1, 5), range(1, 6), range(-2, 4)):
        own = TruncatedProduct(rows, width, drop)
        for t, x in product(range(2**rows), range(2**width)) if rows <= width - drop else ():
            wanted = ((2 * t + 1) / 2**rows - 1) * (x + 0.5 - 2 ** (width - 1)) * 2 ** (1 - drop)
            assert abs(own.value(t, x) - own.most / 2 - wanted) <= own.noise


def test_a_shifter_keeps_the_top_of_a_position_and_below_it_only_higher_bits():
    for top, kept, most in product(range(1, 8), repeat=3):
        shifter = Shifter(top, kept, most)
        for number, distance in (
            product(range(2**top), range(most + 1)) if kept <= top > most else ()
        ):
            window = top - distance
            position = number % 2**window
            fill = shifter.value(number - position, distance) if window < kept else 0
            assert shifter.value(number, distance) == (position << kept >> window) + fill
            assert fill < 2 ** max(kept - window, 0)
