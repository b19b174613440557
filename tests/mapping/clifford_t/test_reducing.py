import random

import pytest

import revkit_lite as rk
from revkit_lite import toffoli
from revkit_lite.analysis.program_check import confirmed_phase
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.steps import steps_of
from revkit_lite.mapping.clifford_t.reducing import with_fewer_t_gates
from revkit_lite.steering.meter import Meter
from tests.generators.lowering import rich_circuit, t_count
from tests.mapping.clifford_t.states import assert_same_state


@pytest.mark.parametrize("seed", range(40))
def test_a_draft_is_exact_even_where_it_would_lose(seed):
    rng = random.Random(seed)
    circuit = rich_circuit(rng)
    circuit = circuit.with_gates([gate for gate in circuit if len(gate.controls) < 3])
    constants = circuit.constants if seed % 2 else [None] * circuit.num_lines
    steps = steps_of(circuit.gates)
    found = with_fewer_t_gates(Tags(constants).followed(steps), seed, Meter().part(patience=2))
    confirmed_phase(steps, steps, found, constants)
    assert_same_state(rng, circuit, rk.CliffordT(circuit.num_lines, tuple(found)), seed % 2)


def test_a_product_of_polynomials_loses_a_fifth_of_its_t_gates():
    circuit = rk.Circuit(11, [toffoli(i, 3 + j, 6 + i + j) for i in range(3) for j in range(3)])
    assert t_count(circuit) <= 0.8 * t_count(circuit, effort=0)
