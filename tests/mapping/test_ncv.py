import random
from itertools import permutations, product

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, cost, to_nct, to_ncv, toffoli, v, v_dagger
from tests.differential import assert_same, assert_same_unitary
from tests.support import EVERY_KIND, random_circuit, unitary

TOFFOLIS = [toffoli(0, 1, 2), toffoli(0, 2, 1), toffoli(1, 2, 0)]
TABLE_ONE = [
    *(
        (gate, cnot(a, b), 4 if {a, b} == set(gate.controls) else 5)
        for gate in TOFFOLIS
        for a, b in permutations(range(3), 2)
    ),
    *((first, second, 8) for first, second in permutations(TOFFOLIS, 2)),
]


def test_all_24_pairs_of_alis_table_one():
    assert len(TABLE_ONE) == 24
    for first, second, stated in TABLE_ONE:
        for circuit in (Circuit(3, [first, second]), Circuit(3, [second, first])):
            mapped = to_ncv(circuit, objective="two_qubit")
            assert np.allclose(unitary(mapped), unitary(circuit))
            assert cost(mapped, "two_qubit") <= stated


@pytest.mark.parametrize("objective", ["gates", "two_qubit"])
@pytest.mark.parametrize("seed", range(12))
def test_the_unitary_is_kept(objective, seed):
    circuit = random_circuit(random.Random(seed), 3 + seed % 4, 5, EVERY_KIND)
    mapped = to_ncv(circuit, objective=objective)
    assert_same_unitary(circuit, mapped)
    assert all(len(gate.lines) <= 2 and not gate.negative_controls for gate in mapped)


@pytest.mark.parametrize("seed", range(6))
def test_the_gates_of_each_run_are_adjacent(seed):
    mapped = to_ncv(
        random_circuit(random.Random(seed), 6, 12, max_controls=3), objective="two_qubit"
    )
    pairs = [set(gate.lines) for gate in mapped if gate.controls]
    changes = 1 + sum(pairs[k] != pairs[k - 1] for k in range(1, len(pairs)))
    assert changes <= cost(mapped, "two_qubit")


@pytest.mark.parametrize(
    ("controls", "idle"),
    [(c, i) for c in (3, 4, 5, 6, 7, 9, 12, 20) for i in {0, 1, 2, c - 3, c - 2}],
)
def test_one_wide_gate_with_any_number_of_idle_lines(controls, idle):
    rng = random.Random(controls)
    for polarity in (0, 0.5, 1):
        gate = toffoli(*(~i if rng.random() < polarity else i for i in range(controls)), controls)
        circuit = Circuit(controls + 1 + idle, [gate])
        ncv, nct = to_ncv(circuit), to_nct(circuit)
        for mapped in (ncv, nct):
            assert mapped.num_lines == circuit.num_lines + (idle == 0)
            assert_same(rng, circuit, mapped, 1)
        assert len(nct) <= cost(circuit, "toffoli")
        assert controls == 3 or len(ncv) <= (
            12 * controls - 27 if idle >= controls - 3 else cost(circuit) + 12 * (idle == 0)
        )


def test_a_toffoli_gate_of_any_polarity():
    for a, b in product((0, ~0), (1, ~1)):
        assert len(to_ncv(Circuit(3, [toffoli(a, b, 2)]))) == 5 + (a < 0 and b < 0)


def test_neighbours_cancel_their_halves():
    circuit = Circuit(14, [toffoli(*range(5), 5, 12), toffoli(*range(5), 6, 13)])
    for lower in (to_nct, to_ncv):
        assert len(lower(circuit)) <= 0.8 * (len(lower(circuit[:1])) + len(lower(circuit[1:])))


def test_optimize_applies_the_rules_to_ncv_circuits():
    circuit = Circuit(3, [v(0, 2), v(1, 2), cnot(0, 1), v(0, 2), cnot(0, 1), v_dagger(1, 2)])
    assert rk.optimize(circuit).gates == (cnot(0, 2),)


def test_optimize_brings_in_no_new_kind_of_v_gate():
    circuit = Circuit(2, [v(0, 1), cnot(0, 1)])
    assert rk.optimize(circuit) == circuit


def test_bad_requests():
    with pytest.raises(rk.RevkitError, match="no NCT gate"):
        to_nct(Circuit(2, [v(0, 1)]))
    with pytest.raises(rk.RevkitError, match="'gates', 'two_qubit'"):
        to_ncv(Circuit(2), objective="quantum")
