import pytest

import revkit_lite as rk
from revkit_lite import cnot, fredkin, not_, toffoli, v, v_dagger
from tests.support import SAMPLES


def qasm(body):
    return rk.loads('OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q;\n' + body, "qasm3")


def test_registers_definitions_and_broadcasts():
    circuit = rk.read(SAMPLES / "sample.qasm")
    assert circuit.names == ("In[0]", "In[1]", "out[0]", "out[1]")
    assert list(circuit) == [
        cnot(2, 1),
        cnot(2, 0),
        toffoli(0, 1, 2),
        cnot(0, 2),
        cnot(1, 3),
        cnot(0, 3),
    ]


def test_modifiers():
    gates = [toffoli(0, 1, ~2, 3), cnot(~3, 0), toffoli(0, ~3, 2), cnot(1, 3), fredkin(0, 1, 2)]
    assert list(rk.read(SAMPLES / "sample.qasm3")) == gates


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("inv @ ctrl @ sx q[0], q[1];", [v_dagger(0, 1)]),
        ("negctrl @ sx q[0], q[1];", [not_(0), v(0, 1), not_(0)]),
        ("pow(2) @ x q[0]; id q[1]; pow(-3) @ sx q[2];", [v(2)]),
        ("gate g a,b { h b; cz a,b; h b; } g q[3],q[1];", [cnot(3, 1)]),
        ("gate g a,b { x a; cx a,b; x a; } g q[0],q[1];", [cnot(~0, 1)]),
        ("gate mcx a,b,c,d { cx a,d; } mcx q[0],q[1],q[2],q[3];", [cnot(0, 3)]),
        ("gate g a { rx(-(2^0)*pi) a; } g q[0];", [not_(0)]),
        ("gate rk_toffoli_0_1 a,b { cx b,a; } rk_toffoli_0_1 q[0],q[1];", [cnot(1, 0)]),
    ],
)
def test_a_definition_means_what_its_body_does(body, gates):
    assert list(qasm(body)) == gates


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("x q[0];\nh q[0];", 'line 5: gate "h" is not reversible'),
        ("rz(0.3) q[0];", 'line 4: gate "rz" is not reversible'),
        ("bit c;\nc = measure q[0];\nx q[0];", "line 6: .* follows the measurement .* line 5"),
        ("reset q[0];", "line 4: .*reset.* not reversible"),
        ("gate g a { h a; }\ng q[0];", 'line 5: gate "g" is not reversible'),
        ("rccx q[0],q[1],q[2];", 'gate "rccx" is not reversible'),
        ("gate g a { rx(pi) a; }\nctrl @ g q[0],q[1];", "line 5: .* global phase"),
        ("ctrl(2) @ sx q[0],q[1],q[2];", "more than one control"),
        ("cx q[0],q[0];", "line 4: .* twice"),
        ("x q[4];", "line 4: .* has 4 qubits"),
        ("x r[0];", "line 4: .* no declared qubit"),
        ("cx q[0];", "line 4: .* needs 2 operand"),
        ("x q[0]", 'line 4: .* not ended by ";"'),
        ("gate g a { x a;", "not closed"),
        ("/* open\nx q[0];", "line 4"),
        ('include "mine.inc";', "other files are never opened"),
        ("gate g(t) a { p(t/0) a; } g(1) q[0];", "cannot work out the angle"),
    ],
)
def test_errors_name_the_gate_and_its_line(body, message):
    with pytest.raises(rk.RevkitError, match=message):
        qasm(body)


@pytest.mark.parametrize("idle", [0, 1])
def test_our_wide_gates_come_back_as_one_gate(idle):
    circuit = rk.Circuit(41 + idle, [toffoli(*range(20), *range(~39, ~19), 40)])
    assert rk.loads(rk.dumps(circuit, "qasm"), "qasm") == circuit
