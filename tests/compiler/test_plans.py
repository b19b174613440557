import pickle
import random

import pytest

import revkit_lite as rk
from revkit_lite.analysis.objectives.toffoli import OBJECTIVE
from revkit_lite.compiler import plans
from revkit_lite.compiler.fitting import Fit
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage3_schedule.steps import Act
from revkit_lite.compiler.stage5_emit.targets import ToffoliTarget
from revkit_lite.ir.clifford_t import T_GATES, count
from revkit_lite.ir.function import words_of
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter
from tests.compiler.spellings import traced
from tests.generators.reversible import planning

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
        if measure and found.placed:
            (program,) = found.target.programs(found.placed.call, found.lines, found.width, Meter())
            costs.append(count(program, T_GATES))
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
    monkeypatch.setattr(plans, "bennett", None)
    found = Readings(traced("return x + y", [20, 20]), Layout("output", 40, 21))
    assert Fit(found, ToffoliTarget(OBJECTIVE), 39, Meter(deadline=0)).placed


@pytest.mark.parametrize("kind", KINDS)
def test_the_steps_are_data(kind):
    body, widths, form = KINDS[kind]
    function = traced(body, widths, widths if form == "in_place" else None)
    layout = Layout(form, function.num_inputs, function.num_outputs)
    first, second = (list(plans.Plans(function, layout)) for _ in range(2))
    assert first and first == second == pickle.loads(pickle.dumps(first))


def test_each_word_and_step_knows_its_line():
    def mixed(x, y):
        y = (y + x * x) % 2**20
        return (x + pow(3, y % 8, 101)) % 2**20, y

    function, first = rk.BooleanFunction.from_python(mixed, [20, 20], [20, 20]), line_of(mixed)
    origins = {node.origin for node in words_of(function).nodes if node.operands}
    assert origins == {(__file__, first + 1), (__file__, first + 2)}
    plan = next(iter(plans.Plans(function, Layout("in_place", 40, 40))))
    lines = {step.name: step.origin.line - first for step in plan.steps if isinstance(step, Act)}
    assert lines == {
        "a sum with a product of 20 bits": 1,
        "a table of 8 rows": 2,
        "a sum of 20 bits": 2,
    }


def line_of(function):
    return function.__code__.co_firstlineno
