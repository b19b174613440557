"""Clifford+T programs under Qiskit's and Cirq's own simulators."""

import random

import numpy as np
import pytest

import revkit_lite as rk
from tests.support import random_circuit, unitary

qiskit, cirq = pytest.importorskip("qiskit"), pytest.importorskip("cirq")
KINDS = ("toffoli", "toffoli", "fredkin", "peres", "v", "v_dagger")


@pytest.mark.parametrize("seed", range(10))
def test_a_unitary_program_is_its_circuit(seed):
    circuit = random_circuit(random.Random(seed), 6, 10, KINDS, 3)
    program = rk.to_clifford_t(circuit, objective=["t_count", "cx"][seed % 2])
    wanted = qiskit.quantum_info.Operator(rk.to_qiskit(circuit))
    for foreign in (rk.to_qiskit(program), qiskit.qasm2.loads(rk.dumps(program, "qasm"))):
        assert wanted.equiv(qiskit.quantum_info.Operator(foreign))


@pytest.mark.parametrize("seed", range(6))
def test_a_measured_program_is_its_circuit_on_superpositions(seed):
    circuit = random_circuit(random.Random(seed), 4, 6, ("toffoli",)) + rk.Circuit(
        4, [rk.toffoli(0, ~1, 2, 3)]
    )
    program = rk.to_clifford_t(circuit, ancillas=2, measure=True)
    state = cirq.testing.random_superposition(16, random_state=seed)
    padding = 0, (1 << program.num_qubits) - 16
    for run in range(3):
        found = cirq.Simulator(seed=run, dtype=np.complex128).simulate(
            rk.to_cirq(program),
            initial_state=np.pad(state, padding),
            qubit_order=cirq.LineQubit.range(program.num_qubits)[::-1],
        )
        assert found.measurements
        overlap = np.vdot(np.pad(unitary(circuit) @ state, padding), found.final_state_vector)
        assert abs(overlap) == pytest.approx(1)


def test_qiskit_reads_a_measured_program_as_we_convert_it():
    program = rk.to_clifford_t(rk.Circuit(3, [rk.toffoli(0, ~1, 2)]), ancillas=1, measure=True)

    def flat(circuit):
        for step in circuit.data:
            inner = step.operation.blocks[0].data if step.name == "if_else" else [step]
            yield from ((each.name, step.name == "if_else") for each in inner)

    wanted = [(each.name, each.condition is not None) for each in program.statements]
    assert list(flat(rk.to_qiskit(program))) == wanted
    assert list(flat(qiskit.qasm2.loads(rk.dumps(program, "qasm")))) == wanted
