import random
import re

import pytest

import revkit_lite as rk
from tests import differential

from_python = rk.BooleanFunction.from_python


def three_sat(variables, clauses):
    rng = random.Random(0)
    picked = (rng.sample(range(1, variables + 1), 3) for _ in range(clauses))
    rows = [" ".join(str(v * rng.choice((1, -1))) for v in clause) + " 0" for clause in picked]
    return rk.loads_function("\n".join([f"p cnf {variables} {clauses}", *rows]), "cnf")


BOUNDS = {
    "sum": (lambda: from_python(lambda a, b: a + b, [64, 64]), 64),
    "comparison": (lambda: from_python(lambda a, b: a <= b, [64, 64]), 64),
    "equality": (lambda: from_python(lambda a, b: a == b, [64, 64]), 64),
    "product": (lambda: from_python(lambda a, b: a * b, [64, 64]), 2 * 64**2 - 64),
    "count": (lambda: from_python(lambda x: sum(x >> i & 1 for i in range(64)), 64), 64),
    "3-SAT": (lambda: three_sat(250, 1000), 3000),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_arithmetic_takes_its_known_number_of_toffoli_gates(name):
    make, bound = BOUNDS[name]
    options = {"objective": "toffoli", "ancillas": 20_000, "effort": int(bound < 100)}
    function = make()
    assert rk.cost(rk.synthesize(function, allow_garbage=True, **options), "toffoli") <= bound
    assert rk.cost(rk.synthesize(function, oracle=True, **options), "toffoli") <= 2 * bound


def test_wide_functions_that_need_no_ancilla():
    adder = rk.synthesize(from_python(lambda a, b: a + b, [32, 32]), objective="toffoli")
    assert (adder.num_lines, rk.cost(adder, "toffoli")) == (97, 32)
    either = rk.BooleanFunction.from_expression(" or ".join(f"x{i}" for i in range(17)))
    assert rk.equivalent(either, rk.synthesize(either))


def test_the_error_says_how_many_ancillas_would_do():
    function = three_sat(60, 200)
    with pytest.raises(rk.LimitError, match="ancillas would do") as caught:
        rk.synthesize(function, effort=0)
    enough = int(re.search(r"(\d+) ancillas would do", str(caught.value))[1])
    assert enough < 100 and rk.synthesize(function, effort=0, ancillas=enough).num_lines > 61


def test_every_refusal_names_the_same_figure_and_it_is_the_least():
    function, figures = from_python(lambda a, b: a < b, [32, 32]), set()
    options = {"method": "network", "oracle": True, "effort": 0}
    for ancillas in (0, 1):
        with pytest.raises(rk.LimitError) as caught:
            rk.synthesize(function, ancillas=ancillas, **options)
        figures.add(int(re.search(r"(\d+) ancillas would do", str(caught.value))[1]))
    (enough,) = figures
    assert rk.synthesize(function, ancillas=enough, **options).num_lines == 65 + enough
    with pytest.raises(rk.LimitError, match=f" {enough} ancillas would do"):
        rk.synthesize(function, ancillas=enough - 1, **options)


def test_a_table_trades_lines_for_gates():
    function = rk.BooleanFunction.from_truth_table(random.Random(0).randbytes(256))
    options = {"method": "network", "objective": "toffoli"}
    costs = [rk.cost(rk.synthesize(function, ancillas=n, **options), "toffoli") for n in (64, 22)]
    assert costs[0] <= 130 and costs[0] < costs[1] <= 200


@pytest.mark.parametrize("method", ["auto", "esop", "cube_reorder", "homogeneous", "network"])
def test_an_oracle_xors_into_any_value(method):
    function = rk.BooleanFunction.from_cubes(["1111- 100", "-0110 011", "0-1-1 110", "11--1 001"])
    circuit = rk.synthesize(function, method=method, oracle=True, ancillas=3)
    assert circuit.constants[5:8] == (None,) * 3
    assert rk.simulate(circuit, range(256)) == [r ^ function(r & 31) << 5 for r in range(256)]


@pytest.mark.parametrize("seed", range(40))
def test_random_graphs_on_any_number_of_lines(seed):
    differential.network_case(random.Random(seed))


def test_time_limit_and_progress():
    function, reports = from_python(lambda a, b: a * b, [5, 5]), []
    hurried = rk.synthesize(function, ancillas=60, time_limit=0, progress=reports.append)
    assert rk.equivalent(function, hurried) and reports[-1].cost_after == rk.cost(hurried)
    images = random.Random(0).sample(range(64), 64)
    assert rk.permutation(rk.synthesize_permutation(images, time_limit=0)).tolist() == images
    assert rk.equivalent(hurried, rk.to_ncv(hurried, time_limit=0, progress=reports.append))
