"""Clifford+T programs under Qiskit's and Cirq's own simulators."""

import random
import warnings

import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit_aer import AerSimulator

import revkit_lite as rk
from tests.support import needs_newer, random_circuit, unitary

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


def reusing_an_ancilla(register="c"):
    gates = [rk.not_(0), rk.not_(1), rk.toffoli(0, 1, 2), rk.cnot(2, 0), rk.toffoli(1, 2, 0)]
    circuit = rk.Circuit(3, gates, measurements=[(register, (0, 1, 2))])
    program = rk.to_clifford_t(circuit, ancillas=1, measure=True)
    assert [each.qubits for each in program.statements if each.name == "measure"] == [(3,), (3,)]
    return program


def test_cirq_can_read_the_results_of_an_ancilla_that_is_measured_twice():
    result = cirq.Simulator(seed=0).run(rk.to_cirq(reusing_an_ancilla()), repetitions=20)
    assert (result.histogram(key="c"), len(result.measurements)) == ({0b111: 20}, 3)


@pytest.mark.parametrize("register", ["c", "durationof", "gphase", "sizeof"])
@needs_newer("qiskit", "writes no condition in OpenQASM 2")
def test_all_three_readers_take_a_measured_program(register):
    program = reusing_an_ancilla(register)
    with warnings.catch_warnings(action="ignore"):
        second, third = rk.dumps(program, "qasm"), rk.dumps(program, "qasm3")
    again = qiskit.qasm2.dumps(rk.to_qiskit(reusing_an_ancilla()))
    for circuit in (*map(qiskit.qasm2.loads, (second, again)), qiskit.qasm3.loads(third)):
        counts = AerSimulator().run(circuit, shots=20).result().get_counts()
        assert all("111" in key.split() for key in counts)
    for text in (second, third):
        records = cirq.Simulator(seed=0).run(circuit_from_qasm(text), repetitions=20).records
        assert [rows.all() for key, rows in records.items() if key[0] != "m"] == [True] * 3
