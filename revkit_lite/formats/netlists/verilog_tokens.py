"""Verilog's words and numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from revkit_lite.formats.parsing.text import Source, checked_code, read_count, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, check_limit

# Compiler directives that say nothing about the logic, with and without an argument.
_DIRECTIVES = (
    r"`(?:timescale|default_nettype|default_decay_time|default_trireg_strength|line)\b[^\n]*+|"
    r"`(?:resetall|delay_mode_\w++|(?:no)?suppress_faults|"
    r"(?:en|dis)able_portfaults|nounconnected_drive)\b"
)
_SKIPPED = rf"\s++|//[^\n]*+|/\*.*?\*/|\(\*(?!\)).*?\*\)|{_DIRECTIVES}"
NUMBER = r"(?:[0-9][0-9_]*+\s*+)?'[sS]?[bBoOdDhH]\s*+[\w?]++|[0-9][0-9_]*+"
WORD = r"\\\S++|(?:[\w$]|[^\x00-\x7f\s])++"
_TIME = r"[0-9][0-9_]*+(?:\.[0-9_]++(?:[eE][+-]?[0-9]++)?|[eE][+-]?[0-9]++|(?=[munpf]?s\b))\w*+"
_SYMBOL = r"`(?:end)?celldefine\b|~[&|^]|\^~|&&|\|\||[=!]==?|[<>]=|<<<?|>>>?|[+-]:"
_TOKEN = rf"(?s)(?:{_SKIPPED})*+({_TIME}|{NUMBER}|{WORD}|{_SYMBOL}|.|\Z)"
_BITS_PER_DIGIT = {"b": 1, "o": 3, "h": 4}
_UNSIZED_BITS = 32  # the least that the standard allows


class Constant(NamedTuple):
    """A number's bits, the highest first, with x for each that is unknown."""

    bits: str
    signed: bool


def tokens(source: Source) -> Iterator[str]:
    """Yield the tokens, and keep the source's line on the latest."""
    line, position = 1, 0
    for match in re.finditer(_TOKEN, source.text):
        line += source.text.count("\n", position, match.start(1))
        position, source.line = match.start(1), line
        if source.text.startswith("/*", position):
            raise RevkitError("a comment is not closed")
        yield checked_code(match[1])


def constant(number: str) -> Constant:
    """Read a number. One with no size has 32 bits, or as many more as its value needs.

    >>> constant("4'sd9"), len(constant("'h1_0000_0000").bits)
    (Constant(bits='1001', signed=True), 33)
    """
    size, quote, rest = re.sub(r"[\s_]", "", number.lower()).rpartition("'")
    rest = rest if quote else f"sd{rest}"
    signed, rest = rest.startswith("s"), rest.removeprefix("s")
    base, digits = rest[0], re.sub("[z?]", "x", rest[1:])
    try:
        if base == "d":
            text = "x" if digits == "x" else f"0{int(digits):b}"  # the 0 keeps it positive
        else:
            each = _BITS_PER_DIGIT[base]
            text = "".join(
                "x" * each if d == "x" else f"{int(d, 1 << each):0{each}b}" for d in digits
            )
    except ValueError:
        text = ""
    if size:
        width = read_count("bits of a vector", size, MAX_LINES)
    else:
        width = max(len(text if signed else text.lstrip("0")), _UNSIZED_BITS)
        check_limit("bits of a vector", width, MAX_LINES)
    if not text or not width:
        raise RevkitError(f"{shown(number)} is not a number")
    return Constant(text.rjust(width, "x" if text[0] == "x" else "0")[-width:], signed)
