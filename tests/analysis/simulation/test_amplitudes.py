import pytest

from revkit_lite.analysis.simulation.amplitudes import phase_between
from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.steps import V


@pytest.mark.parametrize(
    ("names", "eighths"), [("h s h", 0), ("sdg h sdg", 7), ("h s h x z x z", 4)]
)
@pytest.mark.parametrize("row", [0, 1])
def test_spellings_of_v(names, eighths, row):
    assert phase_between([(V, (), 0)], [Statement(x, (0,)) for x in names.split()], row) == eighths


def test_too_many_lines_in_superposition_get_no_answer(monkeypatch):
    monkeypatch.setattr("revkit_lite.analysis.simulation.amplitudes._MAX_WORK", 100)
    assert phase_between([(V, (), line) for line in range(10)], [], 0) is None
