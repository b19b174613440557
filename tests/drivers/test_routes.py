import random

import pytest

from tests.generators.lowering import program_case


@pytest.mark.parametrize("seed", range(6))
def test_programs_are_exact_and_no_freedom_gives_more_t_gates(seed):
    program_case(random.Random(seed))
