import random
from functools import partial
from itertools import product

import numpy as np
import pytest

from revkit_lite.compiler.blocks.horner import add_piecewise
from revkit_lite.prover.claims import claim_of_label
from revkit_lite.prover.proof import prove
from tests.compiler.blocks.bench import built
from tests.generators.polynomials import any_polynomial


@pytest.mark.parametrize("seed", range(12))
def test_the_steps_are_the_same_on_integers_arrays_and_symbols(seed):
    polynomial = any_polynomial(random.Random(seed), 6)
    on_integers = list(map(polynomial.value, range(64)))
    assert (polynomial.value(np.arange(64)) == on_integers).all()
    for total, x in product(range(0, 128, 9), range(64)):
        assert polynomial.added(total, 7, x) == (total + on_integers[x]) % 128
    call, _ = built(partial(add_piecewise, polynomial=polynomial), [6, 7], 30, measure=True)
    (block,) = (part.block for part in call.block.parts)
    assert prove(claim_of_label(block.label), block)
