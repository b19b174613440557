from __future__ import annotations

from functools import partial
from typing import Annotated

import pytest

import revkit_lite as rk
from revkit_lite.ir.signature import signature_of


def test_hints_that_are_text_are_evaluated_with_the_closure():
    modulus = 13

    def double(x: Annotated[int, "a residue", rk.Mod(modulus)]):
        return 2 * x % modulus

    assert signature_of(double, None, None, "in_place").outputs == (rk.Mod(13),)


def test_a_bad_hint_names_its_parameter():
    def unknown(x: Annotated[int, rk.Mod(1)]): ...
    def wrong(x: Annotated[int, "wide"]): ...

    with pytest.raises(rk.RevkitError, match=r"hint of the parameter x.*at least 2"):
        signature_of(unknown, None, None, "phase")
    with pytest.raises(rk.RevkitError, match="type of x must be"):
        signature_of(wrong, None, None, "phase")


def test_starred_and_bound_parameters():
    assert signature_of(lambda a, *rest: 0, [1] * 3, None, "phase")[1] == ("a", "rest0", "rest1")
    assert signature_of(partial(lambda a, b: 0, 5), [1], None, "phase").parameters == ("b",)
