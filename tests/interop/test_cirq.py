import random

import cirq
import numpy as np
import pytest
import pyzx
from cirq.contrib.qasm_import import circuit_from_qasm

import revkit_lite as rk
from tests.interop.test_qiskit import mixed_gate, permutation_matrix
from tests.support import CLASSICAL, EVERY_KIND, needs_newer, random_circuit, unitary


def cirq_matrix(text, width):
    order = [cirq.NamedQubit(f"q_{line}") for line in reversed(range(width))]
    return circuit_from_qasm(text).unitary(qubit_order=order, qubits_that_should_be_present=order)


def pyzx_matrix(circuit):
    """PyZX takes its first qubit as the top bit, so the axes are reversed."""
    width = circuit.qubits
    axes = [*reversed(range(width)), *reversed(range(width, 2 * width))]
    return circuit.to_matrix().reshape((2,) * 2 * width).transpose(axes).reshape(1 << width, -1)


@pytest.mark.parametrize("seed", range(6))
@needs_newer("cirq-core", "reads cu1 as crz")
def test_cirq_agrees_on_converted_and_exported_circuits(seed):
    circuit = random_circuit(random.Random(seed), 5, 12, EVERY_KIND)
    converted = rk.to_cirq(circuit)
    assert np.allclose(converted.unitary(cirq.LineQubit.range(5)[::-1]), unitary(circuit))
    assert np.allclose(unitary(rk.from_cirq(converted)), unitary(circuit))
    assert np.allclose(cirq_matrix(rk.dumps(circuit, "qasm"), 5), unitary(circuit))


@pytest.mark.parametrize("controls", range(9))
@needs_newer("cirq-core", "reads cu1 as crz")
def test_cirq_agrees_on_wide_gates(controls):
    circuit = rk.Circuit(
        controls + 1,
        [mixed_gate(controls, controls + 1)],
        names=["reset", "x", "1", *"abcdef"][: controls + 1],
    )
    assert rk.from_cirq(rk.to_cirq(circuit)).gates == circuit.gates
    assert np.allclose(
        cirq_matrix(rk.dumps(circuit, "qasm"), controls + 1), permutation_matrix(circuit)
    )


def test_idle_lines_survive_cirq():
    assert rk.from_cirq(rk.to_cirq(rk.Circuit(3, [rk.not_(1)]))) == rk.Circuit(3, [rk.not_(1)])


def test_cirqs_ways_to_control_a_gate():
    a, b, c = qubits = cirq.NamedQubit.range(3, prefix="n")
    either = cirq.SumOfProducts([[0, 1], [1, 0]])
    foreign = cirq.Circuit(
        cirq.X(c).controlled_by(a, b, control_values=either),
        cirq.CNOT(a, b).controlled_by(c, control_values=[0]).with_tags("tag"),
        cirq.CircuitOperation(
            cirq.FrozenCircuit(cirq.CSWAP(a, b, c), cirq.CNOT(b, a) ** -0.5), repetitions=2
        ),
    )
    circuit = rk.from_cirq(foreign)
    assert circuit.names == ("n0", "n1", "n2")
    assert np.allclose(unitary(circuit), foreign.unitary(qubits[::-1]))


@pytest.mark.parametrize(
    "gate",
    [cirq.H, cirq.rx(np.pi), cirq.X**0.25, cirq.MeasurementGate(1, "m", invert_mask=(True,))],
)
def test_cirq_gates_that_are_not_logic_are_refused(gate):
    qubit = cirq.LineQubit(0)
    with pytest.raises(rk.RevkitError, match=r"moment 1: .* not reversible logic"):
        rk.from_cirq(cirq.Circuit(cirq.X(qubit), gate(qubit)))


@pytest.mark.parametrize("seed", range(4))
def test_pyzx_agrees_on_exported_circuits(seed):
    circuit = random_circuit(random.Random(seed), 4, 6, EVERY_KIND)
    assert np.allclose(
        pyzx_matrix(pyzx.Circuit.from_qasm(rk.dumps(circuit, "qasm"))), unitary(circuit)
    )
    plain = random_circuit(random.Random(seed), 4, 6, CLASSICAL, max_controls=1) + rk.Circuit(
        4, [rk.toffoli(~0, 1, 2)]
    )
    assert np.allclose(pyzx_matrix(pyzx.Circuit.from_qc(rk.dumps(plain, "qc"))), unitary(plain))


@pytest.mark.parametrize("controls", range(9))
def test_pyzx_agrees_on_wide_gates(controls):
    """Contracting the diagram is too slow here, so Cirq multiplies PyZX's basic gates."""
    circuit = rk.Circuit(controls + 1, [mixed_gate(controls, controls + 1)])
    basic = pyzx.Circuit.from_qasm(rk.dumps(circuit, "qasm")).to_basic_gates()
    matrix = cirq_matrix(basic.to_qasm(), controls + 1)
    assert cirq.allclose_up_to_global_phase(matrix, permutation_matrix(circuit), atol=1e-6)
