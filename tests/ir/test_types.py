import pytest

import revkit_lite as rk
from revkit_lite.ir.types import as_type, decoded, encoded
from tests.generators.routines import values_of


@pytest.mark.parametrize(
    "entry",
    [rk.Int(3), rk.Mod(5), rk.Bytes(1), rk.Fixed(4, 5), [rk.Fixed(2, 1, False), [rk.Int(1)] * 2]],
)
def test_each_value_has_its_bits(entry):
    kind = as_type("x", entry)
    for raw, value in values_of(entry).items():
        assert (decoded(kind, raw), encoded("x", kind, value)) == (value, raw)
    assert eval(repr(entry), vars(rk)) == entry


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        (rk.Int(3), 4),
        (rk.Mod(5), -1),
        (rk.Bytes(2), b"a"),
        (rk.Fixed(4, 1), 0.25),
        (rk.Fixed(4, 1), float("nan")),
        ((rk.UInt(1),), [0, 1]),
        (rk.UInt(4), "3"),
    ],
)
def test_a_value_outside_its_type_is_named(kind, value):
    with pytest.raises(rk.RevkitError, match=r"^x is .*, which does not fit"):
        encoded("x", kind, value)


@pytest.mark.parametrize("text", ["UInt(0)", "Int(2.5)", "Mod(1)", "Bytes(10**9)", "Fixed(4, -1)"])
def test_a_bad_type_is_refused(text):
    with pytest.raises(rk.RevkitError):
        eval(text, vars(rk))
