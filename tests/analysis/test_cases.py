import random

import pytest

import revkit_lite as rk
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.analysis.realization import confirm_steps
from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.steps import NOT, steps_of
from tests.compiler.spellings import traced


def test_an_empty_program_is_no_sign_for_a_predicate_with_one_solution():
    function = traced("return x + 5 == 0xC0FFEE12345", [60])
    with pytest.raises(VerificationError, match="relative phase"):
        confirm_program(function, Layout("phase", 60, 1), rk.CliffordT(60, ()))


def test_a_stray_phase_is_caught():
    program = rk.CliffordT(20, (Statement("s", (7,)),))
    with pytest.raises(VerificationError, match="relative phase"):
        confirm_program(traced("return x", [20]), Layout("in_place", 20, 20), program)


def test_a_dirty_ancilla_counts_only_within_the_domain_and_without_garbage():
    steps, layout = [(NOT, (19,), 20)], Layout("in_place", 20, 20)
    confirm_steps(traced("assert x < 2**19; return x", [20], 20), layout, steps, 21)
    confirm_steps(traced("return x", [20]), layout._replace(garbage=True), steps, 21)
    with pytest.raises(VerificationError):
        confirm_steps(traced("return x", [20]), layout, steps, 21)


@pytest.mark.parametrize("seed", range(5))
def test_a_gate_of_thirty_controls_anywhere_in_an_adder_is_caught(seed):
    function = traced("return x, (x + y) % 2**32", [32, 32], [32, 32])
    adder = rk.synthesize_permutation(function, objective="toffoli", effort=0)
    rng, steps = random.Random(seed), steps_of(adder.gates)
    *controls, target = rng.sample(range(64), 31)
    steps.insert(rng.randrange(len(steps)), (NOT, tuple(controls), target))
    with pytest.raises(VerificationError):
        confirm_steps(function, Layout("in_place", 64, 64), steps, adder.num_lines)
