import random

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.lifting import lift
from tests import differential, oracle
from tests.lifting import spellings
from tests.lifting.spellings import RCCX, TOFFOLI, placed, read


@pytest.fixture(autouse=True)
def without_state_vectors(monkeypatch):
    monkeypatch.setattr(lift, "_MAX_RUN_LINES", -1)


@pytest.mark.parametrize("spelling", TOFFOLI)
def test_each_spelling_gives_one_toffoli_gate(spelling):
    rows = placed(spelling, (0, 1, 2))
    assert np.allclose(spellings.matrix(3, rows), np.eye(8)[[0, 1, 2, 7, 4, 5, 6, 3]])
    assert read(3, rows).gates == (toffoli(0, 1, 2),)


@pytest.mark.parametrize("seed", range(60))
def test_interleaved_spellings_are_lifted_and_near_misses_refused(seed):
    differential.lifting_case(random.Random(seed))


def test_a_toffoli_gate_on_parities_stays_one():
    rows = [
        ("h", [4]),
        ("cx", [0, 1]),
        ("cx", [2, 3]),
        ("ccz", [1, 3, 4]),
        ("t", [4]),
        ("tdg", [4]),
    ]
    circuit = read(5, [*rows[:1], rows[4], *rows[1:4], rows[5], ("h", [4])])
    assert rk.cost(circuit, "toffoli") == 1
    assert rk.equivalent(circuit, rk.Circuit(5, [cnot(0, 1), cnot(2, 3), toffoli(1, 3, 4)]))


def test_h_gates_may_stay_open_across_toffoli_gates_on_their_controls():
    core = TOFFOLI[1].removeprefix("h c;").removesuffix(";h c")
    rows = [("h", [3]), *placed(core, (0, 1, 3)), *placed(TOFFOLI[0], (0, 2, 1))]
    rows += [*placed(core, (1, 2, 3)), ("h", [3])]
    assert list(read(4, rows)) == [toffoli(0, 1, 3), toffoli(0, 2, 1), toffoli(1, 2, 3)]


def test_a_ladder_of_relative_phase_gates_on_borrowed_lines_at_any_width():
    count = 150
    rungs = [placed(RCCX, (k + 1, count + k - 1, count + k)) for k in range(1, count - 2)]
    toggle = [row for rung in (*rungs[::-1], placed(RCCX, (0, 1, count)), *rungs) for row in rung]
    top = placed(TOFFOLI[0], (count - 1, 2 * count - 3, 2 * count - 2))
    circuit = read(2 * count - 1, top + toggle + top + toggle)
    wanted = rk.Circuit(2 * count - 1, [toffoli(*range(count), 2 * count - 2)])
    assert len(circuit) == 4 * (count - 2)
    assert not oracle.differs(random.Random(0), wanted, circuit)
