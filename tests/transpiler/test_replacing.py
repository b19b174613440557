import qiskit
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from revkit_lite.drivers.natives import Decompositions
from revkit_lite.transpiler import replacing
from tests.support import needs_newer
from tests.transpiler.test_chip import marked
from tests.transpiler.test_plugin import CLIFFORD_T, count, transpiled


def test_a_stretch_is_worked_out_once_however_often_it_comes(monkeypatch):
    calls, find = [], Decompositions.all
    monkeypatch.setattr(Decompositions, "all", lambda ways: calls.append(ways) or find(ways))
    replacing._candidates.cache_clear()
    circuit = qiskit.QuantumCircuit(5)
    for _ in range(3):
        circuit.compose(marked(5, [3, 12]), inplace=True)
        circuit.h(range(5))
    assert transpiled(circuit) == transpiled(circuit) and len(calls) == 1


def test_a_phase_oracle_takes_fewer_gates_than_it_has_rows():
    circuit = qiskit.QuantumCircuit(6)
    circuit.append(library.PhaseOracleGate("(a | ~b | c) & (d | e | ~f) & (a | ~d | f)"), range(6))
    assert Operator(result := transpiled(circuit)) == Operator(circuit)
    assert count(result, "cx") <= 62


def test_wide_signs_share_their_gates():
    circuit = qiskit.QuantumCircuit(18)
    circuit.h(range(18))
    circuit.compose(marked(14, [100, 101, 102, 103, 4000]), range(14), inplace=True)
    assert count(transpiled(circuit), "cx") < count(transpiled(circuit, None), "cx") / 4


@needs_newer("qiskit", "has no pipeline for Clifford+T")
def test_signs_take_fewer_t_gates():
    circuit = qiskit.QuantumCircuit(5)
    for lines in [(0, 1, 2), (0, 1, 3), (0, 1, 4)]:
        circuit.ccz(*lines)
    assert Operator(result := transpiled(circuit, basis_gates=CLIFFORD_T)).equiv(Operator(circuit))
    assert count(result, "t", "tdg") == 7
