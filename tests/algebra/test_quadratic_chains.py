import random
from functools import reduce
from operator import and_, xor

import revkit_lite as rk
from revkit_lite.algebra.quadratic_chains import quadratic_chain
from revkit_lite.algebra.tables import variable_tables


def test_each_link_is_its_target():
    rng, found = random.Random(0), 0
    for _ in range(100):
        known, targets = list(variable_tables(4)), [rng.getrandbits(16) for _ in range(4)]
        chain = quadratic_chain(4, targets) or []
        for products, target in chain:
            terms = (reduce(and_, (known[k] for k in each), 0xFFFF) for each in products)
            known.append(reduce(xor, terms, 0))
            assert target is None or known[-1] == targets[target]
        found += {link.target for link in chain} >= {0, 1, 2, 3}
    assert found > 20


def test_a_row_of_keccak_takes_six_ands_in_place():
    def chi(lanes):
        return [lanes[i] ^ ~lanes[(i + 1) % 5] & lanes[(i + 2) % 5] for i in range(5)]

    routine = rk.compile_function(chi, [[8] * 5], form="in_place", measure=True)
    assert routine.verdict and rk.cost(routine) == 6 * 8
