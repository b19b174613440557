"""Split OpenQASM into statements, and a gate statement into its parts."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from revkit_lite.formats.parsing.text import Source, checked_code, read_count, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES, check_limit

# Beyond ASCII a name may hold anything but spaces: `\w` lacks the vowel marks of many scripts.
NAME = r"(?![0-9])(?:\w|[^\x00-\x7f\s])++"
_COMMENT = r"(?s)//[^\n]*|/\*.*?(?:\*/|\Z)"
_MODIFIER = r"(?i)\s*+(ctrl|negctrl|inv|pow)\s*+(?:\(\s*+(-?)\s*+(\d++)(?:\.(5?)0*+)?\s*+\))?\s*+"
_PRAGMA = r"(?m)^([ \t]*+)#?(pragma\b[^\n;]*+);?"


class Application(NamedTuple):
    """A gate statement. `controls` holds the polarity of each operand that modifiers claim.

    If it `is_root`, the power is one of the gate's square root.
    """

    name: str
    parameters: tuple[str, ...]
    operands: tuple[str, ...]
    controls: tuple[bool, ...]
    power: int
    is_root: bool


def _blank(comment: re.Match[str]) -> str:
    text = comment.group()
    # An unclosed comment keeps its opening, so that the statement it starts is refused.
    unclosed = text.startswith("/*") and not text[2:].endswith("*/")
    return ("/*" if unclosed else "") + " " + "\n" * text.count("\n")


def statements(source: Source) -> Iterator[tuple[str, str]]:
    """Yield each statement's text, and the `;`, `{` or `}` that ends it."""
    code = re.sub(_COMMENT, _blank, source.text)
    if "pragma" in code:  # which ends with its row
        code = re.sub(_PRAGMA, r"\1\2;", code)
    check_limit("statements, and so gates", code.count(";"), MAX_GATES)
    line = 1
    for match in re.finditer(r"(\s*+)([^;{}]*+)([;{}]?)", code):
        space, text, end = match.groups()
        line += space.count("\n")
        if text or end:
            source.line = line
            text = checked_code(text)
            if not end or (text and end == "}"):
                raise RevkitError(f'{shown(text)} is not ended by ";"')
            line += text.count("\n")
            yield text.rstrip(), end


def split_list(text: str) -> tuple[str, ...]:
    """Split at commas."""
    return tuple(part.strip() for part in text.split(",")) if text.strip() else ()


def parse_application(text: str) -> Application:
    """Read `modifiers name(parameters) operands`."""
    *modifiers, call = text.split("@")
    controls: list[bool] = []
    power, is_root = 1, False
    for modifier in modifiers:
        match = re.fullmatch(_MODIFIER, modifier)
        word = match[1].lower() if match else ""
        is_fraction = bool(match and match[4])
        # A root is taken of the gate itself, so no other power may stand inside it.
        if (
            not match
            or (not match[3] if word == "pow" else match[2] or is_fraction)
            or (is_root and word in ("inv", "pow"))
        ):
            raise RevkitError(
                f"modifier {shown(modifier)} is not ctrl, negctrl, inv or a whole or half pow"
            )
        count = read_count(f"the argument of {word}", match[3] or "1", MAX_LINES)
        if is_fraction:
            count, is_root = 2 * count + 1, True
        if word in ("inv", "pow"):
            power *= -1 if word == "inv" else -count if match[2] else count
            check_limit("the power of a gate", abs(power), MAX_LINES)
        else:
            controls += [word == "ctrl"] * count
            check_limit("controls", len(controls), MAX_LINES)
    match = re.match(rf"\s*+({NAME})\s*+", call)
    if match is None:
        raise RevkitError(f"{shown(text)} is not a statement of the reversible subset")
    parameters, operands = "", call[match.end() :]
    if operands.startswith("("):
        parameters, closed, operands = operands[1:].rpartition(")")
        if not closed:
            raise RevkitError(f'{shown(text)} lacks a ")"')
    return Application(
        match[1], split_list(parameters), split_list(operands), tuple(controls), power, is_root
    )
