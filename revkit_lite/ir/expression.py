"""A parser for Boolean expressions such as "a & b ^ ~c". Nothing is evaluated as code."""

import re
from collections.abc import Iterable, Sequence

from revkit_lite.ir.cubes import ALWAYS, Cube, product
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_CUBES, check_limit
from revkit_lite.ir.tables import full_table, variable_tables

_TOKEN = r"[^\W\d]\w*(?:\[\d+\])?|\w+|\S"
_PRECEDENCE = {"|": 1, "^": 2, "&": 3, "~": 4}  # as in Python
_SYMBOLS = {*_PRECEDENCE, "0", "1"}


def parse(text: str) -> list[str]:
    """Return the expression in postfix order."""
    postfix: list[str] = []
    pending: list[str] = []
    wants_operand = True
    for match in re.finditer(_TOKEN, text):
        token = match.group()
        if wants_operand and token in ("~", "("):
            pending.append(token)
        elif wants_operand and (token in ("0", "1") or token[0].isidentifier()):
            postfix.append(token)
            wants_operand = False
        elif not wants_operand and token in ("|", "^", "&", ")"):
            while pending and _PRECEDENCE.get(pending[-1], 0) >= _PRECEDENCE.get(token, 1):
                postfix.append(pending.pop())
            if token != ")":
                pending.append(token)
                wants_operand = True
            elif pending:
                pending.pop()
            else:
                raise RevkitError(f'{text!r}, column {match.start() + 1}: ")" closes nothing')
        else:
            wanted = "a name, 0, 1, ~ or (" if wants_operand else "&, ^, | or )"
            raise RevkitError(f"{text!r}, column {match.start() + 1}: {token!r} is not {wanted}")
    if wants_operand or "(" in pending:
        raise RevkitError(f"{text!r} ends where {'an operand' if wants_operand else ')'} is due")
    return postfix + pending[::-1]


def names_in(expressions: Iterable[Sequence[str]]) -> list[str]:
    """Return the variables of parsed expressions, in order of first appearance."""
    tokens = dict.fromkeys(token for postfix in expressions for token in postfix)
    return [token for token in tokens if token not in _SYMBOLS]


def as_table(postfix: Sequence[str], names: Sequence[str]) -> int:
    """Return the truth table of a parsed expression."""
    values = dict(zip(names, variable_tables(len(names)), strict=True))
    values |= {"0": 0, "1": full_table(len(names))}
    stack: list[int] = []
    for token in postfix:
        if token == "~":
            stack[-1] ^= values["1"]
        elif token in _PRECEDENCE:
            right, left = stack.pop(), stack.pop()
            stack.append(
                left & right if token == "&" else left ^ right if token == "^" else left | right
            )
        else:
            stack.append(values[token])
    return stack[0]


def as_cubes(postfix: Sequence[str], names: Sequence[str]) -> set[Cube]:
    """Return cubes whose XOR is a parsed expression."""
    values: dict[str, set[Cube]] = {name: {(1 << i, 1 << i)} for i, name in enumerate(names)}
    values |= {"0": set(), "1": {ALWAYS}}
    stack: list[set[Cube]] = []
    for token in postfix:
        if token == "~":
            stack[-1] = _complement(stack[-1])
        elif token in _PRECEDENCE:
            right, left = stack.pop(), stack.pop()
            both = set() if token == "^" else _multiply(left, right)
            stack.append(both if token == "&" else left ^ right ^ both)
        else:
            stack.append(values[token])
    return stack[0]


def _complement(cubes: set[Cube]) -> set[Cube]:
    if len(cubes) == 1:
        ((care, ones),) = cubes
        if care.bit_count() == 1:
            return {(care, ones ^ care)}
    return cubes ^ {ALWAYS}


def _multiply(left: set[Cube], right: set[Cube]) -> set[Cube]:
    advice = "give a wide sum of products to BooleanFunction.from_cubes"
    check_limit("cubes in an expanded expression", len(left) * len(right), MAX_CUBES, advice)
    result: set[Cube] = set()
    for first in left:
        for second in right:
            if cube := product(first, second):
                result ^= {cube}
    return result
