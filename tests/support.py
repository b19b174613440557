"""Oracles that are simpler than the library, random inputs, and the way to the corpus."""

import csv
import os
import re
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.ir.graph import GraphBuilder

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests" / "samples"
CORPUS = Path(os.environ.get("REVKIT_CORPUS", ROOT.parent / "shared" / "corpus"))
CLASSICAL = ("toffoli", "toffoli", "toffoli", "fredkin", "peres", "peres_inverse")
EVERY_KIND = (*CLASSICAL, "v", "v_dagger")

needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason=f"no corpus at {CORPUS}; set REVKIT_CORPUS to its folder"
)


def is_before(package, *wanted):
    return tuple(map(int, re.findall(r"\d+", metadata.version(package)))) < wanted


def needs_newer(package, reason):
    """Skip a test on the version that CI pairs with our lowest ones, for a lack of that package."""
    first = {"qiskit": (2, 1), "cirq-core": (1, 7)}[package]
    return pytest.mark.skipif(is_before(package, *first), reason=f"this {package} {reason}")


def table_beside_corpus(name):
    with (CORPUS.parent / name).open() as file:
        return list(csv.DictReader(file))


def fires(gate, row):
    return all(row >> c & 1 if c >= 0 else not row >> ~c & 1 for c in gate.controls)


def run_gate(gate, row):
    if not fires(gate, row):
        return row
    b, c = gate.targets[0], gate.targets[-1]
    if gate.kind == "toffoli":
        return row ^ 1 << c
    if gate.kind == "fredkin":
        return row ^ (1 << b | 1 << c) * ((row >> b ^ row >> c) & 1)
    return row ^ 1 << b ^ (row >> b & 1 == (gate.kind == "peres")) << c


def run_row(circuit, row):
    for gate in circuit.gates:
        row = run_gate(gate, row)
    return row


def images(circuit, lines=None):
    """Return the outputs for every input on the first `lines` lines, with the others at 0."""
    return [run_row(circuit, row) for row in range(1 << (lines or circuit.num_lines))]


def unitary(circuit):
    """Multiply the gates' matrices."""
    size = 1 << circuit.num_lines
    total = np.eye(size, dtype=complex)
    for gate in circuit.gates:
        matrix = np.zeros((size, size), complex)
        for row in range(size):
            if gate.kind not in ("v", "v_dagger"):
                matrix[run_gate(gate, row), row] = 1
            elif fires(gate, row):
                stay = (1 + 1j) / 2 if gate.kind == "v" else (1 - 1j) / 2
                matrix[row, row], matrix[row ^ 1 << gate.targets[0], row] = stay, 1 - stay
            else:
                matrix[row, row] = 1
        total = matrix @ total
    return total


def random_gate(rng, width, kinds=CLASSICAL, max_controls=None):
    kind = rng.choice(kinds) if width >= 3 else "toffoli"
    lines = rng.sample(range(width), width)
    if kind.startswith("peres"):
        return rk.Gate(kind, lines[:1], lines[1:3])
    if kind.startswith("v"):
        return rk.Gate(kind, lines[1 : rng.choice((1, 2, 2, 2))], lines[:1])
    targets = 2 if kind == "fredkin" else 1
    count = rng.randint(0, min(width - targets, width if max_controls is None else max_controls))
    controls = [line if rng.random() < 0.6 else ~line for line in lines[targets:][:count]]
    return rk.Gate(kind, controls, lines[:targets])


def random_circuit(rng, width, length, kinds=CLASSICAL, max_controls=None, marks=False):
    """Return a circuit in which many gates are near copies of recent ones, so that rules apply."""
    gates = []
    for _ in range(length):
        gate = random_gate(rng, width, kinds, max_controls)
        if gates and rng.random() < 0.5:
            old = rng.choice(gates[-5:])
            gate = _varied(rng, old, width) if old.kind == "toffoli" else old.inverse()
        gates.append(gate)
    if not marks:
        return rk.Circuit(width, gates)
    constants = [rng.choice((None, None, 0, 1)) for _ in range(width)]
    return rk.Circuit(
        width, gates, constants=constants, garbage=[rng.random() < 0.3 for _ in constants]
    )


def _varied(rng, gate, width):
    controls, target = list(gate.controls), gate.targets[0]
    idle = [line for line in range(width) if line not in gate.lines]
    for _ in range(rng.randint(0, 2)):
        change = rng.randrange(4)
        if change == 0 and idle:
            target = idle.pop(rng.randrange(len(idle)))
        elif controls:
            old = controls.pop(rng.randrange(len(controls)))
            controls += [~old] if change == 1 else [idle.pop()] if change == 2 and idle else []
    return rk.toffoli(*controls, target)


def random_graph(rng, inputs, nodes, outputs):
    """Return a graph in which most nodes read recent ones, so that it is deep and reconvergent."""
    builder = GraphBuilder(inputs)
    literals, share = [0, *builder.inputs], rng.choice([0.3, 0.6, 1])

    def pick():
        return rng.choice(literals[-6:] if rng.random() < 0.5 else literals) ^ rng.randrange(2)

    for _ in range(nodes):
        literals.append(builder.add(rng.random() < share, pick(), pick()))
    return builder.graph(pick() for _ in range(outputs))


def assert_same_job(before, after, assume_constants=False, ignore_garbage=False):
    """Check row by row that `after` does what `before` does, and restores its added lines."""
    assert set(after.constants[before.num_lines :]) <= {0}
    free = sum(mark << line for line, mark in enumerate(before.garbage)) * ignore_garbage
    for row in range(1 << before.num_lines):
        if not assume_constants or all(
            c in (None, row >> i & 1) for i, c in enumerate(before.constants)
        ):
            assert (run_row(before, row) ^ run_row(after, row)) & ~free == 0, (before, after, row)


def assert_computes(circuit, function):
    """Check row by row the layout that `synthesize` promises."""
    inputs, outputs = function.num_inputs, function.num_outputs
    kept = sum(1 << line for line, mark in enumerate(circuit.garbage) if not mark)
    kept &= ~((1 << outputs) - 1 << inputs)
    for row in range(1 << inputs):
        result = run_row(circuit, row)
        assert (result >> inputs ^ function(row)) & function.care(row) == 0
        assert (result ^ row) & kept == 0
