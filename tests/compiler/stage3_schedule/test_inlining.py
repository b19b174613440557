import pytest

import revkit_lite as rk
from tests.compiler.spellings import traced


def steps_in_place(body, widths):
    function, reports = traced(body, widths, widths), []
    options = {"ancillas": 2000, "measure": True, "effort": 0, "progress": reports.append}
    rk.synthesize_clifford_t(function, form="in_place", **options)
    return [report.name for report in reports]


@pytest.mark.parametrize(
    "value", ["x * (2 * x + 1)", "x + (x * x | 5)", "x + ((x << 1) & 0x5A5A5)"]
)
def test_a_word_whose_bits_read_only_lower_ones(value):
    function = traced(f"return ({value}) % 2**20", [20], 20)
    circuit = rk.synthesize_permutation(function, objective="toffoli", ancillas=500, effort=0)
    rows = [0, 1, 77777, 2**20 - 1]
    assert rk.simulate(circuit, rows) == [eval(value, {"x": x}) % 2**20 for x in rows]


def test_the_other_steps_keep_their_blocks():
    body = "assert y < 1021; y = (y + x) % 1021; x = x * (2 * x + 1) % 2**9; return x, y * 7 % 1021"
    names = steps_in_place(body, [9, 10])
    assert any("a modular sum of 10 bits" in name for name in names)
    assert any("an AND" in name for name in names)
