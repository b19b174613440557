import random

import pytest

import revkit_lite as rk
from revkit_lite.ir.function import graph_of
from tests.generators import strings
from tests.generators.python_programs import defined


@pytest.mark.parametrize(
    ("letter", "form"), [(x, form) for x in strings.FORMS for form in strings.forms_of(x)]
)
def test_each_form_gives_what_python_does(letter, form):
    expression = strings.filled(rng := random.Random(0), form, 0)
    strings.check(strings.program(expression if letter == "I" else f"folded({expression})"), rng)


@pytest.mark.parametrize("seed", range(20))
def test_generated_programs(seed):
    assert strings.strings_case(random.Random(seed)) is None


@pytest.mark.parametrize(
    "moved",
    [
        "int(f'{x:032b}'[::-1], 2)",
        "int(('%08x' % x)[::-1], 16)",
        "int.from_bytes(bytes.fromhex(x.to_bytes(4, 'big').hex()), 'little')",
        "sum(ord(c) << 8 * k for k, c in enumerate(''.join(map(chr, x.to_bytes(4, 'big')))))",
    ],
)
def test_what_only_moves_bits_takes_no_and(moved):
    function = defined(f"def f(x):\n    return {moved}\n")["f"]
    assert graph_of(rk.BooleanFunction.from_python(function, [32], 32)).ands == 0


def test_a_method_with_no_model_is_tabulated_on_few_values():
    function = rk.BooleanFunction.from_python(lambda x: len(f"{x:08b}".split("1")), [8])
    assert [function(x) for x in (0, 5, 255)] == [1, 3, 9]


def test_a_number_that_does_not_fit_its_bytes_is_reported():
    with pytest.raises(rk.RevkitError, match=r"OverflowError.* for x=\d+"):
        rk.BooleanFunction.from_python(lambda x: x.to_bytes(4, "big")[0], [40])
