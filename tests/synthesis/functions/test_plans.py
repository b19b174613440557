import random

import pytest

import revkit_lite as rk
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.blocks.builder import Workshop
from revkit_lite.synthesis.functions import plans
from tests.generators.reversible import planning
from tests.synthesis.words.spellings import traced

TABLE = [random.Random(row).getrandbits(6) for row in range(64)]
KINDS = {
    "sum": ("return x, (y + x) % 2**12", [5, 12], "in_place"),
    "constant": ("return (x + 12345) % 2**15", [15], "in_place"),
    "modular": ("assert x < 251 and y < 251; return x, (x + y) % 251", [8, 8], "in_place"),
    "multiple": ("return x * 77773 % 2**18", [18], "in_place"),
    "power": ("assert y < 61; return x, y * pow(7, x, 61) % 61", [3, 6], "in_place"),
    "product": ("return x * y", [6, 6], "output"),
    "quotient": ("return x // (y + 1)", [8, 4], "oracle"),
    "table": (f"return {TABLE}[x]", [6], "oracle"),
    "test": ("return x == y", [10, 10], "oracle"),
}


def feistel(x, y):
    """Its bits are XORs of more and more ANDs."""
    for _ in range(30):
        turned = (x << 1 | x >> 15) & 65535
        x, y = y ^ x >> 3 & turned ^ (turned << 2 | turned >> 14) & 65535, x
    return x, y


@pytest.mark.parametrize("measure", [None, True])
@pytest.mark.parametrize("kind", KINDS)
def test_more_ancillas_are_not_dearer(kind, measure):
    body, widths, form = KINDS[kind]
    function = traced(body, widths, widths if form == "in_place" else None)
    layout, costs = Layout(form, function.num_inputs, function.num_outputs), []
    for ancillas in (1, 2, 4, 7, 8, 9, 12, 16, 24, 40):
        found = planning(function, layout, ancillas, measure)
        if measure and (program := next(found.programs(), None)):
            costs.append(rk.cost(program, "t_count"))
        elif not measure and (gates := found.gates()):
            costs.append(rk.cost(rk.Circuit(gates[1], gates[0]), "t_count"))
    assert len(costs) > 2
    assert costs == sorted(costs, reverse=True)


def test_long_xors_get_names_and_so_few_cnots():
    function = rk.BooleanFunction.from_python(feistel, [16, 16], [16, 16])
    circuit = rk.synthesize_permutation(function, objective="toffoli", effort=0)
    assert rk.cost(circuit, "toffoli") == 30 * 13
    assert len(circuit) < 30 * 16 * 4


def test_out_of_steps_the_other_methods_serve(monkeypatch):
    monkeypatch.setattr(plans, "_FREE_STEPS", 0)
    monkeypatch.setattr(plans, "_STEPS_PER_BIT", 0)
    function = rk.BooleanFunction.from_python(feistel, [16, 16], [16, 16])
    assert rk.synthesize(function, objective="toffoli", ancillas=999, effort=0).num_lines > 64
    with pytest.raises(rk.LimitError, match="XORs too long"):
        rk.synthesize_permutation(function)


def test_a_function_that_may_leave_garbage_is_not_blamed_for_a_collision(monkeypatch):
    monkeypatch.setattr(plans, "_FREE_STEPS", 0)
    monkeypatch.setattr(plans, "_STEPS_PER_BIT", 0)
    function = traced("return min(x, y), max(x, y)", [16, 16], [16, 16])
    with pytest.raises(rk.LimitError, match="XORs too long"):
        rk.synthesize_permutation(function, ancillas=20, allow_garbage=True)


def test_past_the_deadline_no_second_plan_is_made(monkeypatch):
    monkeypatch.setattr(plans, "there_and_back", None)
    found = plans.Plans(traced("return x + y", [20, 20]), Layout("output", 40, 21))
    assert found.cheapest(Workshop(lambda *_: 1, False, Meter(deadline=0)), 100)
