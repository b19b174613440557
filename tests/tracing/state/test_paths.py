"""A value that is one of very many objects."""

import pytest

import revkit_lite as rk
from revkit_lite.tracing.state import values
from tests.generators.python_programs import defined

TEXT = """NAMES = [f"name{k * k}" for k in range(100)] * 2
def f(k, key):
    name = NAMES[k].upper()
    return len(name) + name.count("4") * (key == 5)
"""


def test_each_of_many_cases_keeps_its_own_result():
    real = defined(TEXT)["f"]
    function = rk.BooleanFunction.from_python(real, [7, 30], 4)
    assert [function(k | 5 << 7) for k in range(128)] == [real(k, 5) for k in range(128)]


def test_too_many_are_refused_with_the_place(monkeypatch):
    monkeypatch.setattr(values, "_MAX_OPTIONS", 64)
    with pytest.raises(rk.RevkitError, match=r"line 3.*more than 64 objects"):
        rk.BooleanFunction.from_python(defined(TEXT)["f"], [7, 30], 4)
