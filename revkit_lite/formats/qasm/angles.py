"""Arithmetic in gate parameters, parsed and never evaluated as code."""

import math
import re
from collections.abc import Mapping
from functools import partial

from revkit_lite.formats.parsing.text import shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_NESTING, check_limit

_TOKEN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\w+|\*\*|\S"
_CONSTANTS = {"pi": math.pi, "\u03c0": math.pi, "tau": math.tau, "\u03c4": math.tau}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4, "**": 4}
_POWERS = ("^", "**")
_SIGN_BINDING = 3  # tighter than a product, and looser than a power
_MAX_ANGLE = 1e300  # so that a sum of angles is still a float


def evaluate(text: str, variables: Mapping[str, float], has_integers: bool) -> float:
    """Return the value of an angle such as `-3*pi/4`. Only OpenQASM 3 `has_integers`."""
    tokens = re.findall(_TOKEN, text)[::-1]
    try:
        value = _expression(tokens, {**_CONSTANTS, **variables}, has_integers, 0, 0)
    except RevkitError:
        raise
    except (IndexError, ValueError, ArithmeticError):
        value = math.nan
    if tokens or not abs(value) < _MAX_ANGLE:
        raise RevkitError(f"cannot work out the angle {shown(text)}")
    return float(value)


def _expression(
    tokens: list[str], names: Mapping[str, float], has_integers: bool, floor: int, depth: int
) -> float:
    check_limit("nesting in an angle", depth, MAX_NESTING)
    inner = partial(_expression, tokens, names, has_integers, depth=depth + 1)
    token = tokens.pop()
    if token in ("-", "+"):
        value = int(f"{token}1") * inner(_SIGN_BINDING)
    elif token == "(":
        value = inner(0)
        value = value if tokens.pop() == ")" else math.nan
    elif token in names:
        value = names[token]
    else:
        value = int(token) if has_integers and token.isdecimal() else float(token)
    while tokens and _BINDING.get(tokens[-1], 0) > floor:
        symbol = tokens.pop()
        value = _combined(value, symbol, inner(_BINDING[symbol] - (symbol in _POWERS)))
    return value


def _combined(left: float, symbol: str, right: float) -> float:
    whole = isinstance(left, int) and isinstance(right, int)
    if symbol in _POWERS:
        value = math.pow(left, right)
    elif symbol == "/":
        value = left / right
    else:
        value = left * right if symbol == "*" else left + right if symbol == "+" else left - right
    if whole and value != int(float(value)):
        raise RevkitError(
            f"{left} {symbol} {right} in an angle is ambiguous, since OpenQASM 3 divides integers "
            f"as integers; write {left}.0 for the fraction"
        )
    return int(value) if whole else value
