"""Routines in Qiskit, Cirq, PennyLane and Qualtran."""

import pickle

import cirq
import numpy as np
import pytest
import qiskit
from qiskit.quantum_info import Statevector

import revkit_lite as rk

TESTS = [lambda x: x % 5 == 2, lambda x: x % 5 != 2, lambda x: x > 10, lambda x: True]
N = 1009


def counted(chance_of_0):
    """In a Hadamard test on all 16 inputs, the control ends as 1 for the share of solutions."""
    return round(16 * (1 - float(chance_of_0)), 6)


@pytest.fixture(scope="module", params=range(len(TESTS)))
def oracle(request):
    test = TESTS[request.param]
    routine = rk.compile_function(test, [4], form="phase", ancillas=5, measure=True)
    return rk.controlled(routine), sum(map(test, range(16)))


@pytest.fixture(scope="module")
def step():
    def step(x, y):
        return x, (y + x) % N

    return rk.compile_function(step, [rk.Mod(N)] * 2, form="in_place", measure=True)


def test_qiskit_counts_the_solutions(oracle):
    routine, solutions = oracle
    circuit, control = qiskit.QuantumCircuit(routine.num_qubits), routine.num_qubits - 1
    circuit.h([0, 1, 2, 3, control])
    circuit.compose(rk.to_qiskit(routine), inplace=True)
    circuit.h(control)
    assert counted(Statevector(circuit).probabilities([control])[0]) == solutions


def test_cirq_counts_the_solutions(oracle):
    routine, solutions = oracle
    *qubits, control = cirq.LineQubit.range(routine.num_qubits)
    circuit = cirq.Circuit(
        cirq.H.on_each(*qubits[:4], control), rk.to_cirq(routine), cirq.H(control)
    )
    state = circuit.final_state_vector(dtype=np.complex128)
    assert counted(np.linalg.norm(state[::2]) ** 2) == solutions


@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit"])
def test_pennylane_counts_the_solutions(oracle, device):
    qml, (routine, solutions) = pytest.importorskip("pennylane"), oracle
    wires = [*range(routine.num_qubits - 1), "control"]

    @qml.qnode(qml.device(device, wires=wires))
    def chances():
        for wire in [0, 1, 2, 3, "control"]:
            qml.Hadamard(wire)
        rk.to_pennylane(routine, wires=wires)
        qml.Hadamard("control")
        return qml.probs("control")

    assert counted(chances()[0]) == solutions


def test_qiskit_keeps_names_and_nesting(step):
    circuit = pickle.loads(pickle.dumps(rk.to_qiskit(rk.controlled(step))))
    assert [each.name for each in circuit.qregs] == ["x", "y", "ancilla", "control"]
    (gate,) = (each.operation for each in rk.to_qiskit(step).data)
    assert (gate.name, gate.inverse().name) == ("add_modular_10", "add_modular_10_dg")
    assert "add_11" in gate.definition.count_ops()
    flat = qiskit.transpile(
        rk.to_qiskit(step), basis_gates=["x", "cx", "ccx"], optimization_level=0
    )
    assert rk.equivalent(step, rk.from_qiskit(flat, clean=range(20, step.num_qubits)))


def test_cirq_and_pennylane_invert_blocks_whole(step):
    (operation,) = cirq.inverse(rk.to_cirq(step)).all_operations()
    assert str(operation.gate) == "add_modular_10_dg"
    qml = pytest.importorskip("pennylane")
    (inner,) = qml.adjoint(rk.to_pennylane(step), lazy=False).decomposition()
    assert inner.name == "add_modular_10_dg"
    with pytest.raises(rk.RevkitError, match="distinct wires"):
        rk.to_pennylane(step, wires=[0, 1])


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("derive", [lambda r: r, rk.Routine.inverse, rk.controlled])
def test_qualtran_counts_and_runs_the_same_gates(measure, derive):
    counting = pytest.importorskip("qualtran.resource_counting")
    from qualtran.testing import assert_valid_bloq_decomposition

    plain = rk.compile_function(lambda x: 77 * x % N, [rk.Mod(N)], form="in_place", measure=measure)
    bloq = rk.to_qualtran(routine := derive(plain))
    assert_valid_bloq_decomposition(bloq)
    for each in bloq, bloq.decompose_bloq().flatten():
        counts = counting.get_cost_value(each, counting.QECGatesCost())
        assert counts.toffoli + counts.and_bloq == rk.cost(routine) and counts.and_bloq
    assert counting.get_cost_value(bloq, counting.QubitCount()) == routine.num_qubits
    inputs = dict(zip((each.name for each in routine.registers), [500, 1], strict=False))
    assert list(bloq.call_classically(**inputs)) == np.ravel(routine(*inputs.values())).tolist()


def test_the_bloq_has_our_types():
    qualtran = pytest.importorskip("qualtran")
    types = [rk.Int(3), rk.Mod(5), rk.Bytes(2), [2, 2], [1, 2], rk.Fixed(4, 2)]

    def some(a, b, c, d, e, f):
        return a + b + c[1] % 2 + d[0] + e[1] + (f > 0)

    routine = rk.compile_function(some, types, [rk.Int(6)], form="output", effort=0)
    bloq = rk.to_qualtran(routine)
    assert [(str(each.dtype), each.shape) for each in bloq.signature] == [
        ("QInt(3)", ()),
        ("BQUInt(3, 5)", ()),
        ("QUInt(8)", (2,)),
        ("QUInt(2)", (2,)),
        ("QAny(3)", ()),
        ("QFxp(4, 2, True)", ()),
        ("QInt(6)", ()),
    ]
    assert (bloq.signature[-1].side, bloq.adjoint().signature[-1].side) == (
        qualtran.Side.RIGHT,
        qualtran.Side.LEFT,
    )
    inputs = {"a": -4, "b": 1, "c": np.array([2, 3]), "d": np.array([0, 3]), "e": 0b010, "f": 0}
    assert bloq.call_classically(**inputs)[-1] == -1


def test_garbage_is_a_register_of_the_bloq():
    pytest.importorskip("qualtran")
    options = {"form": "in_place", "allow_garbage": True, "effort": 0}
    bloq = rk.to_qualtran(rk.compile_function(lambda x: x * x % 32, [5], **options))
    x, garbage = bloq.call_classically(x=7)
    assert (x, bloq.adjoint().call_classically(x=x, garbage=garbage)) == (17, (7,))
