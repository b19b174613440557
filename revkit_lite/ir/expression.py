"""A parser for Boolean expressions such as "a & b ^ ~c". Nothing is evaluated as code."""

import re
import reprlib
from collections.abc import Iterable, Sequence

from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.graph import FALSE, TRUE, Graph, GraphBuilder

_TOKEN = r"[^\W\d]\w*(?:\[\d+\])?|\w+|[=!]=|\S"
# As in Python. A word is an operator only where no name could stand; in postfix it has a mark.
_PRECEDENCE = {":or": 1, ":and": 2, ":not": 3, "==": 4, "!=": 4, "|": 5, "^": 6, "&": 7, "~": 8}
_CHAINED = {"==": ":==", "!=": ":!="}  # a == b == c is (a == b) and (b == c)
_PRECEDENCE |= {chained: _PRECEDENCE[plain] for plain, chained in _CHAINED.items()}
_BINARY = {"or": ":or", "and": ":and", **{s: s for s in ("==", "!=", "|", "^", "&", ")")}}
_SYMBOLS = {*_PRECEDENCE, "0", "1"}
_SHORT = reprlib.Repr()
_SHORT.maxstring = 200  # characters of an expression in an error


def parse(text: str) -> list[str]:
    """Return the expression in postfix order."""
    postfix: list[str] = []
    pending: list[str] = []
    wants_operand, matches = True, list(re.finditer(_TOKEN, text))
    for match, after in zip(matches, [*(m.group() for m in matches[1:]), ")"], strict=False):
        token, problem = match.group(), ""
        if wants_operand and (token in ("~", "(") or (token == "not" and after not in _BINARY)):
            pending.append(":not" if token == "not" else token)
        elif wants_operand and (token in ("0", "1") or token[0].isidentifier()):
            postfix.append(token)
            wants_operand = False
        elif not wants_operand and token in _BINARY:
            symbol = _BINARY[token]
            while pending and _PRECEDENCE.get(pending[-1], 0) >= _PRECEDENCE.get(symbol, 1):
                postfix.append(pending.pop())
                if token in _CHAINED and postfix[-1].endswith("="):
                    symbol = _CHAINED[token]
            if token != ")":
                pending.append(symbol)
                wants_operand = True
            elif pending:
                pending.pop()
            else:
                problem = '")" closes nothing'
        else:
            wanted = "a name, 0, 1, ~ or (" if wants_operand else "&, ^, | or another operator"
            problem = f"{token!r} is not {wanted}"
        if problem:
            raise RevkitError(f"{_SHORT.repr(text)}, column {match.start() + 1}: {problem}")
    if wants_operand or "(" in pending:
        due = "an operand" if wants_operand else ")"
        raise RevkitError(f"{_SHORT.repr(text)} ends where {due} is due")
    return postfix + pending[::-1]


def names_in(expressions: Iterable[Sequence[str]]) -> list[str]:
    """Return the variables of parsed expressions, in order of first appearance."""
    tokens = dict.fromkeys(token for postfix in expressions for token in postfix)
    return [token for token in tokens if token not in _SYMBOLS]


def as_graph(expressions: Iterable[Sequence[str]], names: Sequence[str]) -> Graph:
    """Return parsed expressions as the outputs of one graph."""
    builder = GraphBuilder(len(names))
    values = dict(zip(names, builder.inputs, strict=True)) | {"0": FALSE, "1": TRUE}
    joins = {"&": builder.and_, ":and": builder.and_, "|": builder.or_, ":or": builder.or_}
    outputs = []
    for postfix in expressions:
        stack: list[tuple[int, int]] = []  # a value, and the operand that a chain goes on from
        for token in postfix:
            if token in ("~", ":not"):
                stack.append((stack.pop()[0] ^ 1, FALSE))
            elif token not in _PRECEDENCE:
                stack.append((values[token], FALSE))
            else:
                (right, _), (left, middle) = stack.pop(), stack.pop()
                equal = token.endswith("==")
                if token in _CHAINED.values():
                    stack.append((builder.and_(left, builder.xor(middle, right) ^ equal), right))
                else:
                    stack.append((joins.get(token, builder.xor)(left, right) ^ equal, right))
        outputs.append(stack.pop()[0])
    return builder.graph(outputs)
