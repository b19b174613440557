import random

import pytest

import revkit_lite as rk
from revkit_lite import toffoli
from revkit_lite.lifting.emission import finish, settle
from revkit_lite.lifting.paths import PathVariables


def holding(gates):
    state = PathVariables(work=10**6)
    for gate in gates:
        (target,) = gate.targets
        state.wires[target] = state.wire(target) ^ state.product(gate.controls)
    return state


def random_gates(rng, most_lines):
    rows = (rng.sample(range(5), rng.randint(1, most_lines)) for _ in range(8))
    return [toffoli(*(rng.choice([x, ~x]) for x in row[1:]), row[0]) for row in rows]


@pytest.mark.parametrize("seed", range(20))
def test_finishing_emits_what_the_wires_held(seed):
    gates = random_gates(random.Random(seed), 3)
    finish(state := holding(gates))
    assert not state.wires
    assert rk.equivalent(rk.Circuit(5, state.items), rk.Circuit(5, gates))


@pytest.mark.parametrize("seed", range(10))
def test_settling_leaves_one_variable_on_each_wire_of_parities(seed):
    settle(state := holding(random_gates(random.Random(seed), 2)))
    assert all(len(wire) == 1 and min(wire).bit_count() == 1 for wire in state.wires.values())
