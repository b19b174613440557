import random
from itertools import combinations

import pytest

import revkit_lite as rk
from revkit_lite import BooleanFunction, cost, synthesize, synthesize_permutation
from revkit_lite.ir.ops import gates_of, touched
from revkit_lite.synthesis.cubes import cube_reorder
from tests.support import ROOT, assert_computes, images, run_row

METHODS = ("esop", "cube_reorder", "homogeneous")
BENT = "012 013 014 015 023 025 034 045 123 124 135 145 234 235 245 345"


def anf(text, inputs):
    return BooleanFunction.from_anf([[map(int, term) for term in text.split()]], inputs)


def random_function(seed, inputs, outputs):
    rng = random.Random(seed)
    return BooleanFunction.from_truth_table(
        [rng.getrandbits(outputs) for _ in range(1 << inputs)], outputs
    )


@pytest.mark.parametrize(
    ("function", "garbage", "ceiling"),
    [
        (BooleanFunction.from_callable(lambda x: x % 5 == 0, 4), True, 8),
        (BooleanFunction.from_callable(lambda x: x.bit_count() == 2, 5), True, 75),
        (anf(BENT, 6), True, 85),
        (anf("034 134 234", 5), False, 17),
        (anf("023 123 034 134 234", 5), False, 30),
    ],
    ids=["4mod5", "2of5", "equation 6", "equation 11", "equation 14"],
)
def test_younes_figures(function, garbage, ceiling):
    circuit = synthesize(function, method="homogeneous", allow_garbage=garbage)
    assert_computes(circuit, function)
    assert cost(circuit) <= ceiling


@pytest.mark.parametrize("inputs", [8, 30])
def test_a_quadratic_form_takes_half_its_rank_in_toffoli_gates(inputs):
    function = BooleanFunction.from_anf([list(combinations(range(inputs), 2))], inputs)
    assert cost(synthesize(function, method="homogeneous"), "toffoli") == inputs // 2


def test_a_change_of_variables_thins_a_cubic_form():
    function = BooleanFunction.from_expression("(a ^ b ^ c) & (b ^ d ^ e) & (a ^ e ^ f)")
    circuit = synthesize(function, method="homogeneous")
    assert sum(len(gate.controls) > 1 for gate in circuit) == 1


def test_4gt11_is_one_toffoli_gate():
    function = BooleanFunction.from_cubes(["1100", "1101", "1110", "1111"])
    assert synthesize(function, method="cube_reorder").gates == (rk.toffoli(0, 1, 4),)


def test_the_four_methods_of_cube_reordering():
    rng = random.Random(0)
    rows = [
        ("".join(rng.choices("01-", [3, 3, 1], k=6)), rng.choice(["10", "01", "11"]))
        for _ in range(14)
    ]
    function = BooleanFunction.from_cubes(rows, type="esop")
    esop = {(care, ones): on for care, ones, on, _, _ in function._body.rows}
    costs = []
    for method in ("fresh_ancillas", "full_restoration", "needed_restoration", "reordering"):
        ops = getattr(cube_reorder, f"with_{method}")(esop, 6, 8)
        width = touched(ops).bit_length()
        garbage = [line >= 8 and method == "fresh_ancillas" for line in range(width)]
        circuit = rk.Circuit(width, gates_of(ops), garbage=garbage)
        assert_computes(circuit, function)
        assert all(len(gate.controls) <= 2 for gate in circuit)
        costs.append(cost(circuit))
    assert costs[1] > costs[2] > costs[3]


def test_too_few_ancillas_says_how_many():
    with pytest.raises(rk.RevkitError, match="needs 4 ancillas"):
        synthesize(BooleanFunction.from_cubes(["111111"]), method="cube_reorder", ancillas=3)


@pytest.mark.parametrize("seed", range(3))
def test_auto_is_never_worse(seed):
    function, options = (
        random_function(seed, 5, 2),
        {"ancillas": 3, "allow_garbage": seed == 1, "seed": seed},
    )
    assert cost(synthesize(function, **options)) <= min(
        cost(synthesize(function, method=m, **options)) for m in METHODS
    )


def test_dont_cares_are_used():
    function = BooleanFunction.from_truth_table([0, None, None, None, None, None, None, 1])
    assert all(cost(synthesize(function, method=method)) == 1 for method in METHODS)


def test_names_and_marks():
    function = rk.read_function(ROOT / "docs/examples/segments.pla")
    circuit = synthesize(function, method="esop", allow_garbage=True)
    assert circuit.names == ("d8", "d4", "d2", "d1", *"abcdefg")
    assert circuit.constants == (None,) * 4 + (0,) * 7
    assert circuit.garbage == (True,) * 4 + (False,) * 7


def test_a_dense_function_costs_far_less_than_its_esop():
    function = random_function(0, 9, 2)
    circuit = synthesize(function)
    assert_computes(circuit, function)
    assert cost(circuit) < 0.75 * cost(synthesize(function, method="esop"))


@pytest.mark.parametrize("ancillas", [1, 3, 40])
def test_a_cover_whose_esop_explodes_still_gets_a_circuit(ancillas):
    function = BooleanFunction.from_cubes(["--" * i + "11" + "--" * (19 - i) for i in range(20)])
    circuit, rng = synthesize(function, ancillas=ancillas), random.Random(0)
    for row in (rng.getrandbits(40) & rng.getrandbits(40) for _ in range(40)):
        assert run_row(circuit, row) == row | function(row) << 40
    with pytest.raises(rk.LimitError, match="ancilla"):
        synthesize(function)


@pytest.mark.parametrize("method", ["auto", *METHODS])
@pytest.mark.parametrize("values", [[0], [1], [0, 0], [1, 0], [None, None]])
def test_the_smallest_functions(method, values):
    function = BooleanFunction.from_truth_table(values)
    assert_computes(synthesize(function, method=method), function)


@pytest.mark.parametrize("method", ["auto", "transformation", "decomposition"])
@pytest.mark.parametrize("width", [0, 1, 2, 4, 7])
def test_permutations_in_place(method, width):
    wanted = random.Random(width).sample(range(1 << width), 1 << width)
    circuit = synthesize_permutation(wanted, method=method)
    assert (circuit.num_lines, images(circuit)) == (width, wanted)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([0, 2, 2, 1], "value 2 is repeated, in rows 1 and 2"),
        ([0, 2], "row 1 has 2"),
        ([0, 1, 2], "power of two"),
        ([], "power of two"),
    ],
)
def test_tables_that_are_no_permutations(table, message):
    with pytest.raises(rk.RevkitError, match=message):
        synthesize_permutation(table)


def test_a_misspelt_method_lists_the_choices():
    with pytest.raises(rk.RevkitError, match="'auto', 'esop'"):
        synthesize(random_function(0, 2, 1), method="exop")
