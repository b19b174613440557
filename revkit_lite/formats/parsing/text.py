"""The one way in for text: decoding, line endings, comments, and the place of an error."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager

from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_FILE_BYTES, MAX_GATES, check_limit

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_MAX_ROW_LENGTH = 1 << 24  # characters, which hold the widest gate many times over
_MAX_DIGITS = 18  # a longer count is past every limit, and slow to convert
_SHOWN_LENGTH = 80  # characters, so that an error fits a line or two
_INVISIBLE = "\ufeff\u200b"  # byte-order marks and zero-width spaces, which pasting leaves behind


def decode(data: bytes | bytearray) -> str:
    """Decode a file. Bytes that are not UTF-8 survive, and matter only outside comments."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if encoding is None and head.count(0) * 8 > len(head):
        # Keywords are ASCII, so unmarked UTF-16 has a zero in every other byte.
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError as error:
        raise RevkitError(
            f"the text looks like {encoding}, but byte {error.start} is not: {error.reason}"
        ) from None


def shown(text: str) -> str:
    """Quote a piece of the input for an error message, on one line and cut if long."""
    cut = " ".join(text[:_SHOWN_LENGTH].split()) + ("..." if len(text) > _SHOWN_LENGTH else "")
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in cut) + '"'


def read_count(what: str, word: str, limit: int) -> int:
    """Read a whole number, and refuse one past `limit` before anything is built from it."""
    if not (word.isascii() and word.isdigit()):
        raise RevkitError(f"{what} needs a whole number, not {shown(word)}")
    digits = word.lstrip("0") or "0"
    count = int(digits) if len(digits) <= _MAX_DIGITS else 10**30
    check_limit(what, count, limit)
    return count


def check_rows(text: str) -> None:
    """Refuse a text by its rows, which shows too many gates before any is read."""
    check_limit("rows in a file, and so gates", text.count("\n"), MAX_GATES)


class Source:
    """A text being read, and the line that the reader has reached.

    The `clean` lines of its circuit are known to start as 0.
    """

    def __init__(self, text: str, name: str, clean: frozenset[int] = frozenset()) -> None:
        self.name, self.clean = name, clean
        self.line = 0
        self.added_lines = 0  # that the reader has put after those of the text
        with self.located():
            check_limit("characters in a file", len(text), MAX_FILE_BYTES)
            for ending in ("\r\r\n", "\r\n", "\r"):
                text = text.replace(ending, "\n")
            for character in _INVISIBLE:
                text = text.replace(character, "")
            check_rows(text)
        self.text = text.rstrip("\x1a")  # the end-of-file mark of DOS editors

    @contextmanager
    def located(self) -> Iterator[None]:
        """Put the file's name and the current line in front of any error."""
        try:
            yield
        except RevkitError as error:
            place = f"{self.name}, line {self.line}" if self.line else self.name
            raise type(error)(f"{place}: {error}") from None

    def rows(self, comment_starts: tuple[str, ...] = ()) -> Iterator[str]:
        """Yield each row that is not blank once its `#` comment is removed, nor all comment."""
        for number, match in enumerate(re.finditer(r"[^\n]*\n?", self.text), 1):
            row = match.group().partition("#")[0].strip()
            if row and not row.startswith(comment_starts):
                self.line = number
                yield checked_code(row)


def rows_before(marker: str, rows: Iterator[str], is_last: bool = False) -> Iterator[str]:
    """Yield the rows up to a marker, in any case of letters. If it `is_last`, none may follow."""
    for row in rows:
        if row.lower() == marker.lower():
            break
        yield row
    else:
        raise RevkitError(
            f"the file ends with no {marker}{'; it may be cut short' if is_last else ''}"
        )
    for row in rows if is_last else ():
        raise RevkitError(f"{shown(row)} stands after {marker}")


def checked_code(text: str) -> str:
    """Return text that is outside comments, unless its encoding is in doubt or it is too long."""
    if len(text) > _MAX_ROW_LENGTH:
        check_limit("characters in one row", len(text), _MAX_ROW_LENGTH)
    if "\0" in text:
        raise RevkitError("a zero byte; this is not a text file")
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise RevkitError(
            f"{shown(text)} is not UTF-8, and its code page cannot be told; save the file as UTF-8"
        )
    return text
