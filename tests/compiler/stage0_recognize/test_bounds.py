import revkit_lite as rk
from revkit_lite.compiler.stage0_recognize.bounds import with_bounds
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.steering.meter import Meter
from tests.compiler.stage0_recognize.bench import N, in_place, traced


def test_a_bound_on_the_maximum_bounds_both():
    def add(x, y):
        assert max(x, y) < N
        return x, (x + y) % N

    assert rk.cost(in_place(add, [20, 20], [(N - 1, 5)])) < 80


def test_a_bound_on_the_minimum_bounds_neither():
    def add(x, y):
        assert min(x, y) < N
        return x + y

    words = traced(add, [20, 20])
    assert with_bounds(words, Judge(Meter())) is words
