"""`clean`, and erasure by measurement, in every reader."""

import cirq
import pytest
import qiskit

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.cli import main

AND = toffoli(0, 1, 2)
HEAD = "qreg q[4]; creg m[1];\nccx q[0],q[1],q[2]; cx q[2],q[3];\nh q[2]; measure q[2] -> m[0];\n"
ERASED = rk.Circuit(4, [AND, cnot(2, 3), AND], constants={2: 0})
WAYS_BACK = {
    "qasm": lambda program, **clean: rk.loads(rk.dumps(program, "qasm"), "qasm", **clean),
    "qasm3": lambda program, **clean: rk.loads(rk.dumps(program, "qasm3"), "qasm3", **clean),
    "qiskit": lambda program, **clean: rk.from_qiskit(rk.to_qiskit(program), **clean),
    "cirq": lambda program, **clean: rk.from_cirq(rk.to_cirq(program), **clean),
}


@pytest.mark.parametrize("way", WAYS_BACK)
def test_our_measured_program_is_the_circuit_that_it_came_from(way):
    gates = [toffoli(0, ~1, 2, 3), toffoli(~0, ~3, 1), toffoli(1, 2, 3, 0)]
    circuit = rk.Circuit(4, gates, measurements=[("c", (3, 0))])
    program = rk.to_clifford_t(circuit, ancillas=2, measure=True)
    back = WAYS_BACK[way](program, clean=range(4, program.num_qubits))
    assert rk.equivalent(circuit, back) and back.measurements == circuit.measurements
    assert back.constants == (None,) * 4 + (0,) * (program.num_qubits - 4)
    if way.startswith("qasm"):  # the file says which qubits are clean
        assert WAYS_BACK[way](program).gates == back.gates
    else:
        with pytest.raises(rk.RevkitError, match="list them as `clean`"):
            WAYS_BACK[way](program)


@pytest.mark.parametrize(
    "tail",
    [
        "if(m==1) cz q[0],q[1]; if(m==1) x q[2];",
        "if (m[0]) { cz q[0],q[1]; x q[2]; }",
        "reset q[2]; if (m[0] == true) cz q[0],q[1];",
        "cz q[0],q[1]; if (!m) cz q[0],q[1]; reset q[2];",
    ],
)
def test_spellings_of_an_erasure(tail):
    circuit = rk.loads(HEAD + tail, "qasm3", clean=[2])
    assert rk.equivalent(ERASED, circuit, assume_constants=True) and not circuit.measurements


@pytest.mark.parametrize(
    ("tail", "error"),
    [
        ("reset q[2];", 'line 4: "reset q.2." is not'),
        (
            "if(m==1) cz q[0],q[3];\nif(m==1) z q[1];\nreset q[2];",
            "line 6: .* depends on the inputs",
        ),
        ("if(m==1) cz q[0],q[1];", 'line 3: gate "h" .* never closed'),
        ("if(m==1) z q[2];", 'line 4: gate "z" .* measurement of its qubit on line 3'),
        ("reset q[2]; x q[2];\nif(m==1) cz q[0],q[1];", 'line 5: gate "cz" .* no qubit holds'),
        ("creg w[2];\nif(w==1) x q[0];", "line 5: .* must test one bit"),
        ("if (m) {\nx q[2];", 'not closed by "}"'),
        ("if (m) { x q[2]; }\nelse { x q[0]; }", 'line 5: "else{" is not reversible'),
    ],
)
def test_what_is_no_erasure_is_refused_in_its_place(tail, error):
    with pytest.raises(rk.RevkitError, match=error):
        rk.loads(HEAD + tail, "qasm3", clean=[2])


def test_a_reset_at_the_start_and_a_condition_on_a_final_measurement():
    text = "qubit[2] q; bit c; reset q[1]; c = measure q[0]; if (c) x q[1];"
    circuit = rk.loads(text, "qasm3", clean=[1])
    assert (circuit.gates, circuit.measurements) == ((cnot(0, 1),), (("c", (0,)),))


def test_a_phase_on_a_clean_line_is_none():
    foreign = qiskit.QuantumCircuit(2)
    foreign.cp(0.3, 0, 1)
    foreign.cx(0, 1)
    wanted = rk.Circuit(2, [cnot(0, 1)], constants=[None, 0])
    assert rk.from_qiskit(foreign, clean={1}) == wanted
    text = ".v a b\n.i a b\nBEGIN\nT b\ntof a b\nEND"
    assert rk.loads(text, "qc", clean=[1]).gates == wanted.gates
    a, b = cirq.LineQubit.range(2)
    assert rk.from_cirq(cirq.Circuit(cirq.T(b), cirq.CNOT(a, b)), clean=[b]) == wanted


@pytest.mark.parametrize("form", ["real", "tfc", "qc", "qasm", "qasm3", "braket"])
def test_the_marks_join_those_of_the_file(form):
    circuit = rk.Circuit(3, [AND], names=["a b", "c", "d"], constants=[1, None, None])
    text = rk.dumps(circuit, form)
    assert rk.loads(text, form, clean=iter([2])).constants == (1, None, 0)
    for clean, error in [([0], "constant 1"), ([3], "3 line"), ([-1], "negative"), (2, "sequence")]:
        with pytest.raises(rk.RevkitError, match=error):
            rk.loads(text, form, clean=clean)


def test_on_the_command_line(tmp_path, capsys):
    (source := tmp_path / "in.qasm").write_text(HEAD + "if(m==1) cz q[0],q[1]; reset q[2];")
    assert main(["convert", str(source), "--clean", "2-2", "-o", str(tmp_path / "a.real")]) == 0
    assert rk.read(tmp_path / "a.real") == ERASED
    assert main(["stats", str(source), "--clean", "two"]) == 2
    assert "3,5-8" in capsys.readouterr().err
