"""The prelude's function for each operator on each kind of container."""

import operator
from collections import deque
from functools import partial
from typing import Any

from revkit_lite.tracing.prelude import dicts, lists, sets


def _negated(test: Any, a: Any, b: Any) -> bool:
    return not test(a, b)


_EQUALITIES = {
    list: lists.equal,
    tuple: lists.equal,
    deque: lists.equal,
    dict: dicts.equal,
    set: sets.equal,
}.items()
_ORDERS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge}
OPERATORS: dict[tuple[type, str], Any] = {
    **{
        (kind, name): partial(lists.ordered, test)
        for kind in (list, tuple)
        for name, test in _ORDERS.items()
    },
    **{(kind, "eq"): test for kind, test in _EQUALITIES},
    **{(kind, "ne"): partial(_negated, test) for kind, test in _EQUALITIES},
    (deque, "add"): lambda a, b: deque([*a, *b], a.maxlen),
    (dict, "or"): dicts.merged,
    (set, "or"): sets.union,
    (set, "and"): sets.intersection,
    (set, "sub"): sets.difference,
    (set, "xor"): sets.symmetric_difference,
    (set, "le"): sets.issubset,
    (set, "ge"): sets.issuperset,
    (set, "lt"): lambda a, b: sets.issubset(a, b) and not sets.issubset(b, a),
    (set, "gt"): lambda a, b: sets.issubset(b, a) and not sets.issubset(a, b),
}
IN_PLACE: dict[tuple[type | None, str], Any] = {
    (list, "add"): lists.extend,
    (deque, "add"): lists.extend,
    (list, "mul"): lists.repeat,
    (dict, "or"): dicts.update,
    (set, "or"): partial(sets.become, operator.or_),
    (set, "and"): partial(sets.become, operator.and_),
    (set, "sub"): partial(sets.become, operator.sub),
    (set, "xor"): partial(sets.become, operator.xor),
}
