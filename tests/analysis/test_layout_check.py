import pytest

import revkit_lite as rk
from revkit_lite.analysis.layout_check import confirm_program, confirm_steps
from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.steps import NOT
from tests.synthesis.words.spellings import traced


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
