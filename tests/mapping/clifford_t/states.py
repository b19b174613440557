"""A state-vector simulator for Clifford+T programs that shares nothing with the library's check."""

import numpy as np

from tests.support import unitary

_ANGLES = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}


def run(program, state, rng):
    """Return the state after a program, whose measurements `rng` decides."""
    rows, outcomes = np.arange(len(state)), {}
    for name, qubits, condition in program.statements:
        if condition is not None and not outcomes[condition]:
            continue
        first, last, bit = rows >> qubits[0] & 1, rows >> qubits[-1] & 1, 1 << qubits[-1]
        if name in _ANGLES:
            state = state * np.exp(1j * np.pi / 4 * _ANGLES[name] * last)
        elif name == "cz":
            state = state * (1 - 2 * (first & last))
        elif name in ("x", "cx"):
            state = state[rows ^ bit * (first if name == "cx" else 1)]
        elif name == "h":
            state = (state[rows ^ bit] + state * (1 - 2 * last)) / np.sqrt(2)
        else:
            assert name == "measure"
            outcomes[qubits[0]] = rng.random() < np.sum(abs(state * last) ** 2)
            state = state * (last == outcomes[qubits[0]])
            state /= np.linalg.norm(state)
    return state


def assert_makes(rng, program, moves):
    """Run a superposition of some rows, each of which has its image and its sign in `moves`."""
    start, wanted = np.zeros((2, 1 << program.num_qubits), complex)
    for row, (image, sign) in moves.items():
        start[row] = complex(rng.gauss(0, 1), rng.gauss(0, 1))
        wanted[image] = sign * start[row]
    size = np.linalg.norm(start)
    assert abs(abs(np.vdot(wanted / size, run(program, start / size, rng))) - 1) < 1e-9


def assert_same_state(rng, circuit, program, assume_constants=False):
    """Run both on one random superposition of all allowed inputs, which shows any wrong phase."""
    size = 1 << circuit.num_lines
    state = np.array([complex(rng.gauss(0, 1), rng.gauss(0, 1)) for _ in range(size)])
    for line, value in enumerate(circuit.constants if assume_constants else ()):
        if value is not None:
            state *= np.arange(size) >> line & 1 == value
    state /= np.linalg.norm(state)
    padding = 0, (1 << program.num_qubits) - size
    found = run(program, np.pad(state, padding), rng)
    assert abs(abs(np.vdot(np.pad(unitary(circuit) @ state, padding), found)) - 1) < 1e-9
