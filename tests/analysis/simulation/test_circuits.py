import random

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, v, v_dagger
from tests.support import images, random_circuit, run_row


@pytest.mark.parametrize("width", range(1, 10))
def test_permutation_agrees_with_the_row_by_row_simulator(width):
    circuit = random_circuit(random.Random(width), width, 25)
    assert rk.permutation(circuit).tolist() == images(circuit)


def test_permutation_across_several_blocks():
    circuit = random_circuit(random.Random(0), 21, 30, max_controls=3)
    rows, table = random.Random(1).sample(range(1 << 21), 200), rk.permutation(circuit)
    assert table[rows].tolist() == [run_row(circuit, row) for row in rows]
    assert (rk.simulate(circuit, np.arange(200_000)) == table[:200_000]).all()


@pytest.mark.parametrize("width", [1, 8, 63, 64, 65, 10_000])
def test_any_width_and_any_kind_of_batch(width):
    rng = random.Random(width)
    circuit = random_circuit(rng, width, 30, max_controls=2)
    rows = [rng.getrandbits(width) for _ in range(70)]
    wanted = [run_row(circuit, row) for row in rows]
    assert rk.simulate(circuit, iter(rows)) == wanted
    assert rk.simulate(circuit, rows[0]) == wanted[0]
    array = np.array(rows, np.uint64 if width <= 64 else object).reshape(7, 10)
    assert rk.simulate(circuit, array).tolist() == np.array(wanted, object).reshape(7, 10).tolist()
    assert rk.simulate(circuit, []) == []


def test_v_gates_are_exact():
    circuit = Circuit(3, [v(1, 2), cnot(0, 1), v_dagger(1, 2), cnot(0, 1), v(0, 2)])
    assert rk.permutation(circuit).tolist() == [0, 1, 2, 7, 4, 5, 6, 3]


def test_a_control_that_is_not_boolean_is_reported_only_where_it_happens():
    circuit = Circuit(3, [v(0, 1), cnot(1, 2), v_dagger(0, 1)], names="abc")
    assert rk.simulate(circuit, [0b010, 0b000]) == [0b110, 0]
    for attempt in (lambda: rk.permutation(circuit), lambda: rk.simulate(circuit, [0, 1])):
        with pytest.raises(rk.RevkitError, match=r"input 0x1, gate 1, cnot\(1, 2\), .* 'b'"):
            attempt()
    with pytest.raises(rk.RevkitError, match="'b' does not end Boolean"):
        rk.simulate(circuit[:1], 1)


@pytest.mark.parametrize("inputs", [4, -1, [0, 4], np.array([4]), [0.5], None])
def test_inputs_must_fit(inputs):
    with pytest.raises(rk.RevkitError):
        rk.simulate(Circuit(2), inputs)
