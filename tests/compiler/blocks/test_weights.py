import pytest

import revkit_lite as rk


@pytest.mark.parametrize("bits", [100, 255])
def test_a_count_takes_the_fewest_ands_and_is_proved(bits):
    routine = rk.compile_function(lambda x: x.bit_count(), [bits], [8], form="output", measure=True)
    assert (rk.cost(routine), routine.verdict.status) == (bits - bits.bit_count(), "proved")
    assert routine(2**bits - 2) == bits - 1


def test_without_ancillas_the_ones_are_added_singly():
    add = rk.BooleanFunction.from_python(
        lambda x, y: (x, (y + x.bit_count()) % 512), [9, 9], [9, 9]
    )
    assert rk.simulate(rk.synthesize_permutation(add), 0b111 | 5 << 9) == 0b111 | 8 << 9
