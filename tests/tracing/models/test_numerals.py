import itertools

import pytest

import revkit_lite as rk

SPECS = ["".join(parts) for parts in itertools.product(["", "#", "0>"], ["", "07", "7"], "bodxX")]


@pytest.mark.parametrize("spec", SPECS)
def test_each_format_is_pythons_on_both_sides_of_zero(spec):
    def function(x):
        return int.from_bytes(format(x - 20, spec).encode(), "big")

    traced = rk.BooleanFunction.from_python(function, [6])
    assert list(map(traced, range(64))) == list(map(function, range(64)))
