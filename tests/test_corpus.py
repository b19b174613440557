"""Checks on the public benchmark files. They are skipped where those are absent."""

import importlib.util
import random
import re
import sys

import attrs
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import random_statevector

import revkit_lite as rk
from tests.support import CORPUS, needs_corpus, table_beside_corpus

pytestmark = needs_corpus


@pytest.fixture
def referee(monkeypatch):
    spec = importlib.util.spec_from_file_location("referee", CORPUS.parent / "tools" / "referee.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "referee", module)
    spec.loader.exec_module(module)
    return module


def test_every_real_file_loads_survives_and_is_priced_like_the_referee(referee):
    paths = sorted(CORPUS.glob("*/*.real"))
    assert len(paths) > 244
    for path in paths:
        circuit = rk.read(path)
        assert rk.loads(rk.dumps(circuit, "real"), "real") == circuit
        assert rk.cost(circuit) == referee.read_real(path).cost


def test_every_pla_file_is_read():
    assert all(rk.read_function(path).num_outputs for path in CORPUS.glob("pla/*.pla"))


def test_tfc_files_equal_their_twins():
    circuits = {path.stem: rk.read(path) for path in CORPUS.glob("tfc/*.tfc")}
    twins = [path for path in CORPUS.glob("records/*.real") if path.stem in circuits]
    assert twins
    for path in twins:
        twin, circuit = rk.read(path), circuits[path.stem]
        # A few twins label an output differently, and only .tfc states an order of outputs.
        assert (
            attrs.evolve(twin, output_labels=circuit.output_labels, buses=circuit.buses) == circuit
        )


def test_qc_files_load_and_optimize():
    refused = {"qft_4.qc": r"line \d+: .* not reversible", "cycle_17_3.qc": r"line 18: .* twice"}
    for path in CORPUS.glob("qc/*.qc"):
        if path.name in refused:
            with pytest.raises(rk.RevkitError, match=refused[path.name]):
                rk.read(path)
        else:
            assert rk.equivalent(rk.read(path), rk.optimize(rk.read(path)))


def test_younes_identities_are_removed():
    for row in table_beside_corpus("published/identities.csv"):
        body = row["circuit"].replace(";", "\n")
        circuit = rk.loads(f".variables a b c d\n.begin\n{body}\n.end", "real")
        result = rk.remove_identities(circuit)
        assert len(result) <= int(row["gates_after_removal"])
        assert rk.equivalent(circuit, result)


def test_the_aes_table_and_circuit_agree():
    assert rk.equivalent(
        rk.read(CORPUS / "sboxes/AES_out.real"), rk.read_function(CORPUS / "sboxes/AES.spec")
    )


def test_a_non_boolean_file_is_not_taken_for_a_permutation():
    circuit = rk.read(CORPUS / "revlib/decod24-v0_40.real")
    with pytest.raises(rk.RevkitError, match="not Boolean"):
        rk.permutation(circuit)
    assert rk.equivalent(circuit, rk.optimize(circuit))


def test_wrong_garbage_marks_draw_a_warning():
    with pytest.warns(UserWarning, match="marks may be wrong"):
        rk.optimize(rk.read(CORPUS / "revlib/5xp1_194.real"), effort=0, ignore_garbage=True)


@pytest.mark.parametrize("path", sorted(CORPUS.glob("qasm/*.qasm")), ids=lambda path: path.stem)
def test_openqasm_files_are_lifted_and_near_misses_refused(path):
    text = path.read_text()
    if path.stem == "qft_10":
        with pytest.raises(rk.RevkitError, match="qiskit_pass"):
            rk.read(path)
        return
    circuit = rk.read(path)
    assert rk.equivalent(circuit, rk.optimize(circuit, effort=int(len(circuit) < 100)))
    foreign = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    assert rk.from_qiskit(foreign).measurements == circuit.measurements
    foreign.remove_final_measurements()
    used = sorted({foreign.find_bit(q).index for each in foreign.data for q in each.qubits})
    if used[-1] < 11 and len(foreign) < 2000:
        narrow = QuantumCircuit(used[-1] + 1)
        for each in foreign.data:
            narrow.append(each.operation, [foreign.find_bit(q).index for q in each.qubits])
        state = random_statevector(2**narrow.num_qubits, seed=1)
        images = rk.permutation(rk.Circuit(narrow.num_qubits, circuit.gates))
        assert np.allclose(state.evolve(narrow).data[images], state.data)
    assert rk.equivalent(rk.from_qiskit(foreign), circuit)
    rows = text.splitlines()
    tops = [k for k, row in enumerate(rows) if re.match(r"(c?c?x|h) \w+\[", row)]
    at = random.Random(path.stem).choice(tops)
    rows.insert(at, "t " + re.search(r"\w+\[\d+\]", rows[at]).group() + ";")
    with pytest.raises(rk.RevkitError, match=r"line \d+: .* not reversible logic"):
        rk.loads("\n".join(rows), "qasm")


def test_netlists_are_read_and_twins_agree():
    by_stem = {}
    for folder in ("networks", "luts", "bristol"):
        for path in (CORPUS / folder).iterdir():
            if (
                path.suffix in (".aig", ".blif", ".bench", ".v", ".txt")
                and path.stat().st_size < 200_000
            ):
                function = rk.read_function(path, "bristol" if folder == "bristol" else None)
                by_stem.setdefault(path.stem, []).append(function)
    twins = [(first, other) for first, *others in by_stem.values() for other in others]
    assert len(twins) > 10
    for first, other in twins:
        inputs, outputs = (
            [ours.index(name) for name in theirs] if set(ours) == set(theirs) else range(len(ours))
            for ours, theirs in [
                (first.input_names, other.input_names),
                (first.output_names, other.output_names),
            ]
        )
        for seed in range(3):
            row = random.Random(seed).getrandbits(first.num_inputs)
            assert other(reordered(row, inputs)) == reordered(first(row), outputs)


def reordered(word, places):
    return sum((word >> place & 1) << k for k, place in enumerate(places))
