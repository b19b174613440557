"""What the prelude asks of the tracer. Each has a model, and here its meaning on plain values."""

from typing import Any, NoReturn

NOTHING: Any = object()  # an argument that was not given, or an item that did not come


def members(items: Any) -> Any:
    """Return an iterable's items, for a use to which their order does not matter."""
    return items


def same(a: Any, b: Any) -> bool:
    """Tell whether two items count as the same in a container."""
    return a is b or bool(a == b)


def is_plain(value: Any) -> bool:
    """Tell whether a real built-in function can take a value."""
    return False


def attribute_names(value: Any) -> tuple[str, ...]:
    """Return the names of all that a plain object holds."""
    return tuple(vars(value))


def refuse(construct: str) -> NoReturn:
    """Say that something is not modelled."""
    raise NotImplementedError(construct)


def really(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Call a built-in function itself, and not what stands for it."""
    return function(*arguments, **keywords)


def added_up(items: Any, start: Any) -> Any:
    """Return the sum of some numbers, of which the first is a float."""
    return sum(items, start)


def returned(iterator: Any) -> Any:
    """Return what a generator has just returned. Only the tracer still knows that."""
    return None


def overrides(value: Any, name: str) -> bool:
    """Tell whether a class that is written in Python gives a value this method."""
    return hasattr(getattr(type(value), name, None), "__code__")


def base(value: Any) -> Any:
    """Return a list, a tuple or a dict as Python's own code sees it, past a subclass's methods."""
    if isinstance(value, dict):
        return dict(dict.items(value))
    return list.copy(value) if isinstance(value, list) else tuple(tuple.__iter__(value))


def codes(text: Any) -> tuple[int, ...]:
    """Return the number of each byte of bytes, or of each character of a text."""
    return tuple(map(ord, text) if isinstance(text, str) else text)


def string(kind: type, items: Any) -> Any:
    """Return the `bytes` or the `str` that has some codes."""
    return bytes(list(items)) if kind is bytes else "".join(map(chr, items))


def joined(parts: Any) -> Any:
    """Return some strings of one kind, at least one, end to end."""
    return parts[0][:0].join(parts)


def mapped(code: int, function: Any, *fixed: Any) -> int:
    """Return what a pure function of this package gives for a small number."""
    return int(function(code, *fixed))
