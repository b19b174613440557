"""What the patterns of a `match` statement take from a value."""

from typing import Any


def matched_values(table: Any, keys: Any) -> Any:
    """Return what a mapping pattern takes from a mapping, or None."""
    return tuple([table[key] for key in keys]) if all(key in table for key in keys) else None


def matched_attributes(value: Any, kind: Any, names: Any, positional: int) -> Any:
    """Return what a class pattern takes from a value, or None."""
    if not isinstance(value, kind):
        return None
    whole = (value,) if positional == 1 and not hasattr(kind, "__match_args__") else ()
    names = kind.__match_args__[:positional] + names if positional and not whole else names
    if not all(hasattr(value, name) for name in names):
        return None
    return whole + tuple([getattr(value, name) for name in names])
