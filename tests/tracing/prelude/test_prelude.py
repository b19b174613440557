"""Each function of the prelude, run as plain Python, against the real one."""

import bisect
import functools
import heapq
import itertools
import math
import operator
import random

import pytest

from revkit_lite.tracing.models import catalog


def odd(x):
    return x & 1


CALLS = [
    *[(f, lambda a, b, k: (a,)) for f in (sum, any, all, min, max, sorted, list, set, math.prod)],
    *[(f, lambda a, b, k: (a,)) for f in (enumerate, reversed, dict.fromkeys)],
    *[
        (f, lambda a, b, k: (a,))
        for f in (itertools.accumulate, itertools.pairwise, itertools.cycle)
    ],
    *[(f, lambda a, b, k: (a, b)) for f in (zip, itertools.zip_longest, itertools.chain)],
    *[(f, lambda a, b, k: (a, b)) for f in (itertools.compress, itertools.product)],
    *[(f, lambda a, b, k: (odd, a)) for f in (map, filter, itertools.filterfalse)],
    *[(f, lambda a, b, k: (odd, a)) for f in (itertools.takewhile, itertools.dropwhile)],
    *[(f, lambda a, b, k: (a, k)) for f in (list.count, list.index, list.remove)],
    *[(f, lambda a, b, k: (a, k)) for f in (bisect.bisect_left, bisect.bisect_right)],
    *[(f, lambda a, b, k: (a, abs(k))) for f in (itertools.permutations, itertools.combinations)],
    *[(f, lambda a, b, k: (k, a)) for f in (heapq.nsmallest, heapq.nlargest)],
    *[(f, lambda a, b, k: (set(a), b)) for f in (set.union, set.intersection, set.difference)],
    *[(f, lambda a, b, k: (set(a), b)) for f in (set.symmetric_difference, set.issubset)],
    *[(f, lambda a, b, k: (dict(enumerate(a)), k, 9)) for f in (dict.pop, dict.setdefault)],
    (list.index, lambda a, b, k: (a, 1, k, len(b) - 2)),
    (functools.reduce, lambda a, b, k: (operator.sub, a)),
    (itertools.islice, lambda a, b, k: (iter(a), len(b), k, 2)),
    (itertools.repeat, lambda a, b, k: (7, k)),
    (next, lambda a, b, k: (iter(a),)),
    (list.extend, lambda a, b, k: (a, a)),
]


def outcome(function, arguments):
    """Return the result or the kind of error, and what has become of the arguments."""

    def shown(value):
        return list(itertools.islice(value, 40)) if hasattr(value, "__next__") else value

    try:
        result = shown(function(*arguments))
    except Exception as error:
        result = type(error)
    return result, list(map(shown, arguments))


@pytest.mark.parametrize(("real", "make"), CALLS, ids=lambda each: each.__name__)
def test_it_does_what_it_stands_for(real, make):
    stand_in, rng = (catalog.PRELUDE | catalog.PRELUDE_UNLESS_PLAIN)[real], random.Random(0)
    for _ in range(200):
        a, b = (rng.choices(range(4), k=rng.randrange(5)) for _ in range(2))
        k = rng.randint(-2, 4)
        ours, theirs = (outcome(each, make(list(a), list(b), k)) for each in (stand_in, real))
        assert ours == theirs, (a, b, k)
