import random

import numpy as np
import pytest
from qiskit.quantum_info import Operator

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from tests.support import images, random_circuit


def taking_the_control(result, width):
    return [gate for gate in result if max(gate.lines) >= width]


@pytest.mark.parametrize("seed", range(60))
def test_it_acts_where_all_controls_are_1_and_nowhere_else(seed):
    rng = random.Random(seed)
    width, count = rng.randint(3, 5), rng.randint(1, 3)
    first, middle, last = (random_circuit(rng, width, rng.randint(0, 12)) for _ in range(3))
    circuit = first + middle + first.inverse() + last
    size, fired = 1 << width, ((1 << count) - 1) << width
    wanted = [*range(fired), *(fired | image for image in images(circuit))]
    assert images(rk.controlled(circuit, count)) == wanted and len(wanted) == size << count


def test_an_oracle_takes_it_on_one_gate():
    function = rk.BooleanFunction.from_python(lambda a, b: a * b == 143, [5, 5])
    oracle = rk.synthesize(function, method="network", ancillas=80, oracle=True, effort=0)
    result = rk.controlled(oracle)
    assert {gate.targets for gate in taking_the_control(result, oracle.num_lines)} == {(10,)}
    assert rk.cost(result, "toffoli") <= rk.cost(oracle, "toffoli") + 4


def test_an_adder_takes_it_only_on_its_sums():
    add = rk.BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**16), [16, 16], [16, 16])
    adder = rk.synthesize_permutation(add, objective="toffoli", effort=0)
    assert sum(len(gate.controls) > 2 for gate in rk.controlled(adder)) <= 1


def test_names_marks_and_measurements_stay():
    marks = {"constants": [None, 0], "garbage": [True, False], "measurements": [("c", (1,))]}
    result = rk.controlled(rk.Circuit(2, [cnot(0, 1)], names=["control0", "b"], **marks), 2)
    assert result.gates == (toffoli(0, 2, 3, 1),) and result.names[:2] == ("control0", "b")
    assert result.constants == (None, 0, None, None) and result.garbage == (True, *[False] * 3)
    assert result.measurements == (("c", (1,)),)


@pytest.mark.parametrize("count", [1, 2])
def test_v_gates_keep_their_unitary(count):
    circuit = rk.Circuit(3, [rk.v(0), rk.v(0, 1), cnot(1, 2), rk.v_dagger(2, 0), rk.v(1)])
    wanted = np.eye(8 << count, dtype=complex)
    wanted[-8:, -8:] = Operator(rk.to_qiskit(circuit)).data
    assert np.allclose(Operator(rk.to_qiskit(rk.controlled(circuit, count))).data, wanted)


def test_an_ncv_circuit_is_controlled_as_its_logic():
    assert rk.controlled(rk.to_ncv(rk.Circuit(3, [toffoli(0, 1, 2)]))).gates == (
        toffoli(0, 1, 3, 2),
    )


def test_no_controls_and_bad_arguments():
    circuit = rk.Circuit(2, [rk.v(0, 1)])
    assert rk.controlled(circuit, 0) == circuit
    for arguments, text in [
        ((circuit,), "borrow"),
        ((circuit, -1), "negative"),
        (([],), "Circuit"),
    ]:
        with pytest.raises(rk.RevkitError, match=text):
            rk.controlled(*arguments)
    with pytest.raises(rk.LimitError):
        rk.controlled(circuit, 10**9)
