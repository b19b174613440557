import random

import pytest

import revkit_lite as rk

traced = rk.BooleanFunction.from_python


def t_depth(function, **options):
    options = {"form": "output", "ancillas": 2000, "measure": True} | options
    program = rk.synthesize_clifford_t(function, objective="t_depth", **options)
    own = function.num_inputs + function.num_outputs * (options["form"] in ("output", "oracle"))
    assert program.num_qubits <= own + options["ancillas"]
    return rk.cost(program, "t_depth")


def test_a_function_of_degree_d_takes_log_d_layers():
    assert t_depth(traced(lambda x: x == 2**64 - 1, [64])) == 6
    assert t_depth(traced(lambda a, b: a + b, [31, 31])) == 6
    assert t_depth(traced(lambda a, b: a < b, [32, 32]), form="phase") <= 6
    table = random.Random(0).sample(range(128), 128)
    assert t_depth(rk.BooleanFunction.from_truth_table(table, 7), form="oracle") == 3


def test_a_chain_in_a_netlist_is_balanced():
    text = "a0"
    for index in range(1, 32):
        text = f"({text}) {'&|'[index % 2]} a{index}"
    assert t_depth(rk.BooleanFunction.from_expression(text)) <= 8


def test_a_sum_in_place_has_a_logarithmic_depth_in_both_directions():
    for sign in (1, -1):
        step = traced(lambda x, y, sign=sign: (x, (y + sign * x) % 2**32), [32, 32], [32, 32])
        assert t_depth(step, form="in_place") <= 6
        assert t_depth(step, form="in_place", measure=False) <= 24


@pytest.mark.parametrize("ancillas", [1, 8, 40])
@pytest.mark.parametrize("form", ["output", "in_place"])
def test_few_ancillas_are_no_deeper_than_the_fewest_t_gates(form, ancillas):
    function = traced(lambda a, b: (a & b) + b, [6, 6])
    options = {"form": form, "ancillas": ancillas + 7, "allow_garbage": form == "in_place"}
    plain = rk.synthesize_clifford_t(function, measure=True, effort=0, **options)
    assert t_depth(function, effort=0, **options) <= rk.cost(plain, "t_depth")
