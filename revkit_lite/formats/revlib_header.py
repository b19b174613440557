"""The header that RevLib's `.real` and `.spec` files share."""

from collections.abc import Sequence

from revkit_lite.formats.parsing.names import Lines, split_labels
from revkit_lite.formats.parsing.text import Source, read_count, shown
from revkit_lite.ir.circuit import BUS_KINDS, Bus
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES

_SINGLE = (".version", ".numvars", ".variables", ".inputs", ".outputs", ".constants", ".garbage")
_MAX_INITIAL = 10**18 - 1  # the greatest count that is read


class Header:
    """Directives in any order, checked against each other once all have been seen."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._rows: dict[str, tuple[int, str]] = {}
        self._buses: list[tuple[int, str, list[str]]] = []

    def take(self, row: str) -> None:
        """Record one row that stands before `.begin`."""
        word, *rest = row.split(None, 1)
        directive, text = word.lower(), "".join(rest)
        if directive.startswith(".") and directive[1:] in BUS_KINDS:
            self._buses.append((self._source.line, directive, text.split()))
        elif directive not in _SINGLE:
            kind = "unknown directive" if word.startswith(".") else "no .begin before"
            raise RevkitError(f"{kind} {shown(row)}")
        elif directive in self._rows:
            raise RevkitError(f"{directive} was already given on line {self._rows[directive][0]}")
        else:
            self._rows[directive] = self._source.line, text
            if directive == ".numvars":
                read_count("lines in .numvars", text, MAX_LINES)

    def _text(self, directive: str) -> str | None:
        """Return a directive's text, and point errors at its line."""
        if directive not in self._rows:
            return None
        self._source.line, text = self._rows[directive]
        return text

    def lines(self) -> Lines:
        """Return the declared lines."""
        names = self._text(".variables")
        if names is None:
            raise RevkitError("no .variables before .begin")
        lines = Lines(names.split(), ".variables", "-{}")
        stated = self._text(".numvars")
        if stated is not None:
            count = read_count(".numvars", stated, MAX_LINES)
            _check_length(".numvars", count, len(lines.names))
        return lines

    def labels(self, directive: str, count: int | None) -> list[str] | None:
        """Return the labels of `.inputs` or `.outputs`, of which there must be `count`."""
        text = self._text(directive)
        if text is None:
            return None
        labels = split_labels(text)
        if count is not None:
            _check_length(directive, len(labels), count)
        return labels

    def marks(self, directive: str, count: int, allowed: str) -> str:
        """Return the characters of `.constants` or `.garbage`."""
        text = self._text(directive)
        marks = "-" * count if text is None else "".join(text.split())
        if stray := marks.strip(allowed):
            raise RevkitError(f"{directive} has {shown(stray[0])}, which is not one of {allowed}")
        _check_length(directive, len(marks), count)
        return marks

    def buses(self, lines: Lines) -> list[Bus]:
        """Return the buses and states."""
        buses = []
        for line, directive, words in self._buses:
            self._source.line = line
            buses.append(_bus(directive, words, lines))
        return buses


def _bus(directive: str, words: Sequence[str], lines: Lines) -> Bus:
    initial = None
    if directive == ".state" and len(words) > 2 and words[-1] not in lines.names:
        initial = read_count("the initial value of .state", words[-1], _MAX_INITIAL)
        words = words[:-1]
    if len(words) < 2:
        raise RevkitError(f"{directive} needs a name and at least one line")
    return directive[1:], words[0], tuple(lines.operands(words[1:], directive)), initial


def _check_length(directive: str, found: int, count: int) -> None:
    if found != count:
        raise RevkitError(f"{directive} is for {found} lines, but .variables declares {count}")
