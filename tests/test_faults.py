"""Ordinary inputs that are easy to get wrong, each with its right result."""

import itertools
import json
import math
import os
import random
import signal
import subprocess
import sys
import threading

import cirq
import numpy as np
import pytest
import pyzx
import qiskit
from pysat import solvers
from qiskit.circuit import Parameter, library
from qiskit.quantum_info import Operator, Statevector, random_unitary

import revkit_lite as rk
from revkit_lite import cnot, fredkin, not_, toffoli
from revkit_lite.analysis.proof import unitary
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.analysis.proof.sat import by_sat
from revkit_lite.cli import main
from revkit_lite.ir.steps import steps_of
from tests.support import EVERY_KIND, ROOT, images, random_circuit
from tests.support import unitary as matrix_of

AND = toffoli(0, 1, 2)
table = rk.BooleanFunction.from_truth_table


def python(*arguments, **options):
    options = {"capture_output": "stdout" not in options, "timeout": 120, **options}
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, **options)


def test_a_mapping_is_read_by_its_keys_and_values():
    assert images(rk.synthesize_permutation({0: 1, 1: 2, 2: 3, 3: 0})) == [1, 2, 3, 0]
    assert table({3: 0, 0: 0, 1: 1, 2: 1}) == table([0, 1, 1, 0]) == table("0110")
    assert table({2: 1}) == table("--1-") == table([1] * 4, care={0: 0, 1: 0, 3: 0})
    assert rk.BooleanFunction.from_cubes({"1-": "10"})(1) == 1
    circuit = rk.Circuit(2, constants={1: 0}, garbage={0: True}, names={1: "b", 0: "a"})
    assert circuit == rk.Circuit(2, constants=[None, 0], garbage=[True, False], names="ab")


@pytest.mark.parametrize(
    "call",
    [
        lambda: rk.synthesize_permutation({1, 0}),
        lambda: table({1, 0}),
        lambda: rk.Circuit(2, {not_(0), cnot(0, 1)}),
        lambda: rk.Circuit(2, names={"a", "b"}),
        lambda: rk.Gate("peres", [0], {2, 1}),
        lambda: rk.simulate(rk.Circuit(2), {1, 2}),
        lambda: rk.BooleanFunction.from_expression({"a", "b"}),
        lambda: rk.BooleanFunction.from_expression("a & b", input_names={"a", "b"}),
        lambda: rk.run_passes(rk.Circuit(1), {"cancel", "search"}),
        lambda: rk.optimize_many({rk.Circuit(1), rk.Circuit(2)}),
    ],
)
def test_a_set_is_refused_where_order_matters(call):
    with pytest.raises(rk.RevkitError, match="no order"):
        call()


def test_a_set_is_fine_where_order_does_not_matter():
    assert rk.Gate("toffoli", {0, ~1}, [2]) == toffoli(0, ~1, 2)
    assert rk.Gate("fredkin", [], {0, 1}) == fredkin(0, 1)
    assert rk.BooleanFunction.from_anf([{frozenset({0, 1}), ()}], 2) == table("1110")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"initial_layout": [2, 1, 0]},
        {"initial_layout": [3, 0, 2], "coupling_map": [[0, 1], [1, 2], [2, 3]]},
    ],
)
def test_qiskits_layout_is_undone(options):
    gates = [fredkin(0, 1), toffoli(0, 1, 2), cnot(0, 2)]
    circuit = rk.Circuit(3, gates, constants=[None, None, 0], measurements={"c": [2, 0]})
    basis = ["u", "cx"] if "coupling_map" in options else ["x", "cx", "ccx", "swap"]
    foreign = qiskit.transpile(
        rk.to_qiskit(circuit), basis_gates=basis, seed_transpiler=1, **options
    )
    back = rk.from_qiskit(foreign)
    assert images(back, 3) == [0, 2, 5, 3, 4, 6, 1, 7]
    assert (back.constants[:3], back.measurements) == (circuit.constants, circuit.measurements)
    foreign.remove_final_measurements()
    assert abs(Operator.from_circuit(foreign).data).argmax(axis=0).tolist()[:8] == images(back, 3)


def test_a_contradictory_garbage_mark_is_not_obeyed():
    marks = {"constants": [None, 0], "garbage": [False, True], "output_labels": ["a", "sum"]}
    circuit = rk.Circuit(2, [cnot(0, 1)], **marks)
    empty, function = circuit.with_gates([]), table([0, 0, 2, 2])
    with pytest.warns(UserWarning, match="marks may be wrong"):
        assert rk.optimize(circuit, ignore_garbage=True) == circuit
        assert rk.run_passes(circuit, ["garbage"], ignore_garbage=True) == circuit
        assert not rk.equivalent(circuit, empty, ignore_garbage=True)
        assert not rk.equivalent(circuit, function, ignore_garbage=True)


@pytest.mark.parametrize("command", ["convert", "optimize", "map"])
def test_an_open_stream_is_appended_to(command, tmp_path):
    log = tmp_path / "log.txt"
    log.write_text("# kept\n")
    arguments = [command, "docs/examples/adder.real", "-o", "/dev/stdout", "--to", "real"]
    with log.open("a") as stream:
        done = python("-m", "revkit_lite", *arguments, stdout=stream, stderr=subprocess.PIPE)
    assert log.read_text().startswith("# kept\n.version") and rk.read(log, "real").num_lines == 8
    assert done.stderr.count(b"\n") == 1


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid(), reason="only root can give away")
def test_a_replaced_file_keeps_its_owner(tmp_path):
    path = tmp_path / "a.real"
    path.touch()
    os.chown(path, 1234, 5678)
    rk.write(rk.Circuit(1), path)
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)


def test_the_order_of_inputs_and_outputs_survives():
    circuit = rk.loads(".v a,b,c,d\n.i b,a\n.o d,c\n.ol Out 1,Out 2\nBEGIN\nEND", "tfc")
    assert circuit.output_labels[2:] == ("Out 2", "Out 1")
    again = rk.loads(rk.dumps(rk.optimize(circuit), "real"), "real")
    assert ".i b,a\n.o d,c\n.ol Out_1,Out_2\n" in rk.dumps(again, "tfc")
    assert ".i b a\n.o d c\n" in rk.dumps(circuit, "qc")


@pytest.mark.parametrize(
    "name", ["Barrier", "bit", "qubit", "Measure", "RESET", "Include", "delay"]
)
def test_a_defined_gate_is_always_applied(name):
    text = f"OPENQASM 2.0; qreg q[2]; gate {name} a,b {{ cx a,b; }} gate g a,b {{ {name} b,a; }}"
    assert list(rk.loads(f"{text} {name} q[0],q[1]; g q[0],q[1];", "qasm")) == [
        cnot(0, 1),
        cnot(1, 0),
    ]


def test_only_openqasm_3_divides_integers():
    body = "gate g a { h a; p(1/2*pi) a; h a; } qreg q[1]; g q[0];"
    assert rk.loads("OPENQASM 2.0;" + body, "qasm").gates == (rk.v(0),)
    assert rk.loads("OPENQASM 3;" + body.replace("1/2", "1.0/2"), "qasm").gates == (rk.v(0),)
    with pytest.raises(rk.RevkitError, match="divides integers"):
        rk.loads("OPENQASM 3;" + body, "qasm")


@pytest.mark.parametrize("command", [["map"], ["draw"], ["map", "--library", "nct"]])
def test_circuits_are_printed_as_utf8(command, tmp_path):
    rk.write(rk.Circuit(1, names=["\u03b1"]), tmp_path / "a.real")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = python("-m", "revkit_lite", *command, tmp_path / "a.real", env=environment)
    assert "\u03b1" in done.stdout.decode()


@pytest.mark.parametrize("imports", ["revkit_lite, distributed", "distributed, revkit_lite"])
def test_errors_cross_processes_once_tblib_is_loaded(imports):
    code = f"""import {imports}, concurrent.futures as futures
with futures.ProcessPoolExecutor(1) as pool:
    print(revkit_lite.optimize_many([revkit_lite.Circuit(1), "absent.real"], executor=pool))"""
    assert b"[Circuit(1, []), MissingFileError('absent.real: cannot" in python("-c", code).stdout


def test_the_pass_leaves_alone_what_cannot_be_logic():
    circuit = qiskit.QuantumCircuit(7)
    circuit.append(library.RVGate(Parameter("t"), 0, 0), [0])
    circuit.append(library.UnitaryGate(random_unitary(128, seed=1)), range(7))
    circuit.append(library.StatePreparation(np.ones(128), normalize=True), range(7))
    assert rk.qiskit_pass()(circuit).count_ops() == circuit.count_ops()
    assert all(each.operation._definition is None for each in circuit.data)


def test_the_final_check_of_v_gates_takes_linear_time(monkeypatch):
    monkeypatch.setattr(unitary, "_evolved", None)  # the exact proof, whose numbers keep growing
    circuit = random_circuit(random.Random(0), 8, 600, ("v", "v_dagger", "toffoli"), 1)
    result = rk.run_passes(circuit, ["cancel"], time_limit=1)
    assert len(result) < len(circuit)
    with pytest.raises(rk.RevkitError, match="changed the function"):
        rk.run_passes(circuit, [lambda c: c[:300] + c[301:]])


def test_ctrl_c_inside_the_solver():
    code = """import random, signal, time, revkit_lite as rk
from revkit_lite.analysis.proof import miter, sat
from revkit_lite.ir.steps import steps_of
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = random.Random(0)
gates = [rk.toffoli(*rng.sample(range(60), 3)) for _ in range(900)]
hard = [*gates, rk.toffoli(*range(61))]
question = miter.Miter(steps_of(hard), [], (0,) * 20 + (None,) * 41, (60,))
print("ready", flush=True)
for solves in (True, False):
    try:
        while solves:
            sat.by_sat(question, question.sample(64, 4), time.monotonic() + 99)
        time.sleep(99)
    except KeyboardInterrupt:
        print("caught", flush=True)"""
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"ready\n"
        for _ in range(2):
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(1)
            child.send_signal(signal.SIGINT)
            assert child.stdout.readline() == b"caught\n"


def test_ctrl_c_cannot_reach_the_solvers_clean_up(monkeypatch):
    threads, free = [], solvers.Solver.delete

    def noted(solver):
        threads.append(threading.current_thread())
        free(solver)

    monkeypatch.setattr(solvers.Solver, "delete", noted)
    question, _ = Miter.on_support(steps_of([toffoli(*range(40))]), [])
    assert by_sat(question, question.sample(64, 4), math.inf).status == "refuted"
    assert threads[0] is not threading.main_thread()


def test_one_huge_number_spoils_no_report(tmp_path, capsys):
    wide = rk.Circuit(15_000, [toffoli(*range(15_000))])
    rk.write(wide, tmp_path / "wide.real")
    assert main(["stats", "--json", str(tmp_path / "wide.real"), "docs/examples/adder.real"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert [record["measures"]["quantum"] for record in records] == ["~2^15000", 103]
    assert "0xfff" in repr(rk.Verdict("refuted", 2**15_000 - 1))
    assert "0xfff" in repr(rk.PassReport("cancel", rk.cost(wide), 0))


def test_wide_characters_fit_a_diagram():
    assert "(+)" in str(rk.Circuit(2, [cnot(0, 1)], names=["\u91cf" * 24, "b"]))


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("h q[0]; h q[0];", []),
        ("rccx q[0],q[1],q[2]; cx q[2],q[3]; rccx q[0],q[1],q[2];", [AND, cnot(2, 3), AND]),
        ("gate x a { U(pi,0,pi) a; gphase(-pi/2); } ctrl @ x q[0],q[1];", [cnot(0, 1)]),
        ("gate x a { U(pi,0,pi) a; } ctrl @ x q[0],q[1];", [cnot(0, 1)]),
        ("h q[0]; h q[0]; sx q[1]; rx(pi) q[2];", [rk.v(1), not_(2)]),
        ("ctrl(2) @ sx q[0],q[1],q[2]; ctrl(2) @ sx q[0],q[1],q[2];", [toffoli(0, 1, 2)]),
    ],
)
def test_openqasm_that_adds_up_to_logic(body, gates):
    assert list(rk.loads("OPENQASM 3; qubit[4] q;" + body, "qasm3")) == gates


def test_qc_phases_that_add_up_to_logic():
    body = "H b;T b;P b;T b;T a;tof a b;T* b;tof a b;T b;P* a;T a;H b;H b;Z b;H b"
    with pytest.raises(rk.RevkitError, match="not reversible"):
        rk.loads(".v a b\nBEGIN\n" + body.replace(";", "\n") + "\nEND", "qc")
    body = "H b;T a;T a;S b;tof a b;P* b;tof a b;H b"
    assert rk.loads(".v a b\nBEGIN\n" + body.replace(";", "\n") + "\nEND", "qc").gates == (
        cnot(0, 1),
    )


def test_a_pla_may_start_with_a_title():
    assert rk.loads_function("test2\n.i 2\n.o 1\n11 1\n", "pla") == table("0001")


def test_pyzx_reads_names_that_hold_its_keywords():
    circuit = rk.Circuit(2, [cnot(0, 1)], names=["ADDEND", "BEGINS"])
    assert len(pyzx.Circuit.from_qc(rk.dumps(circuit, "qc")).gates) == 1
    assert rk.loads(rk.dumps(circuit, "qc"), "qc") == circuit


def through_qasm3(program):
    return qiskit.qasm3.loads(rk.dumps(program, "qasm3"))


@pytest.mark.parametrize("export", [rk.to_qiskit, through_qasm3])
@pytest.mark.parametrize("bound", range(7))
def test_a_hadamard_test_counts_the_solutions_of_a_phase_oracle(bound, export):
    function = rk.BooleanFunction.from_python(lambda x: x > bound, [3])
    program = rk.synthesize_clifford_t(function, form="phase")
    test = qiskit.QuantumCircuit(1 + program.num_qubits)
    test.h(range(4))
    test.append(export(program).to_gate().control(), test.qubits)
    test.h(0)
    assert 8 * Statevector(test).probabilities([0])[1] == pytest.approx(7 - bound)


@pytest.mark.parametrize("seed", range(12))
def test_a_program_is_its_circuit_with_no_phase_left_over(seed):
    circuit = random_circuit(random.Random(seed), 3, 6, EVERY_KIND)
    program, wanted = rk.to_clifford_t(circuit), matrix_of(circuit)
    assert np.allclose(Operator(rk.to_qiskit(program)).data, wanted)
    assert np.allclose(Operator(through_qasm3(program)).data, wanted)
    assert np.allclose(rk.to_cirq(program).unitary(cirq.LineQubit.range(3)[::-1]), wanted)


def measured_and():
    return rk.to_clifford_t(rk.Circuit(4, [toffoli(0, 1, 2, 3)]), ancillas=1, measure=True)


def test_a_measured_program_is_read_back_from_cirqs_openqasm_3():
    text = rk.to_cirq(measured_and()).to_qasm(version="3.0")
    assert "!=" in text
    assert images(rk.loads(text, "qasm3", clean=[4]), 4) == [*range(7), 15, *range(8, 15), 7]


def test_a_measured_program_is_read_back_from_another_basis_with_its_ancillas():
    foreign = qiskit.QuantumCircuit(qiskit.QuantumRegister(4), qiskit.AncillaRegister(1))
    foreign.add_register(*(program := rk.to_qiskit(measured_and())).cregs)
    foreign.compose(program, inplace=True)
    lowered = qiskit.transpile(foreign, basis_gates=["cx", "rz", "sx", "x"], optimization_level=1)
    back = rk.from_qiskit(lowered, clean=foreign.ancillas)
    assert images(back, 4) == [*range(7), 15, *range(8, 15), 7]


def test_a_gate_with_a_c_for_each_control():
    text = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[5]; ccccx q[0],q[1],q[2],q[3],q[4];'
    assert rk.loads(text, "qasm").gates == (toffoli(0, 1, 2, 3, 4),)


def test_an_empty_cover_is_called_empty(tmp_path):
    (path := tmp_path / "f.pla").write_text("")
    with pytest.raises(rk.RevkitError, match="is empty"):
        rk.read_function(path)


@pytest.mark.parametrize("clean", [range(10**9), range(10**30), itertools.count()])
def test_too_many_clean_lines_are_refused_before_they_are_listed(clean):
    with pytest.raises(rk.LimitError, match="clean has more items"):
        rk.loads("OPENQASM 2.0; qreg q[1];", "qasm", clean=clean)
