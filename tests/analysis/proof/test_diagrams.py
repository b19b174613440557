import random

import pytest

from revkit_lite.analysis.proof.diagrams import by_diagram
from revkit_lite.analysis.proof.miter import Miter, by_enumeration
from revkit_lite.ir.steps import steps_of
from tests.support import random_circuit, run_row


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_every_row(seed):
    first = random_circuit(random.Random(seed), 6, 8, marks=True)
    second = first[: 8 - seed % 3]
    miter = Miter(steps_of(first), steps_of(second), first.constants, tuple(range(6)))
    verdict = by_diagram(miter, 10**5)
    assert verdict.status == by_enumeration(miter).status
    if (row := verdict.counterexample) is not None:
        assert run_row(first, row) != run_row(second, row)
        assert all(c in (None, row >> i & 1) for i, c in enumerate(first.constants))


def test_it_keeps_to_its_budget():
    steps = steps_of(random_circuit(random.Random(0), 40, 300))
    assert by_diagram(Miter.on_support(steps, [])[0], 1000).status == "undecided"
