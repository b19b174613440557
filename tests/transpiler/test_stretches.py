"""The plug-in keeps every dependency, and passes over whatever it does not know."""

import random

import numpy as np
import pytest
import qiskit
from qiskit.circuit import library
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Clifford, Operator, random_clifford
from qiskit_aer import AerSimulator
from qiskit_aer.library import SetStatevector

import revkit_lite as rk
from tests.generators.qiskit_circuits import agree, final_states, qiskit_case
from tests.support import needs_newer
from tests.transpiler.test_plugin import majority_steps, transpiled


@pytest.mark.parametrize("reader", ["if", "register", "switch", "store"])
def test_what_reads_a_measurement_stays_after_it(reader):
    circuit, flip = qiskit.QuantumCircuit(4, 2), qiskit.QuantumCircuit(1)
    flip.x(0)
    circuit.x(0)
    circuit.ccx(0, 1, 2)
    circuit.ccx(0, 1, 2, ctrl_state=0b01)
    circuit.measure(2, 0)
    bit = circuit.clbits[0]
    if reader == "switch":
        circuit.switch(bit, [(1, flip)], [3], [])
    elif reader == "store":
        circuit.store(circuit.clbits[1], expr.lift(bit))
    else:
        circuit.if_test((bit if reader == "if" else circuit.cregs[0], 1), flip, [3], [])
    if reader != "store":
        circuit.measure(3, 1)
    simulator = AerSimulator()
    plugged = qiskit.transpile(circuit, simulator, init_method="revkit")
    for result in (rk.qiskit_pass()(circuit), rk.qiskit_pass(objective="cx")(circuit), plugged):
        assert result is plugged or "ccx" not in result.count_ops()
        assert simulator.run(result, shots=1).result().get_counts() == {"11": 1}


def test_a_directive_may_leave_its_qubits_in_any_state():
    circuit = qiskit.QuantumCircuit(7)
    circuit.append(SetStatevector(qiskit.quantum_info.Statevector.from_label("1100111")), range(7))
    circuit.mcx([0, 1, 2], 3)
    circuit.mcx([0, 1, 2], 4)
    circuit.measure_all()
    target = qiskit.transpiler.Target.from_configuration(["cx", "u", "measure"], num_qubits=7)
    target.add_instruction(SetStatevector, name="set_statevector")
    result = qiskit.transpile(circuit, target=target, init_method="revkit")
    assert AerSimulator().run(result, shots=4).result().get_counts() == {"1111111": 4}


class Unhelpful(qiskit.circuit.Gate):
    def _define(self):
        raise RuntimeError("no definition")


def holding(operation, width=4):
    circuit = majority_steps(qiskit.QuantumCircuit(width))
    circuit.append(operation, range(operation.num_qubits))
    return circuit


@pytest.mark.parametrize(
    "operation",
    [
        random_clifford(1, seed=1),
        random_clifford(3, seed=1),
        library.CUGate(0.1, 0.2, 0.3, 0.4).control(2, annotated=False),
        library.CUGate(np.pi, 0, np.pi, np.pi).control(2, annotated=False),
    ],
)
def test_other_operations_are_passed_over_or_refused(operation):
    circuit = holding(operation)
    assert Operator.from_circuit(transpiled(circuit)).equiv(Operator(circuit))
    with pytest.raises(rk.RevkitError):
        rk.from_qiskit(circuit)


def test_they_convert_if_they_are_logic():
    flip = qiskit.QuantumCircuit(2)
    flip.cx(0, 1)
    for operation in (
        Clifford(flip),
        library.CUGate(np.pi, 0, np.pi, 0).control(2, annotated=False),
    ):
        circuit = holding(operation)
        assert Operator(rk.to_qiskit(rk.from_qiskit(circuit))) == Operator(circuit)


def test_a_gate_that_cannot_say_what_it_does():
    circuit = holding(Unhelpful("unhelpful", 3, []))
    assert rk.qiskit_pass()(circuit).data[-1].name == "unhelpful"
    with pytest.raises(rk.RevkitError, match="unhelpful"):
        rk.from_qiskit(circuit)


def test_a_stretch_that_qiskit_cannot_transpile_alone():
    circuit = qiskit.QuantumCircuit(12)
    circuit.x([1, 2])
    circuit.append(library.WeightedSumGate(3, [1, 2, 1]), range(6))
    result = transpiled(circuit, qubits_initially_zero=True)
    assert qiskit.quantum_info.Statevector(result).probabilities()[0b011_110] == pytest.approx(1)


@pytest.mark.parametrize(
    "width", [pytest.param(7, marks=needs_newer("qiskit", "needs more clean qubits")), 8, 12]
)
def test_a_gate_that_needs_clean_qubits_still_gets_them(width):
    circuit = qiskit.QuantumCircuit(width + 2)
    circuit.x([0, 1, 2])
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.mcx([0, 1, 2, 3], 5)
    circuit.t(range(6))
    circuit.append(library.WeightedSumGate(3, [1, 2, 1]), range(6))
    result = transpiled(circuit, qubits_initially_zero=True)
    assert qiskit.quantum_info.Statevector(result).probabilities()[0b100_111] == pytest.approx(1)


@pytest.mark.parametrize("basis", [["ccx", "h"], ["cswap", "ccx"], ["cswap", "cx"]])
def test_a_basis_that_cannot_spell_every_gate(basis):
    circuit = qiskit.QuantumCircuit(5)
    gate = circuit.cswap if "cswap" in basis else circuit.ccx
    for lines in [(0, 1, 2), (0, 1, 3), (0, 1, 4), (0, 2, 3)]:
        gate(*lines)
    assert Operator(transpiled(circuit, basis_gates=basis, optimization_level=1)) == Operator(
        circuit
    )


@pytest.mark.parametrize("seed", range(25))
def test_generated_circuits(seed):
    qiskit_case(random.Random(seed))


def test_the_judge_sees_an_if_before_its_measurement():
    circuit = qiskit.QuantumCircuit(2, 1)
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    swapped = circuit.copy()
    swapped.data = [circuit.data[k] for k in (0, 2, 1)]
    assert not agree(final_states(circuit), final_states(swapped))
