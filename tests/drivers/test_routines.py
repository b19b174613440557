"""`compile_function`: types, forms, sizes and refusals."""

import pickle
import random
from functools import partial
from typing import Annotated

import pytest

import revkit_lite as rk
from revkit_lite import Bytes, Fixed, Int, Mod, UInt, compile_function
from tests.generators.routines import routines_case

N = random.Random(1).getrandbits(256) | 1 << 255 | 1


@pytest.mark.parametrize("seed", range(40))
def test_generated_functions_agree_with_python_and_with_their_flat_forms(seed):
    assert routines_case(random.Random(seed)) in (None, "refused")


def test_hints_give_the_types_and_the_registers():
    def divide(
        a: Annotated[int, Int(4)], b: Annotated[list, [2, Mod(3)]], scale=2
    ) -> tuple[Annotated[int, Int(4)], Annotated[bool, 1]]:
        return a // scale, b[0] > b[1]

    routine = compile_function(divide)
    assert routine.registers == (
        ("a", Int(4), (0, 1, 2, 3)),
        ("b", (UInt(2), Mod(3)), (4, 5, 6, 7)),
        ("result0", Int(4), (8, 9, 10, 11)),
        ("result1", UInt(1), (12,)),
    )
    assert (routine(-7, [3, 2]), routine.verdict.status) == ((-4, 1), "proved")


def test_bytes_are_indexed_walked_and_returned():
    def mixed(data):
        return bytes([sum(data) % 256, data[0] ^ data[-1]])

    routine = compile_function(mixed, [Bytes(3)], [Bytes(2)], form="output", effort=0)
    assert routine(b"abc") == mixed(b"abc")
    raw = int.from_bytes(b"abc", "little")
    assert rk.simulate(routine, raw) == int.from_bytes(b"abc" + mixed(b"abc"), "little")


def test_a_fixed_result_is_rounded_half_to_even():
    routine = compile_function(lambda x: 3 * x - 1, [Fixed(5, 3)], [Fixed(5, 1)], effort=0)
    assert [routine(x / 8) for x in (2, 6, -2, 1)] == [0.0, 1.0, -2.0, -0.5]


@pytest.mark.parametrize("form", ["oracle", "output", "add", "phase"])
def test_a_boolean_function_needs_no_types(form):
    majority = rk.BooleanFunction.from_expression("a & b | a & c | b & c")
    routine = compile_function(majority, form=form)
    assert [routine(row) for row in range(8)] == list(map(majority, range(8)))
    assert rk.equivalent(routine, majority).status == "proved"


@pytest.mark.parametrize(
    ("function", "arguments", "options", "message"),
    [
        (lambda x, y: x, ([4], [4]), {}, "none for the parameter y"),
        (lambda x: x, ([4, 4], [4]), {}, "2 type.*1 parameter.*: x"),
        (lambda x: x, (), {}, "parameter x has no type"),
        (lambda x: x, ([4],), {}, "result has no type"),
        (lambda x: x, (["4"], [4]), {}, "the type of x must be"),
        (lambda x: x, ([0], [4]), {}, "the type of x: .* at least 1"),
        (lambda x: x, (4, [4]), {}, "inputs must be a list"),
        (lambda x: x + 1, ([40], [40]), {}, r"result.* does not fit UInt\(40\)"),
        (lambda x: (x, x - 1), ([4], [4, 4]), {}, r"result1 does not fit UInt\(4\) for x=0"),
        (lambda x: (x, x), ([4], [4]), {}, "returns 2 value"),
        (lambda x: x, ([4], [4]), {"form": "phase"}, "one bit"),
        (lambda x: x % 4, ([4], [2]), {"form": "in_place"}, "as many bits"),
        (lambda x: x, ([4], [4]), {"form": "inplace"}, "in_place"),
        (lambda x: x, ([4], [4]), {"objective": "cx"}, "t_depth"),
        (lambda x: x, ([4], [4]), {"error": -1}, "positive"),
        (lambda x: x, ([Fixed(4, 2)], [Fixed(4, 2)]), {"error": 0.01}, "more fraction bits"),
        (lambda x: x, ([Fixed(60, 2)], [Fixed(60, 2)]), {}, "x is a Fixed.*53 bits"),
        (lambda x: x >> 3, ([Fixed(30, 2)], [Fixed(30, 2)]), {}, "not modelled"),
        (lambda: 1, ([],), {"form": "phase"}, "at least one parameter"),
        (7, ([4], [4]), {}, "needs a function"),
    ],
)
def test_a_refusal_names_the_place(function, arguments, options, message):
    with pytest.raises(rk.RevkitError, match=message):
        compile_function(function, *arguments, **options)


def test_too_few_ancillas_say_how_many_would_do():
    with pytest.raises(rk.LimitError, match=r"\d+ ancillas would do"):
        compile_function(
            lambda x: x * 12345 % 1_000_003, [Mod(1_000_003)], form="in_place", ancillas=3
        )


@pytest.fixture(scope="module")
def power():
    return compile_function(lambda e: pow(2, e, N), [384], [Mod(N)], form="output", measure=True)


def test_a_power_of_real_size_is_counted_called_and_pickled(power):
    assert 5_000_000 < rk.cost(power) < 20_000_000
    assert rk.cost(power, "t_count") == 4 * rk.cost(power)
    copy = pickle.loads(pickle.dumps(power))
    assert power.verdict and rk.equivalent(power, copy)
    assert copy == power and copy(3**200) == pow(2, 3**200, N)


@pytest.mark.parametrize(
    "flatten",
    [
        rk.to_clifford_t,
        lambda routine: rk.cost(routine, "depth"),
        lambda routine: rk.equivalent(routine, rk.Circuit(routine.num_qubits)),
        *(partial(rk.dumps, format=format) for format in ("real", "kmx", "qasm3")),
    ],
)
def test_only_flattening_meets_the_limit_on_gates(power, flatten):
    with pytest.raises(rk.LimitError, match="gates of"):
        flatten(power)


def test_a_power_of_real_size_takes_a_control_and_is_drawn(power):
    assert rk.cost(rk.controlled(power)) == rk.cost(power) + 384 + 256
    assert len(power._repr_html_()) < 20_000 and "multiply_by_windows x" in rk.draw(power)
