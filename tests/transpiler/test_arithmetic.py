import pytest
import qiskit
from qiskit.circuit import library

import revkit_lite as rk
from revkit_lite.transpiler.arithmetic import rebuilt
from tests.support import is_before
from tests.transpiler.test_plugin import count, transpiled

GATES = [
    library.HalfAdderGate(3),
    library.ModularAdderGate(4),
    library.MultiplierGate(2),
    library.MultiplierGate(3, 4),
    library.WeightedSumGate(3, [3, 5, 2]),
    *(library.IntegerComparatorGate(4, k, geq) for k in (0, 5, 8, 16) for geq in (True, False)),
]


@pytest.mark.parametrize("room", [0, 1, 6])
@pytest.mark.parametrize("gate", GATES, ids=lambda gate: gate.name)
def test_the_blocks_do_what_the_gate_means(gate, room):
    foreign = qiskit.QuantumCircuit(size := gate.num_qubits)
    foreign.append(gate, range(size))
    gates = rebuilt(gate, range(size), range(size, size + room))
    ours = rk.Circuit(size + room, gates, constants=[None] * size + [0] * room)
    assert rk.equivalent(rk.from_qiskit(foreign), ours)


def test_a_product_into_unused_qubits():
    circuit = qiskit.QuantumCircuit(20)
    circuit.x([0, 2, 3, 4, 5])
    circuit.barrier(range(6))
    circuit.append(library.MultiplierGate(3), range(12))
    ours, theirs = (transpiled(circuit, m, qubits_initially_zero=True) for m in ("revkit", None))
    assert count(ours, "cx") < count(theirs, "cx") / 2
    assert qiskit.quantum_info.Statevector(ours).probabilities().argmax() == 35 << 6 | 0b111_101


def test_a_comparator_that_is_too_wide_for_qiskit():
    circuit = qiskit.QuantumCircuit(25)
    circuit.append(library.IntegerComparatorGate(24, 10_000_001), range(25))
    assert count(transpiled(circuit), "cx") < (5000 if is_before("qiskit", 2, 1) else 3000)
