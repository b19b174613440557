import math
import random

import pytest
import qiskit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties

from revkit_lite.transpiler.reliability import loss_on


def worn_chip(rng):
    """A fifth of its edges are dead."""
    grid = CouplingMap.from_heavy_hex(3)
    target = GenericBackendV2(19, ["cz", "rz", "sx", "x"], coupling_map=grid, seed=1).target
    for pair in sorted(pair for pair in target["cz"] if pair[0] < pair[1]):
        error = rng.choice([1.0, 0.004, 0.006, 0.01, 0.05])
        for each in (pair, pair[::-1]):
            target.update_instruction_properties("cz", each, InstructionProperties(error=error))
    return target


def chance(circuit, target):
    uses = ((x.name, tuple(circuit.find_bit(q).index for q in x.qubits)) for x in circuit.data)
    return math.prod(1 - target[name][on].error for name, on in uses)


@pytest.mark.parametrize("seed", range(12))
def test_the_plug_in_is_never_less_likely_to_succeed(seed):
    rng = random.Random(seed)
    target, circuit = worn_chip(rng), qiskit.QuantumCircuit(rng.randint(4, 8))
    for name in rng.choices(["ccx", "cx"], k=8):
        getattr(circuit, name)(*rng.sample(range(circuit.num_qubits), len(name)))
    options = {"target": target, "seed_transpiler": seed, "optimization_level": 1 + seed % 2}
    theirs, ours = (qiskit.transpile(circuit, init_method=m, **options) for m in (None, "revkit"))
    assert chance(ours, target) >= chance(theirs, target)
    assert ours.count_ops()["cz"] <= theirs.count_ops()["cz"]


def test_gates_inside_control_flow_count_on_their_own_wires():
    target, circuit = worn_chip(random.Random(0)), qiskit.QuantumCircuit(19, 1)
    pair = max(target["cz"], key=lambda pair: target["cz"][pair].error % 1)
    with circuit.if_test((0, 1)):
        circuit.cz(*pair)
    assert loss_on(target, circuit).entangling == pytest.approx(-math.log(0.95))
