import pytest

import revkit_lite as rk
from tests.generators.python_programs import defined


def traced(body, before="LIST = [0, 0]"):
    names = defined(f"{before}\ndef f(x):\n    {body}\n")
    return rk.BooleanFunction.from_python(names["f"], [40])


def test_a_list_that_is_set_before_it_is_read():
    assert traced("LIST[1] = x >> 3; LIST[0] = LIST[1] + 1; return sum(LIST)")(80) == 21


@pytest.mark.parametrize(
    ("body", "before"),
    [
        ("old = LIST[0]; LIST[0] = x; return old", "LIST = [0, 0]"),
        ("LIST[0] = x; return LIST[x & 1]", "LIST = [0, 0]"),
        ("LIST[0] = x; LIST.append(1); return len(LIST)", "LIST = [0, 0]"),
        ("LIST[0] = x; return int(x == 2**39 + 12345) * OUTER[0][0]", "LIST = [0]; OUTER = [LIST]"),
    ],
)
def test_what_another_call_or_another_name_could_see_is_refused(body, before):
    with pytest.raises(rk.RevkitError):
        traced(body, before)
