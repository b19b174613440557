import pytest

import revkit_lite as rk
from revkit_lite.compiler.stage0_recognize.inverses import proof_of_inverse
from revkit_lite.steering.meter import Meter


def wide(function):
    return rk.BooleanFunction.from_python(function, [48], 48)


def test_powers_undo_each_other_by_fermat():
    prime = 2**31 - 1

    def power(exponent):
        def function(x):
            assert x < prime
            return pow(x, exponent, prime)

        return rk.BooleanFunction.from_python(function, [31], 31, assume_assertions=True)

    assert proof_of_inverse(power(5), power(pow(5, -1, prime - 1)), Meter()).status == "proved"


def test_the_prover_finds_the_one_row_on_which_an_inverse_fails():
    def back(y):
        return (y - 9) % 2**48 ^ (y ^ y >> 1 == 0x1234_5678_9ABC)

    with pytest.raises(rk.RevkitError, match=r"inverse does not undo the function: for x=\d+"):
        proof_of_inverse(wide(lambda x: (x + 9) % 2**48), wide(back), Meter())
