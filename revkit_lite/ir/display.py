"""Hooks through which a circuit shows itself.

The drawing layer registers the implementations, so that the IR need not import it.
"""

from functools import singledispatch


@singledispatch
def as_text(item: object) -> str:
    """Return what `print` shows."""
    return repr(item)


@singledispatch
def as_svg(item: object) -> str | None:
    """Return the picture that a notebook shows, if there is one."""
    return None
