import math
import pickle
import random

import numpy as np
import pytest
import qiskit
from qiskit.circuit import Parameter, library
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator

from tests.generators.chips import chip_case, uneven_target
from tests.transpiler.test_plugin import mixed

HEAVY_HEX = GenericBackendV2(
    19, ["cz", "rz", "sx", "x"], coupling_map=CouplingMap.from_heavy_hex(3), seed=1
)


def cz_gates(circuit, method="revkit", seed=0, **options):
    result = qiskit.transpile(
        circuit, HEAVY_HEX, init_method=method, seed_transpiler=seed, **options
    )
    return result.count_ops()["cz"]


def marked(width, states):
    circuit = qiskit.QuantumCircuit(width)
    for state in states:
        circuit.append(library.MCPhaseGate(math.pi, width - 1, ctrl_state=state), range(width))
    return circuit


@pytest.mark.parametrize("seed", range(3))
def test_a_replacement_that_is_cheaper_only_before_routing_is_not_taken(seed):
    circuit = qiskit.QuantumCircuit(5)
    circuit.h(range(5))
    for lines in [(2, 0, 1), (0, 1, 2), (3, 1), (2, 1, 0), (4, 2), (3, 4)]:
        (circuit.ccx if len(lines) == 3 else circuit.cx)(*lines)
    assert cz_gates(circuit, seed=seed) <= min(cz_gates(circuit, None, seed), 28)


def test_grover_s_search_takes_under_a_third_and_finds_its_states():
    circuit = qiskit.QuantumCircuit(5)
    circuit.h(range(5))
    for _ in range(2):
        circuit.compose(
            library.grover_operator(marked(5, [2, 7, 9]), insert_barriers=True), inplace=True
        )
    circuit.measure_all()
    assert cz_gates(circuit) < cz_gates(circuit, None) / 3
    result = qiskit.transpile(circuit, HEAVY_HEX, init_method="revkit", seed_transpiler=0)
    counts = AerSimulator().run(result, shots=50, seed_simulator=0).result().get_counts()
    assert {int(bits, 2) for bits in counts} == {18, 23, 25}
    assert [each.name for each in result.data[-5:]] == ["measure"] * 5


@pytest.mark.parametrize("layout", [[0, 1, 2, 3, 4, 5], [3, 0, 2, 5, 1, 4]])
def test_a_given_layout_stands(layout):
    options = {"coupling_map": CouplingMap.from_line(6), "qubits_initially_zero": False}
    result = qiskit.transpile(mixed(3), init_method="revkit", initial_layout=layout, **options)
    assert result.layout.initial_index_layout() == layout
    assert Operator.from_circuit(result).equiv(Operator(mixed(3)))


@pytest.mark.parametrize("seed", range(6))
def test_it_does_not_lose_where_some_pairs_have_a_dearer_gate(seed):
    rng, circuit = random.Random(seed), qiskit.QuantumCircuit(4)
    circuit.h(range(4))
    for _ in range(3):
        circuit.ccx(*rng.sample(range(4), 3))
    target = uneven_target(CouplingMap.from_line(5), ["cx", "iswap"])
    ours, theirs = (
        qiskit.transpile(circuit, target=target, init_method=method, seed_transpiler=0)
        for method in ("revkit", None)
    )
    assert ours.num_nonlocal_gates() <= theirs.num_nonlocal_gates()


def test_parameters_stay_free():
    circuit, angle = marked(4, [1, 2, 4]), Parameter("a")
    circuit.cp(angle, 0, 3)
    circuit.rx(angle, 2)
    options = {"coupling_map": CouplingMap.from_line(4), "basis_gates": ["cx", "u"]}
    result = qiskit.transpile(circuit, init_method="revkit", **options).assign_parameters([0.4])
    assert Operator.from_circuit(result) == Operator(circuit.assign_parameters([0.4]))


def test_without_routing_no_qubit_moves():
    circuit = qiskit.QuantumCircuit(3)
    for _ in range(2):
        circuit.ccx(0, 1, 2)
    circuit.cx(0, 1)
    options = {"coupling_map": CouplingMap.from_line(3), "routing_method": "none"}
    result = qiskit.transpile(circuit, init_method="revkit", **options)
    assert result.layout.routing_permutation() == [0, 1, 2]


def test_qiskit_s_own_errors_come_through():
    with pytest.raises(qiskit.transpiler.TranspilerError, match="greater than"):
        qiskit.transpile(marked(20, [1, 2]), HEAVY_HEX, init_method="revkit")


def test_the_pass_can_be_sent_to_another_process():
    manager = qiskit.generate_preset_pass_manager(2, HEAVY_HEX, init_method="revkit")
    first = manager.init.to_flow_controller().tasks[0]
    assert pickle.loads(pickle.dumps(first))(marked(4, [1, 2])).count_ops()["cx"] <= 20


@pytest.mark.parametrize("seed", range(30))
def test_generated_circuits(seed):
    chip_case(random.Random(seed))


@pytest.mark.parametrize("kind", [np.array, tuple, lambda wires: list(np.array(wires))])
def test_a_layout_of_any_kind_stands(kind):
    options = {"coupling_map": CouplingMap.from_line(6), "qubits_initially_zero": False}
    wires = [2, 0, 1, 3, 5, 4]
    result = qiskit.transpile(mixed(3), init_method="revkit", initial_layout=kind(wires), **options)
    assert result.layout.initial_index_layout() == wires
    assert Operator.from_circuit(result).equiv(Operator(mixed(3)))


def test_qubits_that_move_between_barriers_are_measured_where_they_end():
    circuit = qiskit.QuantumCircuit(4)
    circuit.x([1, 3])
    for lines in [(1, 2, 0), (2, 0, 1), (3, 1, 2)]:
        circuit.ccx(*lines)
        circuit.barrier()
    circuit.measure_all()
    options = {"coupling_map": CouplingMap.from_line(4), "basis_gates": ["cx", "u"]}
    result = qiskit.transpile(circuit, init_method="revkit", seed_transpiler=0, **options)
    assert AerSimulator().run(result, shots=4).result().get_counts() == {"1110": 4}
