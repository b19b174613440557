import numpy as np
import pytest
import qiskit
from qiskit.circuit import library

import revkit_lite as rk
from revkit_lite import cnot, fredkin, not_, toffoli
from revkit_lite.formats.qasm.library import Library
from revkit_lite.formats.qasm.syntax import parse_application
from revkit_lite.lifting.numeric import applied

T, F = 0.3, 0.8
COS, SIN, TURN = np.cos(T / 2), np.sin(T / 2), np.exp(1j * F)


def matrix_of(head, width):
    """With the first operand on top, as Braket has it."""
    known, call = Library("", 3, False), parse_application(f"{head} {','.join('ab'[:width])}")
    operations = list(known._opened((known.callee(call), call, (1, 0)[-width:]), None, (), {}))
    return np.array([applied(operations, row) for row in np.eye(1 << width, dtype=complex)]).T


@pytest.mark.parametrize(
    ("head", "matrix"),
    [
        ("cphaseshift00(0.8)", np.diag([TURN, 1, 1, 1])),
        ("cphaseshift01(0.8)", np.diag([1, TURN, 1, 1])),
        ("cphaseshift10(0.8)", np.diag([1, 1, TURN, 1])),
        ("pswap(0.8)", np.diag([1, TURN, TURN, 1])[[0, 2, 1, 3]]),
        ("iswap", library.iSwapGate().to_matrix()),
        ("xx(0.3)", library.RXXGate(T).to_matrix()),
        ("yy(0.3)", library.RYYGate(T).to_matrix()),
        ("zz(0.3)", library.RZZGate(T).to_matrix()),
        ("xy(0.3)", library.XXPlusYYGate(-T).to_matrix()),
        ("ecr", qiskit.quantum_info.Operator(library.ECRGate()).reverse_qargs().data),
        ("ms(0, 0, 0.3)", library.RXXGate(T).to_matrix()),
        ("prx(0.3, 0.8)", [[COS, -1j * SIN / TURN], [-1j * SIN * TURN, COS]]),
        ("gpi(0.8)", [[0, 1 / TURN], [TURN, 0]]),
        ("gpi2(0.8)", np.array([[1, -1j / TURN], [-1j * TURN, 1]]) / 2**0.5),
    ],
)
def test_each_gate_has_its_matrix(head, matrix):
    assert np.allclose(matrix_of(head, len(matrix) // 2), matrix)


def test_braket_s_names_and_pragmas():
    text = """OPENQASM 3.0; qubit[3] q;
    cnot q[0], q[1]; ccnot q[0], q[1], q[2]; i q[0]; v q[0]; cv q[0], q[1]; pow(-0.5) @ x q[2];
    #pragma braket result probability q[0], q[1]
    #pragma braket result state_vector"""
    wanted = (cnot(0, 1), toffoli(0, 1, 2), rk.v(0), rk.v(0, 1), rk.v_dagger(2))
    assert rk.loads(text, "qasm3").gates == wanted
    text = (
        "qubit[2] q; si q[0]; ti q[0]; ti q[0]; z q[0]; h q[1]; cphaseshift(pi) q[0],q[1]; h q[1];"
    )
    assert rk.loads(text, "qasm3").gates == (cnot(0, 1),)


def test_a_verbatim_box_on_a_chip_s_qubits():
    text = "bit[1] b;\n#pragma braket verbatim\nbox{\ncnot $0, $3;\n}\nb[0] = measure $3;"
    assert rk.loads(text, "qasm3") == rk.Circuit(4, [cnot(0, 3)], measurements=[("b", (3,))])


def test_qiskit_s_file_after_a_layout():
    foreign, line = qiskit.QuantumCircuit(3), qiskit.transpiler.CouplingMap.from_line(5)
    foreign.ccx(0, 1, 2)
    options = {"coupling_map": line, "initial_layout": [2, 3, 4], "seed_transpiler": 0}
    routed = qiskit.transpile(foreign, basis_gates=["cx", "rz", "sx"], **options)
    circuit, ends = (
        rk.loads(qiskit.qasm3.dumps(routed), "qasm3"),
        routed.layout.final_index_layout(),
    )
    for row in range(8):
        image = rk.simulate(circuit, row << 2)
        assert (
            sum((image >> wire & 1) << k for k, wire in enumerate(ends))
            == row ^ (row & 3 == 3) << 2
        )


def test_quantinuum_s_library():
    text = 'include "hqslib1.inc"; qreg q[2]; U1q(pi,0) q[0]; ZZ q[0],q[1]; RZZ(-pi/2) q[0],q[1];'
    assert rk.loads(text, "qasm").gates == (not_(0),)


def test_a_file_s_own_definitions_do_not_change_the_implied_ones():
    text = "gate cx a,b { } gate v a { x a; } qubit[2] q; v q[0]; pswap(0) q[0],q[1];"
    assert rk.equivalent(rk.loads(text, "qasm3"), rk.Circuit(2, [not_(0), fredkin(0, 1)]))


def test_angles_that_are_no_fractions_of_pi_may_add_up():
    text = "qreg q[2]; ry(pi/3) q[1]; cx q[0],q[1]; cx q[0],q[1]; ry(-pi/3) q[1]; x q[0];"
    assert rk.loads(text, "qasm").gates == (not_(0),)


@pytest.mark.parametrize(
    ("row", "error"),
    [
        ("#pragma braket noise bit_flip(0.1) q[0]", "pragma braket noise .* unknown"),
        ("#pragma braket unitary([[1, 0], [0, 2]]) q[0]", "not unitary"),
        ("#pragma braket unitary([[1, 0], [0, 1]]) q[0], q[1]", "lacks a matrix"),
        ("#pragma braket unitary([[1, 0], [0, 1.0im]]) q[0]", "relative phase"),
        ("cnot $0, $1;", "not both"),
        ("pow(0.5) @ h q[0];", 'gate "h" takes whole powers'),
        ("pow(0.5) @ inv @ x q[0];", "modifier"),
        ("pow(0.25) @ x q[0];", "modifier"),
        ("xy(pi/3) q[0], q[1];", 'gate "xy" .* no permutation is found'),
        ("rz(0.7854) q[0]; rz(-0.7854) q[0];", 'gate "rz" .* too few digits'),
        ("box { x q[0];", "box is not closed"),
    ],
)
def test_what_is_refused_is_named_with_its_line(row, error):
    with pytest.raises(rk.RevkitError, match=f"line 2: .*{error}"):
        rk.loads(f"qubit[2] q;\n{row}\n", "qasm3")
