import pytest
from qiskit import QuantumCircuit, qasm2, qasm3

import revkit_lite as rk

TEXT = "qreg q[3]; creg c[3]; creg flag[1]; x q[0]; x q[0]; measure q[0] -> c[2]; cx q[1],q[2];"
MEASURED = rk.loads(TEXT + "barrier q; measure q[2] -> flag;", "qasm")


def test_measurements_are_kept_by_every_transformation():
    assert MEASURED.measurements == (("c", (None, None, 0)), ("flag", (2,)))
    for result in (rk.optimize(MEASURED), rk.to_nct(MEASURED), rk.to_ncv(MEASURED)):
        assert result.measurements == MEASURED.measurements
    assert eval(repr(MEASURED), vars(rk)) == MEASURED


@pytest.mark.parametrize(("format", "load"), [("qasm", qasm2.loads), ("qasm3", qasm3.loads)])
def test_they_are_written_back(format, load):
    text = rk.dumps(MEASURED, format)
    assert rk.loads(text, format) == rk.from_qiskit(load(text)) == MEASURED


def test_they_go_through_qiskit_and_cirq():
    assert rk.from_qiskit(rk.to_qiskit(MEASURED)) == MEASURED
    assert rk.from_cirq(rk.to_cirq(MEASURED)).measurements == (("c", (0,)), ("flag", (2,)))


@pytest.mark.parametrize("body", ["bit[2] c = measure q;", "bit[2] c; c = measure q;"])
def test_openqasm_3_assignments(body):
    assert rk.loads("qubit[2] q;" + body, "qasm3").measurements == (("c", (0, 1)),)


@pytest.mark.parametrize("format", ["real", "tfc", "qc"])
def test_a_writer_that_cannot_hold_them_warns(format):
    with pytest.warns(UserWarning, match="final measurements"):
        rk.dumps(MEASURED, format)


@pytest.mark.parametrize("name", ["q", "Result", "x", "a b"])
def test_a_register_name_that_would_clash_is_changed_with_a_warning(name):
    circuit = rk.Circuit(1, measurements={name: [0]})
    assert rk.from_qiskit(rk.to_qiskit(circuit)) == circuit
    with pytest.warns(UserWarning, match="cannot name a register"):
        assert qasm2.loads(rk.dumps(circuit, "qasm")).num_clbits == 1


def test_a_gate_after_a_measurement_is_an_error():
    with pytest.raises(rk.RevkitError, match="follows the measurement"):
        rk.loads(TEXT + "x q[0];", "qasm")
    foreign = QuantumCircuit(1, 1)
    foreign.measure(0, 0)
    foreign.x(0)
    with pytest.raises(rk.RevkitError, match=r'instruction 1, "x".* follows a measurement'):
        rk.from_qiskit(foreign)


def test_a_measured_line_is_no_garbage():
    circuit = rk.Circuit(1, [rk.not_(0)], garbage=[True], measurements={"c": [0]})
    with pytest.warns(UserWarning, match="measured"):
        assert rk.optimize(circuit, ignore_garbage=True) == circuit
