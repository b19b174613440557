"""Files that are reversible logic only on clean inputs, and near misses, against a state vector."""

from contextlib import suppress

import numpy as np
import qiskit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Statevector

import revkit_lite as rk
from revkit_lite.ir.clifford_t import EIGHTHS, Statement
from tests.support import random_circuit


def _outcomes(statements, state):
    """Yield the final state for each outcome of the measurements, which has the axes of qubits."""
    branches = [({}, state)]
    for name, qubits, condition in statements:
        after = []
        for bits, old in branches:
            view = np.moveaxis(new := old.copy(), qubits, range(len(qubits)))
            pair = view[1] if name in ("cx", "cz") else view
            if condition is not None and not bits.get(condition):
                pass
            elif name == "measure":
                other = old.copy()
                np.moveaxis(other, qubits[0], 0)[0] = view[1] = 0
                after.append((bits | {qubits[0]: 1}, other))
                bits = bits | {qubits[0]: 0}
            elif name == "h":
                view[...] = np.stack([view[0] + view[1], view[0] - view[1]]) / 2**0.5
            elif name in ("x", "cx"):
                pair[...] = pair[::-1].copy()
            else:
                pair[1] *= np.exp(0.25j * np.pi * EIGHTHS.get(name, 4))
            after.append((bits, new))
        branches = _distinct(after) if name in ("measure", "h") else after
    return [state for _, state in branches]


def _distinct(branches):
    """A seeded few of the outcomes stand for all."""
    live = [each for each in branches if np.abs(each[1]).max() > 1e-12]
    live = live if len(live) <= 4 else [live[0], live[len(live) // 3], live[-2], live[-1]]
    return [(bits, state / np.linalg.norm(state)) for bits, state in live]


def _program(rng):
    width = rng.randint(3, 6)
    zeros = rng.sample(range(width), rng.choice([0, 0, 1, 2]))
    gates = random_circuit(rng, width, rng.randint(2, 12), max_controls=rng.choice([2, 4])).gates
    circuit = rk.Circuit(width, gates, constants=dict.fromkeys(zeros, 0))
    program = rk.to_clifford_t(
        circuit,
        objective=rng.choice(["t_count", "t_depth", "cx"]),
        ancillas=rng.randint(1, 4),
        measure=rng.random() < 0.8,
        assume_constants=True,
        effort=rng.choice([0, 0, 1]),
    )
    return circuit, program, [*zeros, *range(width, program.num_qubits)]


def _spoilt(rng, program):
    statements, place = list(program.statements), rng.randrange(len(program) + 1)
    if rng.random() < 0.5 and all(name != "measure" for name, _, _ in statements[place:][:1]):
        del statements[place : place + 1]
    else:
        name = rng.choice(["x", "z", "s", "cx", "cz"])
        qubits = rng.sample(range(program.num_qubits), 1 + name.startswith("c"))
        statements.insert(place, Statement(name, tuple(qubits)))
    return rk.CliffordT(program.num_qubits, tuple(statements))


def _states(circuit, clean):
    """Return a random state on the clean inputs, and what a circuit makes of it."""
    size = 1 << circuit.num_lines
    rows = np.array([row for row in range(size) if not any(row >> x & 1 for x in clean)])
    start, end = np.zeros((2, size), complex)
    amplitudes = np.random.default_rng(0).normal(size=2 * len(rows)).view(complex)
    start[rows] = end[rk.simulate(circuit, rows)] = amplitudes / np.linalg.norm(amplitudes)
    return start, end


def _sandwich_case(rng):
    """Gates between H gates and mirrored logic, which often add up only on the clean inputs."""
    width = rng.randint(4, 7)
    clean, foreign = (
        rng.sample(range(width), rng.randint(1, width - 2)),
        qiskit.QuantumCircuit(width),
    )

    def some(names, count):
        part = qiskit.QuantumCircuit(width)
        for name in rng.choices(names, k=count):
            gate = get_standard_gate_name_mapping()[name]
            part.append(gate, rng.sample(range(width), gate.num_qubits))
        return part

    for _ in range(rng.randint(1, 3)):
        outer = some(["h", "h", "h", "cx", "ccx", "cswap", "t"], rng.randint(1, 5))
        inner = some(["x", "z", "cx", "cz", "ccx", "ccz", "cswap", "cs", "t"], rng.randint(1, 3))
        for part in (outer, inner, outer.inverse()):
            foreign.compose(part, inplace=True)
    with suppress(rk.RevkitError):
        start, wanted = _states(rk.loads(qiskit.qasm2.dumps(foreign), "qasm", clean=clean), clean)
        assert Statevector(start).evolve(foreign).equiv(wanted), (foreign, clean)


def erasure_case(rng):
    _program_case(rng)
    for _ in range(5):
        _sandwich_case(rng)


def _program_case(rng):
    """A program reads back as its circuit. With one flaw, it is refused or read as what it does."""
    circuit, program, clean = _program(rng)
    form = rng.choice(["qasm", "qasm3", "braket"])
    back = rk.loads(rk.dumps(program, form), form, clean=clean)
    assert rk.equivalent(circuit, back, assume_constants=True), circuit
    spoilt, width = _spoilt(rng, program), program.num_qubits
    try:
        back = rk.loads(rk.dumps(spoilt, "qasm"), "qasm", clean=clean)
    except rk.RevkitError:
        return
    if back.measurements:  # an outcome is kept, so the state does collapse
        return
    start, wanted = _states(back, clean)
    for state in _outcomes(spoilt.statements, start.reshape((2,) * width).T):
        assert abs(np.vdot(wanted, state.T.ravel())) > 1 - 1e-9, (circuit, spoilt.statements)
