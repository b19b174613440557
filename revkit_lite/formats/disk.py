"""Bounded reads, and writes that either happen whole or not at all."""

import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress

from revkit_lite.ir.errors import FileError, MissingFileError, RevkitError
from revkit_lite.ir.limits import MAX_FILE_BYTES, check_limit

StrPath = str | os.PathLike[str]

_CHUNK_BYTES = 1 << 20  # the most that is read past the limit
_MAX_LINKS = 40  # as in Linux


def path_text(path: StrPath) -> str:
    """Return a path as a string."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise RevkitError(f"a path must be a str or an os.PathLike, not {type(path).__name__}")
    return os.fsdecode(path)


def _file_error(path: str, action: str, error: OSError) -> FileError:
    kind = MissingFileError if isinstance(error, FileNotFoundError) else FileError
    return kind(f"{path}: cannot {action}: {error.strerror or error}")


def read_bytes(path: str) -> bytes:
    """Return a file's contents, refusing an oversized one before reading it."""
    data = bytearray()
    try:
        with open(path, "rb") as file:
            check_limit("bytes in a file", os.fstat(file.fileno()).st_size, MAX_FILE_BYTES)
            while chunk := file.read(_CHUNK_BYTES):  # a pipe states no size
                data += chunk
                check_limit("bytes in a file", len(data), MAX_FILE_BYTES)
        return bytes(data)
    except OSError as error:
        raise _file_error(path, "read", error) from None
    except RevkitError as error:
        raise type(error)(f"{path}: {error}") from None


def stream_named(path: str) -> int | None:
    """Return the descriptor of ours that a path such as /dev/stdout stands for, if any."""
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(path)
        folder = os.path.realpath(folder)
        if name.isdecimal() and re.fullmatch(
            rf"/dev/fd|/proc/{os.getpid()}(/task/\d+)?/fd", folder
        ):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def write_file(path: str, content: str | bytes) -> None:
    """Write no more than can be read back."""
    data = content.encode() if isinstance(content, str) else content
    check_limit(f"{path}: bytes in a file", len(data), MAX_FILE_BYTES)
    write_pieces(path, [data])


def write_pieces(path: str, data: Iterable[bytes]) -> None:
    """Write beside the file, then rename, so that a failure leaves the old file as it was."""
    try:
        old = os.stat(path) if os.path.exists(path) else None
        if (stream := stream_named(path)) is not None:  # it goes on from where it stands
            for printed in filter(None, (sys.stdout, sys.stderr)):
                printed.flush()
            with open(stream, "wb", closefd=False) as file:
                file.writelines(data)
        elif old is None or stat.S_ISREG(old.st_mode):
            _replace(os.path.realpath(path), data, old)
        else:  # a device or a pipe must not be replaced
            with open(path, "wb") as file:
                file.writelines(data)
    except OSError as error:
        raise _file_error(path, "write", error) from None


def _replace(path: str, data: Iterable[bytes], old: os.stat_result | None) -> None:
    if old is not None:
        os.close(os.open(path, os.O_WRONLY))  # renaming would get round a read-only file
    draft = os.path.join(os.path.dirname(path), f".revkit-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.writelines(data)
            file.flush()
            os.fsync(file.fileno())
        if old is not None:
            for owner in (old.st_uid, -1) if hasattr(os, "chown") else ():
                with suppress(OSError):  # who may not give a file away may still set its group
                    os.chown(draft, owner, old.st_gid)
            os.chmod(draft, stat.S_IMODE(old.st_mode))
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
