import pickle
import random

import attrs
import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import Circuit, Gate, cnot, toffoli
from revkit_lite.ir.ops import commute, gate_of_op
from revkit_lite.synthesis.permutations.three_lines import gates_on
from tests.support import EVERY_KIND, images, random_circuit, unitary


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_survives_repr_and_pickle(seed):
    circuit = random_circuit(random.Random(seed), 5, 12, EVERY_KIND, marks=True)
    circuit = attrs.evolve(circuit, names="abcde", buses=[("state", "s", [1], 0)])
    for copy in (eval(repr(circuit), vars(rk)), pickle.loads(pickle.dumps(circuit))):
        assert (copy, hash(copy)) == (circuit, hash(circuit))


def test_the_inverse_undoes_every_kind_of_gate():
    circuit = random_circuit(random.Random(0), 4, 30, EVERY_KIND)
    assert np.allclose(unitary(circuit + circuit.inverse()), np.eye(16))


def test_slices_keep_the_lines():
    circuit = Circuit(2, [cnot(0, 1), cnot(1, 0)], names="ab", constants=[1, None])
    assert circuit[1:] == Circuit(2, [cnot(1, 0)], names="ab", constants=[1, None])
    assert circuit[-1] == cnot(1, 0)


def test_values_are_frozen_and_canonical():
    gate = toffoli(np.int64(2), ~0, 1)
    assert gate == Gate("toffoli", [~0, 2], [1])
    assert type(gate.controls[1]) is int
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        gate.kind = "v"


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: toffoli(0, ~0, 1), "uses line 0 twice"),
        (lambda: toffoli(0, ~1), "target cannot be"),
        (lambda: toffoli(), "has 1 target"),
        (lambda: toffoli(0.5, 1), "must be an integer"),
        (lambda: Gate("tofoli", (), (0,)), "'toffoli', 'fredkin'"),
        (lambda: rk.peres(~0, 1, 2), "a positive one"),
        (lambda: rk.v(0, 1, 2), "at most one control"),
        (lambda: Circuit(2, [toffoli(0, 1, 2)]), r"gate 0, toffoli\(0, 1, 2\), uses line 2"),
        (lambda: Circuit(2, ["t1 a"]), "gate 0 must be a Gate"),
        (lambda: Circuit(2, names="aa"), "two lines are named 'a'"),
        (lambda: Circuit(2, constants=[0]), "has 1 entries"),
        (lambda: Circuit(2, constants=[0, 2]), "2 for line 1"),
        (lambda: Circuit(-1), "must not be negative"),
        (lambda: Circuit(2) + Circuit(3), "2 lines to one of 3"),
    ],
)
def test_bad_values_are_refused(build, message):
    with pytest.raises(rk.RevkitError, match=message):
        build()


def test_the_commutation_test_is_exact_on_three_lines():
    for first in gates_on(3):
        for second in gates_on(3):
            pair = Circuit(3, [gate_of_op(first), gate_of_op(second)])
            assert commute(first, second) == (images(pair) == images(pair[::-1]))
