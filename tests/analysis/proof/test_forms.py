import random

from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.forms import ProductForms


def test_equal_forms_are_equal_functions():
    rng, forms, full = random.Random(0), ProductForms(), full_table(4)
    pairs = [(0, 0), *((forms.unknown(), table) for table in variable_tables(4))]
    for _ in range(5000):
        (a, x), (b, y) = rng.choices(pairs[:40], k=2)
        pairs.append(rng.choice([(a ^ b, x ^ y), (a ^ 1, x ^ full), (forms.product(a, b), x & y)]))
    assert len(set(pairs)) == len(dict(pairs)) < 2000


def test_xors_may_come_in_any_order():
    forms = ProductForms()
    a, b, c = (forms.unknown() for _ in range(3))
    assert forms.product(a ^ b ^ c, c) == forms.product(c, c ^ (b ^ a)) != forms.product(a, c)
