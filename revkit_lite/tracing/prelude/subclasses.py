"""What a subclass of list or dict inherits. Its object keeps a plain one under `BASE`."""

import operator
from typing import Any

BASE = "(base)"  # which no attribute of the class itself is called
_NAMES = "getitem setitem delitem contains eq ne lt le gt ge add mul or"


def _plain(value: Any) -> Any:
    inherits = isinstance(value, list | dict) and type(value) not in (list, dict)
    return getattr(value, BASE, value) if inherits else value


def _forwarded(function: Any, compares: bool = False) -> Any:
    return lambda own, *others: function(
        _plain(own), *(map(_plain, others) if compares else others)
    )


def _initialize(own: Any, /, *arguments: Any, **keywords: Any) -> None:
    if isinstance(own, list):
        _plain(own)[:] = list(*arguments, **keywords)
    else:
        _plain(own).update(*arguments, **keywords)


def _add_to(own: Any, more: Any) -> Any:
    _plain(own).extend(_plain(more))
    return own


INHERITED = {
    **{
        f"__{name}__": _forwarded(getattr(operator, f"__{name}__"), "item" not in name)
        for name in _NAMES.split()
    },
    "__init__": _initialize,
    "__iadd__": _add_to,
    "__iter__": _forwarded(iter),
    "__len__": _forwarded(len),
}
