"""`equivalent` on routines."""

import pytest

import revkit_lite as rk

N, IN_PLACE = 29, {"form": "in_place", "effort": 0}


def times(factor, **options):
    return rk.compile_function(lambda x: factor * x % N, [rk.Mod(N)], **IN_PLACE, **options)


def test_routines_count_only_on_their_types():
    wide, narrow = times(12, measure=True), times(12, ancillas=7)
    assert rk.equivalent(wide, narrow) and rk.equivalent(wide.inverse(), times(pow(12, -1, N)))
    assert rk.equivalent(rk.controlled(wide), rk.controlled(narrow))
    assert rk.equivalent(wide, rk.BooleanFunction.from_python(lambda x: 12 * x % N, [5], 5))


@pytest.mark.parametrize("derive", [lambda r: r, rk.Routine.inverse, rk.controlled])
def test_a_counterexample_is_an_input_that_occurs(derive):
    a, b = derive(times(12)), derive(times(13))
    row = rk.equivalent(a, b).counterexample
    x, controls = row % 32, [row >> a.num_qubits - 1] * (len(a.registers) - 1)
    assert a(x, *controls) != b(x, *controls)


def test_signs_are_compared():
    equal, unequal, same = (
        rk.compile_function(test, [6], form="phase")
        for test in (lambda x: x == 5, lambda x: x != 5, lambda x: 4 < x < 6)
    )
    assert rk.equivalent(equal, same) and not rk.equivalent(equal, unequal)


def test_a_circuit_may_stand_on_either_side():
    circuit = rk.loads(rk.dumps(routine := times(12), "real"), "real")
    assert rk.equivalent(circuit, routine) and not rk.equivalent(routine, circuit[:-1])


def test_wide_routines_are_compared_by_their_words():
    big = 2**127 - 1
    a, b, near = (
        rk.compile_function(function, [rk.Mod(big)], **IN_PLACE, measure=True)
        for function in (
            lambda x: (x - 1) % big,
            lambda x: big - 1 if x == 0 else x - 1,
            lambda x: (x - 2) % big,
        )
    )
    assert rk.equivalent(a, b).reason == "their words are equal"
    assert rk.equivalent(rk.controlled(a).inverse(), rk.controlled(b).inverse())
    row = rk.equivalent(a, near).counterexample
    assert a(row) != near(row)
    assert rk.equivalent(lambda x: (x + big - 1) % big, a)
    assert rk.equivalent(a, lambda x: 5 if x == 3**70 else (x - 1) % big).counterexample == 3**70


def test_a_routine_on_fewer_inputs_does_not_stand_for_one_on_more():
    wide, narrow = (
        rk.compile_function(lambda x: x % 2**17 < 9, [kind], [1], effort=0)
        for kind in (18, rk.Mod(2**17 + 1))
    )
    assert rk.equivalent(narrow, wide).reason == "their words are equal"
    assert rk.equivalent(wide, narrow).reason != "their words are equal"
