"""Arithmetic in gate parameters, parsed and never evaluated as code."""

import math
import re
from collections.abc import Mapping

from revkit_lite.formats.text import shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_NESTING, check_limit

_TOKEN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\w+|\*\*|\S"
_CONSTANTS = {"pi": math.pi, "\u03c0": math.pi, "tau": math.tau, "\u03c4": math.tau}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4, "**": 4}
_SIGN_BINDING = 3


def evaluate(text: str, variables: Mapping[str, float]) -> float:
    """Return the value of an angle such as `-3*pi/4`."""
    tokens = re.findall(_TOKEN, text)[::-1]
    try:
        value = _expression(tokens, {**_CONSTANTS, **variables}, 0, 0)
    except RevkitError:
        raise
    except (IndexError, ValueError, ArithmeticError):
        value = math.nan
    if tokens or not math.isfinite(value):
        raise RevkitError(f"cannot work out the angle {shown(text)}")
    return value


def _expression(tokens: list[str], names: Mapping[str, float], floor: int, depth: int) -> float:
    check_limit("nesting in an angle", depth, MAX_NESTING)
    token = tokens.pop()
    if token in ("-", "+"):
        value = float(f"{token}1") * _expression(tokens, names, _SIGN_BINDING, depth + 1)
    elif token == "(":
        value = _expression(tokens, names, 0, depth + 1)
        value = value if tokens.pop() == ")" else math.nan
    else:
        value = names[token] if token in names else float(token)
    while tokens and _BINDING.get(tokens[-1], 0) > floor:
        symbol = tokens.pop()
        is_power = symbol in ("^", "**")
        right = _expression(tokens, names, _BINDING[symbol] - is_power, depth + 1)
        if is_power:
            value = math.pow(value, right)
        elif symbol in "*/":
            value = value * right if symbol == "*" else value / right
        else:
            value = value + right if symbol == "+" else value - right
    return value
