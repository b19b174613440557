import random

import numpy as np
import pytest
import qiskit
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import SwapGate, SXdgGate, XGate
from qiskit.quantum_info import Operator

import revkit_lite as rk
from tests.support import EVERY_KIND, random_circuit, unitary

LOADERS = {"qasm": qasm2.loads, "qasm3": qasm3.loads}


def mixed_gate(controls, width):
    lines = random.Random(controls).sample(range(width), width)
    return rk.toffoli(
        *(~line if k % 3 == 1 else line for k, line in enumerate(lines[:controls])), lines[-1]
    )


def permutation_matrix(circuit):
    return np.eye(1 << circuit.num_lines)[:, rk.permutation(circuit)]


@pytest.mark.parametrize("format", LOADERS)
@pytest.mark.parametrize(
    ("controls", "idle"), [*((c, 0) for c in range(9)), (4, 1), (5, 2), (7, 1)]
)
def test_qiskit_loads_our_wide_gates(format, controls, idle):
    width = controls + 1 + idle
    circuit = rk.Circuit(width, [mixed_gate(controls, width)])
    loaded = LOADERS[format](rk.dumps(circuit, format))
    assert np.allclose(Operator(loaded).data, permutation_matrix(circuit))


@pytest.mark.parametrize("format", LOADERS)
def test_qiskit_loads_lines_named_like_keywords(format):
    circuit = rk.Circuit(3, [rk.toffoli(0, ~1, 2)], names=["reset", "x", "1"])
    loaded = LOADERS[format](rk.dumps(circuit, format))
    assert np.allclose(Operator(loaded).data, permutation_matrix(circuit))


@pytest.mark.parametrize("seed", range(6))
def test_every_route_to_qiskit_keeps_the_unitary(seed):
    circuit = random_circuit(random.Random(seed), 5, 14, EVERY_KIND, marks=True)
    converted = rk.to_qiskit(circuit)
    for foreign in (converted, *(load(rk.dumps(circuit, f)) for f, load in LOADERS.items())):
        assert np.allclose(Operator(foreign).data, unitary(circuit))
    assert np.allclose(unitary(rk.from_qiskit(converted)), unitary(circuit))
    assert rk.from_qiskit(converted).with_gates([]) == circuit.with_gates([])


@pytest.mark.parametrize(("format", "dump"), [("qasm", qasm2.dumps), ("qasm3", qasm3.dumps)])
@pytest.mark.parametrize("controls", range(11))
def test_we_read_qiskits_multi_controlled_x(format, dump, controls):
    circuit = rk.Circuit(controls + 1, [mixed_gate(controls, controls + 1)])
    assert rk.loads(dump(rk.to_qiskit(circuit)), format).gates == circuit.gates


def test_a_definition_too_wide_to_check_is_taken_by_name_with_a_warning():
    foreign = QuantumCircuit(25)
    foreign.mcx(list(range(24)), 24)
    with pytest.warns(UserWarning, match="too large to check"):
        assert rk.loads(qasm2.dumps(foreign), "qasm").gates == (rk.toffoli(*range(25)),)


def test_composite_and_annotated_gates_are_opened():
    inner = QuantumCircuit(2)
    inner.cx(0, 1)
    inner.x(0)
    foreign = QuantumCircuit(qiskit.QuantumRegister(2), qiskit.QuantumRegister(2))
    foreign.append(inner.to_gate().control(1, ctrl_state=0, annotated=False), [3, 1, 0])
    foreign.append(
        inner.to_gate().inverse(annotated=True).control(2, ctrl_state=1, annotated=True),
        [2, 0, 1, 3],
    )
    foreign.append(SwapGate().control(2, ctrl_state=2, annotated=False), [0, 1, 2, 3])
    foreign.append(SXdgGate().control(1, ctrl_state=0, annotated=False), [1, 2])
    foreign.append(
        XGate().control(1, ctrl_state=0, annotated=False).control(1, annotated=False), [0, 1, 2]
    )
    foreign.barrier()
    assert np.allclose(unitary(rk.from_qiskit(foreign)), Operator(foreign).data)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("h", [1]), ("rx", [0.3, 0]), ("cz", [0, 1]), ("reset", [0])],
)
def test_other_instructions_are_refused_by_name_and_position(name, arguments):
    foreign = QuantumCircuit(2, 1)
    foreign.x(0)
    getattr(foreign, name)(*arguments)
    with pytest.raises(rk.RevkitError, match=f'instruction 1, "{name}"'):
        rk.from_qiskit(foreign)


@pytest.mark.parametrize("seed", range(8))
def test_the_pass_keeps_the_operator(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(5, global_phase=0.25)
    for _ in range(5):
        circuit.compose(rk.to_qiskit(random_circuit(rng, 5, 6)), inplace=True)
        getattr(circuit, rng.choice(["h", "t", "sx"]))(rng.randrange(5))
    result = qiskit.transpiler.PassManager([rk.qiskit_pass(effort=seed % 2)]).run(circuit)
    assert Operator(result) == Operator(circuit)


def test_the_pass_does_not_cross_barriers_or_measurements():
    circuit = QuantumCircuit(3, 1)
    for divide in (circuit.barrier, lambda: circuit.measure(2, 0), lambda: circuit.h(0)):
        circuit.ccx(0, 1, 2)
        divide()
    with circuit.if_test((0, 1)):
        circuit.x(1)
    assert rk.qiskit_pass()(circuit) == circuit


def test_the_pass_lowers_the_cost_of_a_grover_oracle():
    circuit = QuantumCircuit(5)
    circuit.x(4)
    circuit.h(range(5))
    for marked in (0b0110, 0b0101, 0b1110):
        zeros = [qubit for qubit in range(4) if not marked >> qubit & 1]
        circuit.x(zeros)
        circuit.mcx([0, 1, 2, 3], 4)
        circuit.x(zeros)
    circuit.h(range(4))
    result = rk.qiskit_pass()(circuit)
    before, after = (
        qiskit.transpile(c, basis_gates=["cx", "u"], qubits_initially_zero=False).count_ops()["cx"]
        for c in (circuit, result)
    )
    assert Operator(result) == Operator(circuit)
    assert after < 0.75 * before
