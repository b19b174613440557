"""Gates that are permutations by their meaning, each against its own library's operator."""

import cirq
import numpy as np
import pytest
import qiskit
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import library
from qiskit.quantum_info import Operator, random_statevector

import revkit_lite as rk
from tests.interop.test_qiskit import permutation_matrix
from tests.support import is_before

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def block(barrier=False):
    inner = QuantumCircuit(3)
    inner.ccx(0, 1, 2)
    if barrier:
        inner.barrier()
    inner.cx(0, 1)
    return inner


def holding(operation):
    foreign = QuantumCircuit(operation.num_qubits)
    foreign.append(operation, range(operation.num_qubits)[::-1])
    return foreign


def assert_acts_like(circuit, foreign):
    state = random_statevector(1 << foreign.num_qubits, seed=0)
    assert np.allclose(state.evolve(foreign).data[rk.permutation(circuit)], state.data)


QISKIT = {
    "permutation": lambda: library.PermutationGate([2, 0, 3, 1]),
    "barrier": lambda: block(barrier=True).to_instruction(),
    "power": lambda: block().to_gate().power(3, annotated=True),
    "matrix power": lambda: block().to_gate().power(-2),
    "matrix": lambda: library.UnitaryGate(np.eye(8)[[3, 0, 6, 1, 7, 2, 5, 4]]),
    "controlled matrix": lambda: library.UnitaryGate(np.eye(4)[[3, 0, 1, 2]]).control(1),
    "dirty chain": lambda: library.MCXVChain(5, dirty_ancillas=True),
    "clean chain": lambda: library.MCXVChain(4, ctrl_state=5),
    "recursive": lambda: library.MCXRecursive(5),
    "linear": lambda: library.LinearFunction([[1, 1, 0], [0, 1, 1], [1, 1, 1]]),
    "modular adder": lambda: library.ModularAdderGate(4),
    "half adder": lambda: library.HalfAdderGate(3),
    "full adder": lambda: library.FullAdderGate(3),
    "multiplier": lambda: library.MultiplierGate(2),
    "short multiplier": lambda: library.MultiplierGate(3, 4),
    "inverse multiplier": lambda: library.MultiplierGate(2).inverse(),
    "weighted adder": lambda: library.WeightedAdder(3, [1, 3, 2]).to_gate(),
    "quadratic form": lambda: library.QuadraticFormGate(3, [[1, 2], [-1, 0]], [1, -2], 3),
    "comparator": lambda: library.IntegerComparatorGate(4, 5),
    "draper": lambda: library.DraperQFTAdder(3).to_gate(),
    "qft multiplier": lambda: library.RGQFTMultiplier(2).to_gate(),
    "or": lambda: library.OrGate(3, [1, -1, 1]),
    "oracle": lambda: library.BitFlipOracleGate("a & ~b | c"),
    "many targets": lambda: library.MCMTGate(library.XGate(), 3, 2),
    "paulis": lambda: library.PauliGate("XIX"),
}


@pytest.mark.parametrize("name", QISKIT)
def test_qiskit_gates(name):
    if name in ("controlled matrix", "short multiplier") and is_before("qiskit", 2, 1):
        pytest.skip("this Qiskit's Statevector gets the gate wrong")
    foreign = holding(QISKIT[name]())
    assert_acts_like(rk.from_qiskit(foreign), foreign)


def test_wide_arithmetic_needs_no_table():
    circuit = rk.from_qiskit(holding(library.MultiplierGate(12)).reverse_bits())
    assert rk.simulate(circuit, 3001 | 4000 << 12) >> 24 == 3001 * 4000
    circuit = rk.from_qiskit(holding(library.ModularAdderGate(40)).reverse_bits())
    assert rk.simulate(circuit, 3**25 | 5**17 << 40) >> 40 == (3**25 + 5**17) % 2**40
    circuit = rk.from_qiskit(holding(library.WeightedSumGate(3, [5, 0, 9])).reverse_bits())
    assert rk.simulate(circuit, 0b111) >> 3 == 14


@pytest.mark.parametrize(("format", "dump"), [("qasm", qasm2.dumps), ("qasm3", qasm3.dumps)])
@pytest.mark.parametrize("controls", [1, 2, 3])
def test_qiskits_export_of_a_controlled_block(format, dump, controls):
    foreign = holding(block().to_gate().control(controls, annotated=False))
    assert_acts_like(rk.loads(dump(foreign), format), foreign)


@pytest.mark.parametrize("basis", [["cx", "u"], ["cx", "rz", "sx", "x"], ["cz", "h", "t", "tdg"]])
@pytest.mark.parametrize("level", [0, 1, 3])
def test_transpiled_circuits_come_back(basis, level):
    foreign = qiskit.transpile(
        holding(library.FullAdderGate(2)), basis_gates=basis, optimization_level=level
    )
    assert np.allclose(permutation_matrix(rk.from_qiskit(foreign)), Operator(foreign).data)


class Add(cirq.ArithmeticGate):
    def __init__(self, *registers):
        self._registers = registers

    def registers(self):
        return self._registers

    def with_registers(self, *registers):
        return Add(*registers)

    def apply(self, target, addend, factor):
        return target + addend * factor


class Majority(cirq.Gate):
    def _num_qubits_(self):
        return 3

    def _decompose_(self, qubits):
        a, b, c = qubits
        return [cirq.CNOT(c, b), cirq.CNOT(c, a), cirq.H(c), cirq.CCZ(a, b, c), cirq.H(c)]


Q = cirq.LineQubit.range(5)
CIRQ = {
    "permutation": cirq.QubitPermutationGate([2, 0, 3, 1]).on(*Q[:4]),
    "arithmetic": Add([2, 2, 2], [2, 2], 3).on(*Q),
    "decomposed": Majority().on(*Q[:3]).controlled_by(Q[4]),
    "pauli string": cirq.X(Q[0]) * cirq.X(Q[2]),
    "matrix": cirq.MatrixGate(np.eye(4)[[1, 2, 0, 3]]).on(Q[3], Q[1]),
    "clifford+t": cirq.decompose(cirq.TOFFOLI(*Q[:3])),
}


@pytest.mark.parametrize("name", CIRQ)
def test_cirq_gates(name):
    foreign = cirq.Circuit(CIRQ[name])
    assert np.allclose(permutation_matrix(rk.from_cirq(foreign, Q)), foreign.unitary(Q[::-1]))


@pytest.mark.parametrize("values", [[0], [1, 0], [1, 1, 1], [0, 1, 1, 0]])
def test_cirqs_export_of_controls(values):
    qubits = Q[: len(values) + 1]
    foreign = cirq.Circuit(cirq.X(qubits[-1]).controlled_by(*qubits[:-1], control_values=values))
    circuit = rk.loads(foreign.to_qasm(), "qasm")
    assert np.allclose(permutation_matrix(circuit), foreign.unitary(qubits[::-1]))
