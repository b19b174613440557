import pytest

import revkit_lite as rk


def test_the_first_spec_variable_is_the_top_bit_of_the_row():
    function = rk.loads_function(".variables a b\n.begin\n00\n0-\n10\n10\n.end", "spec")
    assert [function(row) for row in range(4)] == [0, 1, 0, 1]
    assert function.care(0b10) == 0b01


@pytest.mark.parametrize(
    ("rows", "message"), [("0\n1\n1", "need 2 rows"), ("0\n11", "line 4: row")]
)
def test_spec_errors(rows, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.loads_function(f".variables a\n.begin\n{rows}\n.end", "spec")
