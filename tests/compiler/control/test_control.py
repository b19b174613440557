"""A control goes only where it is needed. The generated routines check its gates on every row."""

import pytest

import revkit_lite as rk

N, WIDE = 52961, 2**32 - 5


def extra(function, inputs, outputs=None, **options):
    """Return a routine's Toffoli gates, and the gates and the qubits that a control adds."""
    routine = rk.compile_function(function, inputs, outputs, measure=True, **options)
    under = rk.controlled(routine)
    return (
        rk.cost(routine),
        rk.cost(under) - rk.cost(routine),
        under.num_qubits - routine.num_qubits,
    )


def test_a_phase_and_an_oracle_take_it_on_their_results():
    assert extra(lambda a, b: a * b == 3233, [20, 20], form="phase")[1:] == (1, 1)
    assert extra(lambda a, b: a * b % N, [rk.Mod(N)] * 2, [16])[1:] == (16, 1)


def test_blocks_take_it_as_their_own():
    gates, more, qubits = extra(lambda x: 1234 * x % WIDE, [rk.Mod(WIDE)], form="in_place")
    assert more < gates and qubits == 1


def rounds(x, y):
    for _ in range(8):
        x = (x + y) % 2**32
        y ^= (x << 7 | x >> 25) % 2**32 ^ x >> 3 ^ x >> 11 ^ x >> 17
    return x, y


def test_data_is_parked_where_that_saves_most_gates():
    assert extra(rounds, [32, 32], form="in_place")[1:] == (64, 65)


def test_a_budget_is_kept_with_a_warning():
    with pytest.warns(UserWarning, match=r"compiled with ancillas=\d+ it would take"):
        assert extra(rounds, [32, 32], form="in_place", ancillas=40)[2] == 1
