"""Bounded reads, and writes that either happen whole or not at all."""

import os
import stat
from contextlib import suppress

from revkit_lite.formats.text import decode
from revkit_lite.ir.errors import FileError, MissingFileError, RevkitError
from revkit_lite.ir.limits import MAX_FILE_BYTES, check_limit

StrPath = str | os.PathLike[str]

_CHUNK_BYTES = 1 << 20


def path_text(path: StrPath) -> str:
    """Return a path as a string."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise RevkitError(f"a path must be a str or an os.PathLike, not {type(path).__name__}")
    return os.fsdecode(path)


def _file_error(path: str, action: str, error: OSError) -> FileError:
    kind = MissingFileError if isinstance(error, FileNotFoundError) else FileError
    return kind(f"{path}: cannot {action}: {error.strerror or error}")


def read_text(path: str) -> str:
    """Return a file's text, refusing an oversized one before reading it."""
    data = bytearray()
    try:
        with open(path, "rb") as file:
            check_limit("bytes in a file", os.fstat(file.fileno()).st_size, MAX_FILE_BYTES)
            while chunk := file.read(_CHUNK_BYTES):  # a pipe states no size
                data += chunk
                check_limit("bytes in a file", len(data), MAX_FILE_BYTES)
        return decode(data)
    except OSError as error:
        raise _file_error(path, "read", error) from None
    except RevkitError as error:
        raise type(error)(f"{path}: {error}") from None


def write_text(path: str, text: str) -> None:
    """Write beside the file, then rename, so that a failure leaves the old file as it was."""
    data = text.encode()
    check_limit(f"{path}: bytes in a file", len(data), MAX_FILE_BYTES)
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is None or stat.S_ISREG(mode):
            _replace(os.path.realpath(path), data, mode)
        else:  # a device or a pipe must not be replaced
            with open(path, "wb") as file:
                file.write(data)
    except OSError as error:
        raise _file_error(path, "write", error) from None


def _replace(path: str, data: bytes, mode: int | None) -> None:
    if mode is not None:
        os.close(os.open(path, os.O_WRONLY))  # renaming would get round a read-only file
    draft = os.path.join(os.path.dirname(path), f".revkit-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            os.chmod(draft, stat.S_IMODE(mode))
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
