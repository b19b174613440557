from revkit_lite.analysis.proof.firing import firing_rows
from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.ir.steps import NOT

ZEROS = Sample([0] * 43, 1)


def flips_last_line(steps):
    planes, rows = firing_rows(steps, ZEROS, 40)
    return run_steps(steps, Sample([*planes, 0, 0, 0], rows))[0][-1] != 0


def test_a_wide_gate_after_others_that_mix_its_lines():
    mixing = [(NOT, (k, ~(k + 1)), k + 2) for k in range(38)]
    assert flips_last_line([*mixing, (NOT, tuple(range(40)), 42)])


def test_a_gate_that_reads_ancillas():
    halves = [(NOT, tuple(range(20)), 40), (NOT, tuple(range(20, 40)), 41)]
    assert flips_last_line([*halves, (NOT, (40, 41), 42)])


def test_no_row_is_added_if_every_gate_fires():
    assert firing_rows([(NOT, (~0,), 42)], ZEROS, 40).rows == 0
