import random

import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.lifting import lift
from revkit_lite.lifting.erasures import check_erasures
from revkit_lite.lifting.operations import NotLogicError
from revkit_lite.lifting.residue import Cleared
from tests.generators.erasures import erasure_case


@pytest.mark.parametrize("runs", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_generated_programs_and_near_misses(seed, runs, monkeypatch):
    monkeypatch.setattr(lift, "_MAX_RUN_LINES", 12 if runs else -1)
    erasure_case(random.Random(seed))


@pytest.mark.parametrize("objective", ["t_count", "t_depth"])
def test_a_wide_program_reads_back(objective):
    less = rk.BooleanFunction.from_python(lambda x, y: x < y, [32, 32])
    program = rk.synthesize_clifford_t(
        less, objective=objective, ancillas=160, measure=True, effort=0
    )
    circuit = rk.loads(rk.dumps(program, "qasm"), "qasm", clean=range(65, program.num_qubits))
    for x, y in [(5, 6), (6, 6), (2**31, 2**31 - 1), (2**31, 2**31 + 1)]:
        assert rk.simulate(circuit, x | y << 32) == x | y << 32 | (x < y) << 64


def test_a_value_that_is_1_on_one_input_in_a_trillion_is_not_erased():
    with pytest.raises(NotLogicError, match="depends on the inputs"):
        check_erasures([toffoli(*range(40), 40), Cleared(0, 40)], [40])


def test_an_erasure_that_only_a_prover_shows():
    distributed = [cnot(1, 2), toffoli(0, 2, 3), cnot(1, 2), cnot(3, 4), toffoli(0, 1, 4)]
    check_erasures([*distributed, toffoli(0, 2, 4), Cleared(0, 4)], [3, 4])
    with pytest.raises(NotLogicError) as caught:
        check_erasures([*distributed, Cleared(7, 5), Cleared(9, 4)], [3, 4, 5])
    assert caught.value.position == 9
