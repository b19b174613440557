"""Operators on numpy's integers keep numpy's types, and wrap around as those do."""

import operator
from itertools import product

import numpy as np
import pytest

import revkit_lite as rk

KINDS = [np.bool_, np.uint8, np.int8, np.uint16, np.int64, np.uint64, int, bool]
NAMES = "add sub mul floordiv mod pow lshift rshift and_ or_ xor lt eq".split()


def samples(kind, small):
    if kind in (bool, np.bool_):
        return [kind(x) for x in (small, 1, 1, 1)]
    least, most = (0, 99) if kind is int else (np.iinfo(kind).min, np.iinfo(kind).max)
    return [kind(x) for x in ((1, 2, 7, 70) if small else (least, most, most // 3, 0))]


@pytest.mark.parametrize("name", NAMES)
def test_every_pair_of_types(name):
    apply = getattr(operator, name)
    for first, second in product(KINDS, repeat=2):
        if name == "pow" and {first, second} & {np.int64, np.uint64, int} - {second}:
            continue  # large graphs, and nothing new
        left, right = samples(first, False), samples(second, name not in ("add", "mul", "lt"))
        try:
            with np.errstate(all="ignore"):
                kind = type(apply(left[1], right[1]))
        except TypeError:
            continue

        def function(a, b, left=left, right=right, kind=kind):
            result = apply(left[a], right[b])
            return int(result) % 2**64, type(result) is kind

        if kind is not np.float64 and not (name == "pow" and second in (np.int64, np.uint64, int)):
            traced = rk.BooleanFunction.from_python(function, [2, 2], [64, 1])
            with np.errstate(all="ignore"):
                wanted = [function(row & 3, row >> 2)[0] | 1 << 64 for row in range(16)]
            assert list(map(traced, range(16))) == wanted, (first, second)


def test_an_int_that_does_not_fit_numpys_type_raises_as_in_numpy():
    table = np.arange(4, dtype=np.uint8)
    with pytest.raises(rk.RevkitError, match="out of bounds for uint8 for a=0, b=256"):
        rk.BooleanFunction.from_python(lambda a, b: table[a] + b * (a == 0 and b < 257), [2, 9])
