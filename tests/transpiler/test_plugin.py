import pickle
import random

import pytest
from qiskit.transpiler import CouplingMap

import revkit_lite as rk
from tests.support import needs_newer, random_circuit

qiskit = pytest.importorskip("qiskit")
pytest.importorskip("qiskit.providers.fake_provider")
Operator, Statevector = qiskit.quantum_info.Operator, qiskit.quantum_info.Statevector
CLIFFORD_T = ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"]


def transpiled(circuit, method="revkit", **options):
    defaults = {"basis_gates": ["cx", "u"], "optimization_level": 3, "qubits_initially_zero": False}
    return qiskit.transpile(circuit, init_method=method, seed_transpiler=0, **defaults | options)


def count(circuit, *names):
    return sum(circuit.count_ops().get(name, 0) for name in names)


def majority_steps(circuit):
    for a in (3, 2):
        circuit.ccx(a, 1, 0)
        circuit.cx(a, 1)
    return circuit


def mixed(seed):
    rng, circuit = random.Random(seed), qiskit.QuantumCircuit(6)
    for _ in range(2):
        circuit.compose(rk.to_qiskit(random_circuit(rng, 5, 7, max_controls=3)), inplace=True)
        circuit.h(rng.randrange(5))
    return circuit


def test_two_peres_gates_take_ten():
    assert count(transpiled(majority_steps(qiskit.QuantumCircuit(4))), "cx") <= 10


@pytest.mark.parametrize("seed", range(8))
def test_it_keeps_the_unitary_and_never_adds_cx_gates(seed):
    circuit, options = mixed(seed), {"optimization_level": seed % 4}
    result = transpiled(circuit, **options)
    assert Operator.from_circuit(result) == Operator(circuit)
    assert count(result, "cx") <= count(transpiled(circuit, None, **options), "cx")


def test_a_gate_on_every_qubit_is_a_diagonal():
    circuit = qiskit.QuantumCircuit(5)
    circuit.mcx([0, 4, 2, 3], 1, ctrl_state=5)
    assert Operator(result := transpiled(circuit)) == Operator(circuit)
    assert count(result, "cx") <= 30


@needs_newer("qiskit", "has no pipeline for Clifford+T")
def test_a_clifford_t_basis_is_judged_by_t_gates():
    circuit = mixed(1)
    ours, theirs = (transpiled(circuit, m, basis_gates=CLIFFORD_T) for m in ("revkit", None))
    assert Operator.from_circuit(ours).equiv(Operator(circuit))
    assert count(ours, "t", "tdg") < count(theirs, "t", "tdg")


def test_unused_qubits_are_clean_only_if_they_start_at_zero():
    circuit = qiskit.QuantumCircuit(8)
    circuit.h(range(6))
    circuit.t(range(6))
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.mcx([0, 1, 2, 4], 5)
    clean, dirty = (transpiled(circuit, qubits_initially_zero=zero) for zero in (True, False))
    assert Statevector(clean).equiv(Statevector(circuit))
    assert Operator(dirty) == Operator(circuit)
    assert count(clean, "cx") < count(dirty, "cx")


def test_a_final_measurement_stays_final():
    circuit = qiskit.QuantumCircuit(6, 1)
    circuit.measure(5, 0)
    circuit.h(range(5))
    circuit.mcx([0, 1, 2], 3)
    circuit.mcx([0, 1, 2], 4)
    result = rk.qiskit_pass(objective="cx")(circuit)
    assert [each.name for each in result.data if result.qubits[5] in each.qubits] == ["measure"]


def test_it_reaches_into_control_flow():
    circuit = qiskit.QuantumCircuit(4, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        majority_steps(circuit)
    (block,) = transpiled(circuit, basis_gates=["cx", "u", "if_else"]).data[-1].operation.blocks
    assert count(block, "cx") <= 10


def test_it_works_for_a_machine_with_a_coupling_map():
    backend = qiskit.providers.fake_provider.GenericBackendV2(
        6, coupling_map=[[k, k + 1] for k in range(5)], seed=0
    )
    result = qiskit.transpile(mixed(2), backend, init_method="revkit", qubits_initially_zero=False)
    assert Operator.from_circuit(result).equiv(Operator(mixed(2)))


def test_native_toffoli_gates_stay_whole():
    circuit = majority_steps(qiskit.QuantumCircuit(4))
    result = transpiled(circuit, basis_gates=["ccx", "cx", "u"])
    assert count(result, "cx") <= count(
        transpiled(circuit, None, basis_gates=["ccx", "cx", "u"]), "cx"
    )


def test_the_pass_by_cx_keeps_the_unitary_and_can_be_sent_to_another_process():
    one_pass = pickle.loads(pickle.dumps(rk.qiskit_pass(objective="cx")))
    circuit = majority_steps(qiskit.QuantumCircuit(4))
    assert count(result := one_pass(circuit), "cx") <= 10
    assert Operator(result) == Operator(circuit)


def test_a_faulty_qiskit_is_left_alone(monkeypatch):
    def transpiled(method):
        options = {"coupling_map": CouplingMap.from_line(6), "seed_transpiler": 0}
        return qiskit.transpile(mixed(3), basis_gates=["cx", "u"], init_method=method, **options)

    assert transpiled("revkit") != transpiled(None)
    monkeypatch.setattr(qiskit, "__version__", "2.0.2")
    assert transpiled("revkit") == transpiled(None)
