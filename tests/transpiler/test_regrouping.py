import pytest
import qiskit
from qiskit.circuit import Parameter, library
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import Target

import revkit_lite as rk
from revkit_lite.transpiler.regrouping import regrouped
from tests.transpiler.test_chip import cz_gates, marked
from tests.transpiler.test_plugin import count, majority_steps, transpiled


def after(circuit, native=()):
    return dag_to_circuit(regrouped(circuit_to_dag(circuit), native))


def wrapped(part, qubits, **options):
    circuit = qiskit.QuantumCircuit(max(qubits) + 1, **options)
    circuit.append(part.to_gate(), qubits)
    return circuit


def test_nested_gates_are_opened_with_their_phases_and_parameters():
    part = qiskit.QuantumCircuit(3, global_phase=(angle := Parameter("a")))
    part.ry(angle, 0)
    part.ccx(0, 1, 2)
    circuit = wrapped(wrapped(part, [3, 0, 1], global_phase=0.3), [1, 2, 4, 0])
    assert (result := after(circuit)).count_ops() == {"ry": 1, "ccx": 1}
    assert Operator(result.assign_parameters([0.7])) == Operator(circuit.assign_parameters([0.7]))


def test_what_has_bits_no_definition_or_a_class_of_its_own_stays():
    circuit, measuring = qiskit.QuantumCircuit(3, 1), qiskit.QuantumCircuit(3, 1)
    measuring.measure(0, 0)
    circuit.append(measuring.to_instruction(), range(3), [0])
    circuit.append(qiskit.circuit.Gate("opaque", 3, []), range(3))
    circuit.append(library.QFTGate(3), range(3))
    assert regrouped(dag := circuit_to_dag(circuit), ()) is dag


@pytest.mark.parametrize(
    ("steps", "signs"),
    [("h x h", 1), ("h x h x h", 1), ("h x h h x h", 2), ("h x x h", 0), ("c x c", 0), ("h x", 0)],
)
def test_a_sign_takes_two_h_gates_of_its_own_on_the_target(steps, signs):
    circuit = qiskit.QuantumCircuit(4)
    for step in steps.split():
        if step == "x":
            circuit.mcx([3, 0, 1], 2, ctrl_state=5)
        else:
            circuit.h(2 if step == "h" else 1)
    assert count(result := after(circuit), "revkit_sign") == signs
    assert Operator(result) == Operator(transpiled(circuit)) == Operator(circuit)


def test_spelt_signs_cost_what_phase_gates_do():
    circuit = qiskit.QuantumCircuit(6)
    for state in (states := [5, 17, 30]):
        circuit.h(5)
        circuit.mcx(list(range(5)), 5, ctrl_state=state)
        circuit.h(5)
    assert Operator(result := transpiled(circuit)) == Operator(circuit)
    assert count(result, "cx") == count(transpiled(marked(6, states)), "cx") <= 62


def test_a_power_of_grover_s_operator_gains_as_if_written_out():
    power = library.grover_operator(marked(5, [2, 7, 9])).power(2)
    assert Operator(transpiled(power)) == Operator(power)
    assert cz_gates(power) < cz_gates(power, None) / 3


def test_a_gate_of_the_target_stays():
    part = majority_steps(qiskit.QuantumCircuit(4, name="own"))
    target = Target.from_configuration(["cx", "u"])
    target.add_instruction(part.to_gate())
    circuit = wrapped(wrapped(part, range(4)), range(4))
    assert qiskit.transpile(circuit, target=target, init_method="revkit").count_ops() == {"own": 1}


def test_the_pass_alone_opens_nothing():
    power = library.grover_operator(marked(4, [2, 7])).power(2)
    assert rk.qiskit_pass(objective="cx")(power) == power
