import pytest

import revkit_lite as rk
from revkit_lite import cnot
from revkit_lite.algebra.polynomials import TURN
from revkit_lite.lifting.operations import Phase
from revkit_lite.lifting.residue import Phases, global_phase
from tests.lifting.spellings import RCCX, TOFFOLI, placed, read


def test_a_left_over_phase_is_blamed_on_its_gate():
    gate = placed(TOFFOLI[0], (0, 1, 2))
    with pytest.raises(rk.RevkitError, match=r'line 32: gate "s" .* relative phase.* qiskit_pass'):
        read(30, gate * 2 + [("s", [1])] + gate * 3)


def test_relative_phases_must_meet_the_same_values():
    pair = placed(RCCX, (0, 1, 2))
    assert len(read(20, [*pair, ("cx", [2, 3]), *pair])) == 3
    with pytest.raises(rk.RevkitError, match=r"line [2-9]: .* relative phase"):
        read(20, [*pair, ("cx", [3, 0]), *pair])


def test_a_phase_on_one_row_of_very_many_is_noticed():
    names = " ".join(f"x{line}" for line in range(80))
    with pytest.raises(rk.RevkitError, match=r"line 4: .* relative phase"):
        rk.loads(f".v {names}\nBEGIN\nX x0\nZ {names}\nEND", "qc")


def test_phases_cancel_on_a_line_that_comes_into_use_after_a_gate():
    def flip(*controls):
        return Phases(0, [Phase(TURN // 2, controls)])

    assert global_phase([cnot(0, 1), flip(1, 2), cnot(0, 1), flip(0, 2), flip(1, 2)]) == 0
