"""Against the tools around us, in their own simulators. Each test is skipped without its tool."""

import itertools
import math
import random
import warnings

import cirq
import numpy as np
import pytest
import qiskit
from qiskit.quantum_info import Operator, Statevector

import revkit_lite as rk
from revkit_lite import fredkin, not_, peres, toffoli
from tests.support import images, random_circuit

WIDTH = 6  # of which the last line is idle
SPECIAL = [toffoli(0, ~1, 2, 3), fredkin(~4, 0, 1), fredkin(2, 0, 3), peres(3, 4, 0)]


def tool(name):
    with warnings.catch_warnings(action="ignore"):
        return pytest.importorskip(name)


def case(seed):
    """Return a circuit that first sets its own input, and the number that it gives."""
    rng = random.Random(seed)
    start = [not_(line) for line in range(WIDTH - 1) if rng.random() < 0.6]
    circuit = rk.Circuit(WIDTH, [*start, *SPECIAL, *random_circuit(rng, WIDTH - 1, 12)])
    return circuit, rk.simulate(circuit, 0)


def number(bits):
    return sum(int(bit) << line for line, bit in enumerate(bits))


def in_qiskit(item):
    return int(Statevector(rk.to_qiskit(item)).probabilities().argmax())


def in_cirq(item):
    foreign = rk.to_cirq(item)
    foreign.append(cirq.measure(*sorted(foreign.all_qubits()), key="all"))
    return number(cirq.Simulator(seed=0).run(foreign).measurements["all"][0])


def in_pennylane(item):
    qml = tool("pennylane")
    item = rk.to_clifford_t(item, effort=0) if isinstance(item, rk.Circuit) else item
    run = qml.from_qasm3(rk.dumps(item, "qasm3").replace('include "stdgates.inc";', ""))
    wires = [f"q[{line}]" for line in range(WIDTH)]
    node = qml.QNode(lambda: (run(), qml.probs(wires[::-1]))[1], qml.device("default.qubit"))
    return int(node().argmax())


def in_braket(item):
    simulator, program = tool("braket.devices").LocalSimulator(), tool("braket.ir.openqasm").Program
    (bits,) = simulator.run(program(source=rk.dumps(item, "braket")), shots=1).result().measurements
    return number(bits[:WIDTH])


def in_pytket(item):
    state = tool("pytket.qasm").circuit_from_qasm_str(rk.dumps(item, "qasm")).get_statevector()
    return number(f"{np.abs(state).argmax():0{len(state).bit_length() - 1}b}")


def in_qualtran(item):
    bloq = tool("qualtran").CompositeBloq.from_cirq_circuit(rk.to_cirq(item))
    return number(f"{np.abs(bloq.tensor_contract()[:, 0]).argmax():0{WIDTH}b}")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "run", [in_qiskit, in_cirq, in_pennylane, in_braket, in_pytket, in_qualtran]
)
def test_each_tool_computes_the_same(run, seed):
    circuit, wanted = case(seed)
    assert run(circuit) == wanted
    if not seed:
        assert run(rk.to_clifford_t(circuit[:8], effort=0)) == rk.simulate(circuit[:8], 0)


def test_braket_runs_v_gates_and_erasures_and_keeps_idle_qubits():
    circuit, wanted = case(0)
    assert in_braket(rk.to_ncv(circuit, effort=0)) == wanted
    assert in_braket(rk.to_clifford_t(circuit, ancillas=1, measure=True, effort=0)) == wanted
    loaded = tool("braket.circuits").Circuit.from_ir(rk.dumps(circuit, "braket"))
    assert loaded.qubit_count == WIDTH
    assert images(rk.loads(loaded.to_ir("OPENQASM").source, "qasm3")) == images(circuit)


def test_what_braket_writes():
    foreign = tool("braket.circuits").Circuit().cnot(0, 1).ccnot(0, 1, 2).i(3).v(0).v(0)
    foreign.cv(0, 1).cv(0, 1).si(2).ti(2).ti(2).z(2).x(3, power=0.5).vi(3)
    foreign.h(1).cphaseshift(0, 1, math.pi).h(1).x(3, control=[0, 1], control_state=[1, 0])
    foreign.unitary([3, 0], np.eye(4)[[0, 1, 3, 2]]).probability([0]).state_vector()
    wanted = [rk.cnot(0, 1), toffoli(0, 1, 2), not_(0), toffoli(0, ~1, 3), rk.cnot(3, 0)]
    assert rk.equivalent(rk.loads(foreign.to_ir("OPENQASM").source, "qasm3"), rk.Circuit(4, wanted))


def test_what_pytket_writes_for_quantinuum():
    qasm, passes, kinds = tool("pytket.qasm"), tool("pytket.passes"), tool("pytket").OpType
    foreign = tool("pytket").Circuit(4).CCX(0, 1, 2).CSWAP(2, 0, 3).CX(3, 1)
    wanted = rk.Circuit(4, [toffoli(0, 1, 2), fredkin(2, 0, 3), rk.cnot(3, 1)])
    assert rk.loads(qasm.circuit_to_qasm_str(foreign, header="hqslib1"), "qasm") == wanted
    for entangler in (kinds.ZZMax, kinds.ZZPhase, kinds.TK2):
        native = foreign.copy()
        passes.AutoRebase({entangler, kinds.PhasedX, kinds.Rz}).apply(native)
        assert rk.equivalent(rk.loads(qasm.circuit_to_qasm_str(native, "hqslib1"), "qasm"), wanted)


def test_qualtran_s_adder_erases_its_carries():
    qualtran, arithmetic = tool("qualtran"), tool("qualtran.bloqs.arithmetic")
    for size, whole in itertools.product((2, 8), (False, True)):
        add = arithmetic.Add(qualtran.QUInt(size))
        foreign = (add.as_composite_bloq() if whole else add.decompose_bloq()).to_cirq_circuit()
        own = [cirq.NamedQubit(f"{name}{k}") for name in "ab" for k in reversed(range(size))]
        circuit = rk.from_cirq(foreign, [*own, *sorted(foreign.all_qubits() - {*own})])
        assert circuit.constants == (None,) * 2 * size + (0,) * (size - 1)
        for a, b in [(1, 3), (3, 3), (2, 1), (2**size - 1, 1)]:
            assert rk.simulate(circuit, a | b << size) == a | (a + b) % 2**size << size


def test_qualtran_s_lookup():
    data = [5, 0, 7, 2, 2, 6, 1, 4, 3, 3]
    foreign = tool("qualtran.bloqs.data_loading").QROM.build_from_data(data).as_composite_bloq()
    foreign = foreign.to_cirq_circuit()
    address, target = (
        sorted(q for q in foreign.all_qubits() if w in q.name) for w in ("sel", "tar")
    )
    circuit = rk.from_cirq(foreign, address[::-1] + target[::-1])
    assert rk.simulate(circuit, range(10)) == [k | value << 4 for k, value in enumerate(data)]


def test_pennylane_s_temporary_and():
    qml = tool("pennylane")
    gates = [
        qml.TemporaryAND([0, 1, 2]),
        qml.CNOT([2, 3]),
        qml.adjoint(qml.TemporaryAND([0, 1, 2])),
    ]
    whole, alone = (qml.to_openqasm(qml.tape.QuantumScript(each)) for each in (gates, gates[:1]))
    circuit = rk.loads(whole, "qasm", clean=[2])
    assert rk.equivalent(circuit, rk.Circuit(4, [toffoli(0, 1, 3)]), assume_constants=True)
    assert rk.loads(alone, "qasm", clean=[2]).gates == (toffoli(0, 1, 2),)
    with pytest.raises(rk.RevkitError, match=r'line \d+: gate "\w+"'):
        rk.loads(alone, "qasm")


@pytest.mark.parametrize(
    ("inputs", "outputs", "work"), [(2, 2, 2), (3, 2, 2), (3, 3, 9), (4, 4, 6)]
)
def test_pennylane_s_lookup(inputs, outputs, work):
    qml, rng, own = tool("pennylane"), random.Random(0), inputs + outputs
    data = [rng.getrandbits(outputs) for _ in range(1 << inputs)]
    rows = np.array([[value >> k & 1 for k in range(outputs)] for value in data])
    lookup = qml.QROM(rows, range(inputs)[::-1], range(inputs, own), range(own, own + work))
    wires = qml.wires.Wires(range(own + work))
    text = qml.to_openqasm(qml.tape.QuantumScript([lookup]), wires=wires)
    circuit = rk.loads(text, "qasm", clean=range(inputs, own + work))
    assert rk.simulate(circuit, range(len(data))) == [k | v << inputs for k, v in enumerate(data)]


def test_the_multiplier_of_mqt_bench():
    bench = tool("mqt.bench")
    foreign = bench.get_benchmark("multiplier", bench.BenchmarkLevel.INDEP, 8)
    circuit = rk.loads(text := qiskit.qasm2.dumps(foreign), "qasm")
    foreign.remove_final_measurements()
    assert "gate unitary" in text
    assert Operator(rk.to_qiskit(rk.Circuit(8, circuit.gates))).equiv(Operator(foreign))
