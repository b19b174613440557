import random
from functools import reduce
from operator import and_, xor

import revkit_lite as rk
from revkit_lite.algebra.and_networks import product_of
from revkit_lite.algebra.quadratic_chains import Helper, quadratic_chain
from revkit_lite.algebra.tables import variable_tables


def test_each_link_is_its_targets():
    rng, found = random.Random(0), 0
    for _ in range(40):
        known, targets = list(variable_tables(4)), [rng.getrandbits(16) for _ in range(4)]
        reached = []
        for link in quadratic_chain(4, tuple(targets)) or []:
            if isinstance(link, Helper):
                known.append(product_of(link, known))
                continue
            terms = (reduce(and_, (known[k] for k in each), 0xFFFF) for each in link.products)
            known.append(reduce(xor, terms, 0))
            assert known[-1] == reduce(xor, (targets[k] for k in (link.target, *link.others)))
            assert not set(link.others) & set(reached)
            reached.append(link.target)
        found += sorted(reached) == [0, 1, 2, 3]
    assert found > 30


def test_a_row_of_keccak_takes_six_ands_in_place():
    def chi(lanes):
        return [lanes[i] ^ ~lanes[(i + 1) % 5] & lanes[(i + 2) % 5] for i in range(5)]

    routine = rk.compile_function(chi, [[8] * 5], form="in_place", measure=True)
    assert routine.verdict and rk.cost(routine) == 6 * 8
