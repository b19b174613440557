"""Split a row of kickmix into its name, its targets, its condition and its text."""

import re
from typing import NamedTuple

from revkit_lite.formats.parsing.text import read_count, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES

_ESCAPES = {"\\": "B", '"': "Q", "#": "P", "\n": "n", "\r": "r"}
_ESCAPED = {letter: character for character, letter in _ESCAPES.items()}
_MOST = {"q": MAX_LINES - 1, "b": MAX_GATES, "r": MAX_LINES}
_NOUNS = {"q": "a qubit", "b": "a bit", "r": "a register"}
# The kinds of the targets that each instruction may have.
_TARGETS = {
    **dict.fromkeys(["NEG", "PUSH_CONDITION", "POP_CONDITION", "INFO_TAG"], ("",)),
    **dict.fromkeys(["X", "Z", "R"], ("q",)),
    **dict.fromkeys(["CX", "CZ", "SWAP"], ("qq",)),
    **dict.fromkeys(["CCX", "CCZ", "CSWAP"], ("qqq",)),
    **dict.fromkeys(["BIT_INVERT", "BIT_STORE0", "BIT_STORE1"], ("b",)),
    "HMR": ("qb",),
    "REGISTER": ("r",),
    "APPEND_TO_REGISTER": ("qr", "br"),
}
_UNCONDITIONAL = ("POP_CONDITION", "REGISTER", "APPEND_TO_REGISTER", "INFO_TAG")


class Instruction(NamedTuple):
    """`kinds` has a q, b or r for each of the `targets`. The `condition` is a bit."""

    name: str
    kinds: str
    targets: tuple[int, ...]
    condition: int | None = None
    text: str | None = None


def quoted(text: str) -> str:
    """Return text in quotes. Only comments may hold other than ASCII.

    >>> print(quoted("#1"))
    "\\P1"
    """
    plain = text.encode("ascii", "backslashreplace").decode()
    return '"' + "".join(f"\\{_ESCAPES[x]}" if x in _ESCAPES else x for x in plain) + '"'


def instruction_in(row: str) -> Instruction:
    """Read a row that has no comment.

    >>> instruction_in("CZ q5 q15 if b0")
    Instruction(name='CZ', kinds='qq', targets=(5, 15), condition=0, text=None)
    """
    code, quote, rest = row.partition('"')
    spelt, *words = code.lower().split() or [quote]
    name = spelt.upper()
    if name == "DEBUG_PRINT":
        return Instruction(name, "", ())
    if name == "Z_POW":
        raise RevkitError("Z_POW is a rotation, and so no reversible logic")
    if name not in _TARGETS:
        raise RevkitError(f"{shown(row)} is no instruction of kickmix's text form")
    condition = None
    if words[-2:-1] == ["if"] and name not in _UNCONDITIONAL:
        *words, _, bit = words
        condition = _number(bit, "b")
    elif name == "PUSH_CONDITION":
        raise RevkitError("PUSH_CONDITION needs a condition, as in: PUSH_CONDITION if b0")
    if (kinds := "".join(word[0] for word in words)) not in _TARGETS[name]:
        wanted = ", ".join(_NOUNS[kind] for kind in _TARGETS[name][0]) or "no target"
        raise RevkitError(f"{name} takes {wanted}, but the row is {shown(row)}")
    targets = tuple(map(_number, words, kinds))
    if kinds.startswith("qq") and len(set(targets)) < len(targets):
        raise RevkitError(f"{shown(row)} uses a qubit twice")
    if quote and name not in ("REGISTER", "INFO_TAG"):
        raise RevkitError(f"{name} takes no quoted text")
    return Instruction(name, kinds, targets, condition, _unquoted(rest) if quote else None)


def _number(word: str, kind: str) -> int:
    if word[0] != kind:
        raise RevkitError(f"{shown(word)} is not {_NOUNS[kind]}, such as {kind}0")
    return read_count(f"the number of {_NOUNS[kind]}", word[1:], _MOST[kind])


def _unquoted(rest: str) -> str:
    text, quote, after = rest.partition('"')
    if not quote or after:
        raise RevkitError(r"quoted text must end its row, and a # in it is written \P")
    if re.search(r"\\(?![BQPnr])", text):
        raise RevkitError(r"in quoted text, a backslash must start \B, \Q, \P, \n or \r")
    return re.sub(r"\\(.)", lambda match: _ESCAPED[match[1]], text)
