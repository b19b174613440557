import random

import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from tests.generators.lowering import lowered_case, never_dearer_case, t_count
from tests.mapping.clifford_t.states import assert_same_state


@pytest.mark.parametrize("seed", range(40))
def test_programs_have_exact_phases(seed):
    lowered_case(random.Random(seed))


@pytest.mark.parametrize("seed", range(12))
def test_no_freedom_and_no_optimizing_gives_more_t_gates(seed):
    never_dearer_case(random.Random(seed))


def test_an_erasure_is_found_by_its_value():
    gates = [toffoli(0, ~1, 2), cnot(2, 3), cnot(0, 2), cnot(2, 4), toffoli(0, 1, 2)]
    circuit = rk.Circuit(5, gates, constants=[None, None, 0, None, None])
    program = rk.to_clifford_t(circuit, measure=True, assume_constants=True, effort=0)
    assert rk.cost(program, "t_count") == 4
    assert_same_state(random.Random(0), circuit, program, True)


def tree_walk(table, size):
    """Unary iteration: the index, then a line for each level below the first, then the outputs."""
    rows, first_output = iter(table), 2 * size - 1

    def walk(control, level):
        if level == size:
            value = next(rows)
            return [cnot(control, first_output + bit) for bit in range(8) if value >> bit & 1]
        line = size + level - 1
        low, high = walk(line, level + 1), walk(line, level + 1)
        middle = [*low, cnot(control, line), *high]
        return [toffoli(control, ~level, line), *middle, toffoli(control, level, line)]

    constants = [None] * size + [0] * (size - 1) + [None] * 8
    return rk.Circuit(len(constants), walk(~0, 1) + walk(0, 1), constants=constants)


@pytest.mark.parametrize("ancillas", [0, 1, 2])
def test_a_tree_walk_takes_four_t_gates_for_each_node(ancillas):
    circuit = tree_walk(random.Random(0).randbytes(256), 8)
    assert t_count(circuit, ancillas=ancillas, measure=True, assume_constants=True) <= 4 * 254


def test_optimize_keeps_an_input_that_lowers_better(monkeypatch):
    pair = rk.Circuit(5, [toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2)])
    apart = rk.Circuit(5, [toffoli(0, 1, 2), toffoli(3, 4, 0)])
    monkeypatch.setattr("revkit_lite.drivers.optimize.optimized", lambda *_: apart)
    reports = []
    assert rk.optimize(pair, objective="t_count", progress=reports.append) == pair
    assert [report.name for report in reports] == ["lowering"]


def test_a_time_limit_still_gives_a_checked_program():
    circuit = rk.Circuit(6, [toffoli(0, 1, 2), toffoli(3, 4, 5)])
    assert (t_count(circuit, time_limit=0), t_count(circuit)) == (14, 13)
