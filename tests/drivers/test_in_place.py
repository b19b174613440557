import random

import pytest

import revkit_lite as rk
from revkit_lite import synthesize_permutation
from tests.compiler.spellings import traced
from tests.support import images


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


@pytest.mark.parametrize("ancillas", [2, 50])
def test_a_wide_function_on_its_domain_is_proved_by_equivalent(ancillas):
    body = "assert x < 1000 and y < 1000; return x, (x + y) % 1000"
    function = traced(body, [10, 10], [10, 10])
    circuit = synthesize_permutation(function, objective="toffoli", ancillas=ancillas, effort=0)
    assert rk.simulate(circuit, 999 | 5 << 10) == 999 | 4 << 10
    assert circuit.constants[20:] == (0,) * (circuit.num_lines - 20)
    assert rk.equivalent(circuit, function).status == "proved"
    assert rk.equivalent(circuit[1:], function).status == "refuted"


def test_equivalent_keeps_to_the_domain_where_it_cannot_take_every_row():
    function = traced("assert x < 2**29 + 5; return (x + 9) % (2**29 + 5)", [30], 30)
    circuit = synthesize_permutation(function, ancillas=40, effort=0)
    assert rk.equivalent(circuit, function).status == "proved"


@pytest.mark.parametrize("values", [[1, 1, 0, 3], [0, 1, 1, 0, 1, 0, 0, 0], [7, 9]])
def test_garbage_lets_any_table_end_on_the_first_lines(values):
    circuit = synthesize_permutation(values, ancillas=4, allow_garbage=True)
    outputs = max(values).bit_length()
    assert [row % 2**outputs for row in rk.simulate(circuit, range(len(values)))] == values
    assert circuit.garbage == (False,) * outputs + (True,) * (circuit.num_lines - outputs)


def test_a_wide_netlist_in_place_and_with_garbage():
    names = [f"x{i}" for i in range(30)]
    chain = [f"x{i} ^ x{i + 1} & x{i + 2}" for i in range(28)] + names[28:]
    function = rk.BooleanFunction.from_expression(chain, input_names=names)
    circuit = synthesize_permutation(function, objective="toffoli")
    assert (rk.cost(circuit, "toffoli"), rk.equivalent(circuit, function).status) == (28, "proved")
    lossy = rk.BooleanFunction.from_expression(
        [" & ".join(names[:4]), "x5 | x29"], input_names=names
    )
    circuit = synthesize_permutation(lossy, ancillas=5, allow_garbage=True)
    assert rk.equivalent(circuit, lossy, ignore_garbage=True).status == "proved"


def test_ancillas_are_never_dearer_for_a_table():
    wanted = random.Random(5).sample(range(32), 32)
    plain, roomy = (
        synthesize_permutation(wanted, objective="toffoli", ancillas=n, effort=0) for n in (0, 20)
    )
    assert images(roomy, 5) == wanted and rk.cost(roomy, "toffoli") <= rk.cost(plain, "toffoli")
