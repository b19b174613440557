import random

import pytest

import revkit_lite as rk
from tests import oracle


def wide_gate(controls, width):
    rng = random.Random(controls)
    return rk.Circuit(
        width, [rk.toffoli(*(rng.choice((x, ~x)) for x in range(controls)), controls)]
    )


@pytest.mark.parametrize("controls", [*range(3, 11), 40])
def test_one_clean_or_borrowed_line_is_enough(controls):
    for width, ancillas, most in [
        (1, 1, 2 * controls - 3),
        (2, 0, 4 * controls - 8),
        (1, 3, 2 * controls - 3),
    ]:
        circuit = wide_gate(controls, controls + width)
        result = rk.to_nct(circuit, ancillas=ancillas)
        oracle.assert_same(random.Random(0), circuit, result, ancillas)
        assert len(result) <= most and max(len(gate.controls) for gate in result) == 2


def test_constants_serve_as_clean_lines_only_on_request():
    circuit = rk.Circuit(8, wide_gate(6, 8).gates, constants={7: 1})
    assert len(rk.to_nct(circuit)) == 16
    assert len(result := rk.to_nct(circuit, assume_constants=True)) == 9
    assert rk.equivalent(circuit, result, assume_constants=True)


def test_optimize_opens_a_wide_gate_where_that_pays():
    assert rk.cost(rk.optimize(wide_gate(9, 10), objective="toffoli", ancillas=1), "toffoli") == 15
    assert rk.cost(rk.optimize(wide_gate(9, 11), objective="toffoli"), "toffoli") <= 28
