"""Python's built-in functions, written in Python, to be traced in the place of the real ones.

Everything here also runs as it is, and the tests compare it with what it stands for.
"""

from typing import Any


def is_prelude(globals: dict[str, Any]) -> bool:
    """Tell by its globals whether a function is one of these."""
    return bool(globals.get("__package__") == __name__)
