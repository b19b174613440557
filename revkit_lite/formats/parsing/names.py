"""Line names: reading them as operands, and making them safe to write."""

import re
from collections.abc import Callable, Iterable, Sequence

from revkit_lite.formats.parsing.text import shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.limits import MAX_LINES, check_limit

# What some format would take for a separator, a comment, a quote, a negation or a directive.
_UNSAFE = r"""[\s#,"]|^[-.]|'$"""


def printable(text: str) -> str:
    """Return `text` with `_` for each character that a file could not show."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "_" for c in text)


def safe_word(name: str) -> str:
    """Return `name` as one word that every format reads back unchanged."""
    return re.sub(_UNSAFE, "_", printable(name)) or "_"


def safe_names(names: Sequence[str], safe: Callable[[str], str] = safe_word) -> list[str]:
    """Return distinct safe words for `names`, changing only those that need it."""
    words = [safe(name) for name in names]
    reserved = {word for word, name in zip(words, names, strict=True) if word == name}
    taken: set[str] = set()
    for position, name in enumerate(names):
        while words[position] in taken or (words[position] != name and words[position] in reserved):
            words[position] += f"_{position}"
        taken.add(words[position])
    return words


def quoted_label(label: str) -> str:
    """Return a label as RevLib writes it: bare, or in quotes if it is not one word."""
    label = re.sub('[#"]', "_", printable(label))
    return label if label.split() == [label] else f'"{label}"'


def split_labels(text: str) -> list[str]:
    """Split a row of labels, some of which may be quoted."""
    if text.count('"') % 2:
        raise RevkitError("a quoted label is not closed")
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s"]+)', text)]


class Lines:
    """The lines that a directive declares. A negative control is written `-a` or `a'`."""

    def __init__(self, names: Sequence[str], directive: str, negation: str) -> None:
        check_limit("lines", len(names), MAX_LINES)
        self.names = tuple(names)
        self._directive = directive
        self._signed: dict[str, int] = {}
        for line, name in enumerate(names):
            if self._signed.setdefault(name, line) != line:
                raise RevkitError(f"{directive} declares {shown(name)} twice")
        for line, name in enumerate(names):
            negated = negation.format(name)
            if self._signed.setdefault(negated, ~line) != ~line:
                raise RevkitError(
                    f"{directive} declares {shown(negated)}, which also means a negative control "
                    f"on {shown(name)}; rename one of them"
                )

    def operands(self, words: Iterable[str], user: str, targets: int | None = None) -> list[int]:
        """Look up distinct lines. All but the last `targets` may be negated; by default none."""
        try:
            signed = [self._signed[word] for word in words]
        except KeyError as missing:
            raise RevkitError(
                f"{_named(user)} uses line {shown(missing.args[0])}, which {self._directive} "
                f"does not declare ({shown(' '.join(self.names[:50]))[1:-1]})"
            ) from None
        seen: set[int] = set()
        for position, operand in enumerate(signed):
            line = line_of(operand)
            if line in seen:
                raise RevkitError(f"{_named(user)} uses line {shown(self.names[line])} twice")
            if operand < 0 and (targets is None or position >= len(signed) - targets):
                raise RevkitError(
                    f"{_named(user)} negates {shown(self.names[line])}, which is not a control"
                )
            seen.add(line)
        return signed


def _named(user: str) -> str:
    return shown(user) if user.startswith(".") else f"gate {shown(user)}"
