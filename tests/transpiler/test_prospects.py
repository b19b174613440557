import random

import qiskit
from qiskit.converters import circuit_to_dag

import revkit_lite as rk
from revkit_lite.transpiler.prospects import may_gain


def mix(names, length=1200, width=12):
    rng, circuit = random.Random(0), qiskit.QuantumCircuit(width)
    for name in rng.choices(names.split(), k=length):
        getattr(circuit, name)(*rng.sample(range(width), name.count("c") + 1))
    return circuit


def is_rewritten(circuit):
    return may_gain(circuit_to_dag(circuit))


def test_a_long_circuit_with_little_logic_is_passed_over():
    circuit = mix("h t cx")
    circuit.ccx(0, 1, 2)
    circuit.mcx([0, 1, 2], 3)
    assert not is_rewritten(circuit)
    assert not is_rewritten(mix("h t x cx ccx"))
    assert is_rewritten(mix("h t x cx ccx", 200))


def test_long_logic_wide_gates_and_wrapped_circuits_are_not():
    assert is_rewritten(mix("x cx ccx"))
    wide, wrapped = mix("h t cx"), mix("h t cx")
    wide.mcx(list(range(9)), 9)
    wrapped.append(mix("ccx", 5, 3).to_gate(), range(3))
    assert is_rewritten(wide) and is_rewritten(wrapped)


def test_nor_are_toffoli_gates_that_are_undone_or_come_in_rounds():
    rng, undone, rounds = random.Random(0), qiskit.QuantumCircuit(30), qiskit.QuantumCircuit(12)
    for _ in range(300):
        a, b, c, d = rng.sample(range(30), 4)
        undone.h([a, b]), undone.ccx(a, b, c), undone.cz(c, d), undone.ccx(a, b, c)
    for _ in range(60):
        rounds.compose(mix("h ccx", 20), inplace=True)
    assert is_rewritten(undone) and is_rewritten(rounds)


def test_the_pass_that_is_asked_for_by_name_looks_at_everything():
    circuit = mix("h t cx")
    circuit.ccx(0, 1, 2), circuit.ccx(0, 1, 2, ctrl_state=1)
    assert "ccx" not in rk.qiskit_pass(objective="cx")(circuit).count_ops()
