"""A comment that carries what a format has no words for, so that a file reads back whole.

    # revkit_lite 1 <checksum> {"names": ["a b", "c"]}

The checksum covers the header as the format itself states it. If someone edits that header, the
note no longer describes it, and the header wins.
"""

import json
import re
import warnings
import zlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeVar

import attrs

from revkit_lite.formats.parsing.text import Source
from revkit_lite.ir.circuit import HEADER_FIELDS, Circuit, as_labels
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction

_VERSION = "1"
_NOTE = r"(?m)^[ \t]*(?:#|//)[ \t]*revkit_lite[ \t]+(\d+)[ \t]+([0-9a-f]{8})[ \t]+(\{.*)$"

Item = TypeVar("Item", Circuit, BooleanFunction)


def _fields(item: Circuit | BooleanFunction) -> Sequence[str]:
    return HEADER_FIELDS if isinstance(item, Circuit) else ("input_names", "output_names")


def _parted(item: Circuit | BooleanFunction, field: str, added: int) -> tuple[list[Any], list[Any]]:
    """Return a field's values for the text's own lines, and for so many that were added."""
    values = list(getattr(item, field))
    stop = len(values) - (0 if field == "buses" else added)
    return values[:stop], values[stop:]


def _checksum(item: Circuit | BooleanFunction, added: int = 0) -> str:
    header = json.dumps([_parted(item, field, added)[0] for field in _fields(item)])
    return f"{zlib.crc32(header.encode()):08x}"


def note_for(wanted: Item, stated: Item, comment: str) -> str:
    """Return the row that turns `stated` back into `wanted`, or nothing if they agree."""
    lost = {
        f: getattr(wanted, f) for f in _fields(wanted) if getattr(wanted, f) != getattr(stated, f)
    }
    if not lost:
        return ""
    return f"{comment} revkit_lite {_VERSION} {_checksum(stated)} {json.dumps(lost)}\n"


def _note_in(text: str) -> re.Match[str] | None:
    return re.search(_NOTE, text) if "revkit_lite" in text else None


def noted_zeros(source: Source) -> frozenset[int]:
    """Return the lines that a note marks as the constant 0. A reader of quantum gates needs them.

    Whether the note is sound, and still holds, shows only once the header has been read.
    """
    with suppress(ValueError, TypeError, LookupError, RecursionError):
        if match := _note_in(source.text):
            constants = json.loads(match[3])["constants"]
            return frozenset(line for line, value in enumerate(constants) if value == 0)
    return frozenset()


def is_outdated(stated: Item, source: Source) -> bool:
    """Tell whether there is a note, and the header has changed since it was written."""
    match = _note_in(source.text)
    return match is not None and match[2] != _checksum(stated, source.added_lines)


def apply_note(stated: Item, source: Source) -> Item:
    """Return what was read, with the fields that its note restores."""
    if (match := _note_in(source.text)) is None:
        return stated
    source.line = source.text.count("\n", 0, match.start()) + 1
    version, _, body = match.groups()
    if version != _VERSION:
        raise RevkitError("a later revkit_lite wrote this note; upgrade, or delete the row")
    if is_outdated(stated, source):
        warnings.warn(
            f"{source.name}, line {source.line}: the header changed after this note of names and "
            "marks was written, so the note is ignored",
            stacklevel=2,
        )
        return stated
    try:
        fields = {field: list(values) for field, values in json.loads(body).items()}
    except (ValueError, TypeError, RecursionError):
        raise RevkitError("the revkit_lite note is damaged; delete the row") from None
    if unknown := fields.keys() - set(_fields(stated)):
        raise RevkitError(f"the revkit_lite note has an unknown field, {min(unknown)!r}")
    if isinstance(stated, Circuit):
        for field, values in fields.items():
            values += _parted(stated, field, source.added_lines)[1]
        return attrs.evolve(stated, **fields)  # type: ignore[arg-type]
    names = {f: as_labels(f, values, len(getattr(stated, f))) for f, values in fields.items()}
    return attrs.evolve(stated, **names)  # type: ignore[arg-type]
