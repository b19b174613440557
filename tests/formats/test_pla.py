import pytest

import revkit_lite as rk


def pla(body, kind="fd"):
    return rk.loads_function(f".i 2\n.o 1\n.type {kind}\n{body}", "pla")


def spelt(function):
    return "".join(
        str(function(r)) if function.care(r) else "-" for r in range(1 << function.num_inputs)
    )


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("f", "0111"), ("fd", "01-1"), ("fr", "0111"), ("fdr", "01-1"), ("esop", "0110")],
)
def test_each_type_has_espressos_meaning(kind, expected):
    assert spelt(pla("1- 1\n-1 1\n00 0\n01 -", kind)) == expected


def test_unlisted_rows_are_free_only_with_an_off_set():
    assert spelt(pla("11 1\n00 0\n10 ~", "fr")) == "0--1"


def test_cubes_may_wrap_and_use_synonyms():
    assert pla("4|\n2\t1\n.e") == pla("1- 1")


def test_missing_names_are_numbered():
    assert rk.loads_function(".i 1\n.o 2\n.ob first\n1 11", "pla").output_names == ("first", "f1")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("11 1\n1 1\n00 1", "line 5: .* 2 characters"),
        ("111 1", "line 4: .* 4 characters"),
        ("1x 1", "line 4: 'x'"),
        ("1- 1\n00 0\n-1 0", "line 6: .* line 4 .* both on and off"),
        (".mv 3 2", "line 4: .mv is for multi-valued"),
        (".e\n11 1", "line 5: .* after the end"),
    ],
)
def test_pla_errors(body, message):
    with pytest.raises(rk.RevkitError, match=message):
        pla(body, "fr")


def test_a_wide_cover_stays_cubes():
    function = rk.loads_function(".i 200\n.o 1\n" + "1" * 200 + " 1", "pla")
    assert (function(2**200 - 1), function(2**200 - 2)) == (1, 0)
    assert rk.loads_function(rk.dumps(function, "pla"), "pla") == function
