"""A function may write outside itself, as long as no call can change the result of the next."""

import types

import pytest

import revkit_lite as rk

KEY = 0x1234_5678_9ABC


def traced(text):
    exec(text, names := {"__name__": __name__, "box": types.SimpleNamespace(n=0, flag=False)})
    return rk.BooleanFunction.from_python(names["f"], [48])


@pytest.mark.parametrize(
    "text",
    [
        "def f(x):\n box.state = [x]\n if x & 1: box.state[0] += 0\n return box.state[0] == {}",
        "def f(x):\n global t\n t = x\n return t == {}",
        "calls = 0\ndef f(x):\n global calls\n calls += 1\n if x: box.n += 2\n return x == {}",
        "def g(n):\n def f(x):\n  nonlocal n\n  n += 1\n  return x == {}\n return f\nf = g(0)",
        "t = None\ndef f(x):\n global t\n if t is None: t = [{}]\n return x == t[0]",
        "def k(i, memo=dict()):\n if i not in memo: memo[i] = {}\n return memo[i]\n"
        "def f(x): return x == (k(1) if x & 1 else k(2))",
    ],
    ids=["attribute", "global", "counter", "nonlocal counter", "lazy table", "memo"],
)
def test_state_that_the_result_does_not_depend_on(text):
    function = traced(text.format(KEY))
    assert (function(KEY), function(KEY + 1), function(0)) == (1, 0, 0)


@pytest.mark.parametrize(
    "text",
    [
        "def f(x):\n box.n += 1\n return x == {} + box.n // 10**6",
        "def f(x):\n seen = box.flag\n if x == {}: box.flag = True\n return seen",
        "def f(x):\n seen = hasattr(box, 'new')\n if x == {}: box.new = 1\n return seen",
        "def f(x):\n names = vars(box)\n if x == {}: box.n = 1\n return names['n']",
        "n = 0\ndef f(x):\n global n\n if x == {}: n = 1\n return globals()['n']",
        "import json\ndef f(x):\n box.t = x == {}\n return len(json.dumps(box, default=vars))",
    ],
)
def test_state_that_could_reach_a_result_is_refused(text):
    with pytest.raises(rk.RevkitError, match="cannot be traced"):
        traced(text.format(KEY))
