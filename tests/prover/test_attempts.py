"""Each method proves the blocks that it suits, and finds the row on which one is wrong."""

import random
from functools import partial

import attrs
import pytest

import revkit_lite as rk
from revkit_lite.ir.blocks import Move, Purpose
from revkit_lite.ir.routine import compiled_of
from revkit_lite.prover import attempts
from revkit_lite.prover.claims import claim_of_function
from revkit_lite.prover.outcomes import UnprovedError
from tests.generators.damage import is_wrong_on

TABLE = [random.Random(row).getrandbits(20) for row in range(64)]


def field_product(a, b):
    total = 0
    for i in range(9):
        total ^= a * (b >> i & 1)
        a = a << 1 ^ (a >> 8) * 0x211
    return total


@pytest.mark.parametrize(
    ("attempt", "function", "inputs", "outputs"),
    [
        (attempts.by_tables, lambda k: TABLE[k], [6], [20]),
        (attempts.by_degree, field_product, [9, 9], [9]),
        (partial(attempts.by_diagrams, steps=10**6), lambda a, b: a < b, [99, 99], [1]),
        (attempts.by_terms, lambda a, b: a & b ^ a >> 1 & ~b, [99, 99], [99]),
    ],
)
def test_a_method(attempt, function, inputs, outputs):
    compiled = compiled_of(rk.compile_function(function, inputs, outputs, measure=True, effort=0))
    claim, block = claim_of_function(compiled.function, compiled.layout), compiled.call.block
    opening = attempts.Prover(lambda *_: None, bool)
    assert not attempt(attempts.Goal(block, claim, ()), opening).is_one_way
    wrong = attrs.evolve(block, parts=[*block.parts, Move(Purpose.SIGN, (0, ~1), ())])
    with pytest.raises(UnprovedError, match="has the right sign") as caught:
        attempt(attempts.Goal(wrong, claim, ()), opening)
    assert is_wrong_on(claim, wrong, caught.value.row)
