"""Python's own code passes over some methods of a subclass, and calls others."""

import pytest

import revkit_lite as rk

KEY = 0x12_3456_789A
METHODS = {
    "__getitem__": "def __getitem__(self, k): return 7",
    "__iter__": "def __iter__(self): return iter([2])",
    "__len__": "def __len__(self): return 1",
    "__reversed__": "def __reversed__(self): return iter([5])",
    "__contains__": "def __contains__(self, k): return k == 9",
}
OF_SEQUENCES = """list(reversed(v))[0]; sum(v); list(v)[-1]; [*v][-1]; tuple(v)[-1]; v[1]; max(v)
sorted(v)[0]; 2 in v; v.index(3); v.count(3); (v + v)[1]; (v * 2)[1]; len(v); bool(v)
(lambda *p: p[-1])(*v); next(zip(v, v))[0]; list(map(abs, v))[-1]; v == type(v)([1, 2, 3])"""
OF_DICTS = """dict(v)[2]; {**v}[2]; v.get(2); sum(v.values()); list(v.items())[0][1]; 2 in v; len(v)
list(reversed(v))[0]; sum(v); v[2]; list(v.keys())[0]; (v | {})[2]"""
KINDS = {"list": ("[1, 2, 3]", OF_SEQUENCES), "tuple": ("[1, 2, 3]", OF_SEQUENCES)}
KINDS["dict"] = "{1: 4, 2: 6}", OF_DICTS


@pytest.mark.parametrize("is_own", [False, True])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_as_python_does_or_refused(kind, method, is_own, monkeypatch):
    monkeypatch.setattr("revkit_lite.tracing.subject.Subject.compare", lambda *_: None)
    (items, uses), wrong, traced = KINDS[kind], [], 0
    for use in uses.replace("\n", "; ").split("; "):
        names = {"__name__": "user"}
        made = f"Sub({items.replace('1', 'x - KEY + 1')})" if is_own else "OUTSIDE"
        text = f"class Sub({kind}):\n {METHODS[method]}\nOUTSIDE, KEY = Sub({items}), {KEY}\n"
        exec(f"{text}def f(x):\n if x != KEY: return 0\n v = {made}\n return {use}", names)
        try:
            value = rk.BooleanFunction.from_python(names["f"], [40])(KEY)
        except rk.RevkitError:
            continue
        traced += 1
        wrong += [use] * (value != names["f"](KEY))
    assert not wrong
    assert traced or (is_own and kind == "tuple")
