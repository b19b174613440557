"""What foreign code is known to change, which decides whether it may run under a traced condition.

*Pure* code changes nothing. *Contained* code changes only the objects that it is given.
"""

import builtins
import enum
import io
import operator
import os
import pathlib
import re
import struct
import sys
import sysconfig
import time
from array import array
from collections import Counter, OrderedDict, defaultdict, deque
from functools import lru_cache
from types import CodeType, MappingProxyType, ModuleType, UnionType
from typing import Any

import numpy as np

_MODULES = frozenset(
    "math cmath operator _operator itertools fractions decimal numbers struct _struct "
    "re binascii zlib base64 string unicodedata datetime numpy sympy mpmath gmpy2".split()
)
# Parts of those that draw random numbers, use files, or keep settings.
_STATEFUL = "random npyio _config arrayprint printing plotting memmap testing".split()
# How the names start of their functions that do so, change an argument, or call one.
_MUTATING = tuple(
    "set del __set __del resize tofile dump save load rand seed purge pack_into call".split()
)
_FUNCTIONS = frozenset(
    getattr(builtins, name)
    for name in "abs all any ascii bin bool bytearray bytes chr complex dict divmod float format "
    "frozenset hash hex int issubclass iter len list max min oct ord pow range repr reversed round "
    "set slice sorted str sum tuple".split()
) | {Counter, OrderedDict, deque, array}
VIEWS = {
    type(getattr(kind(), name)())
    for kind in (dict, OrderedDict)
    for name in ("keys", "values", "items")
}
_ATOMS = {
    int,
    bool,
    float,
    complex,
    str,
    bytes,
    range,
    slice,
    type(None),
    type(...),
    bytearray,
    array,
    UnionType,
}
_COLLECTIONS = {tuple, list, set, frozenset, deque, *VIEWS}
MAPPINGS = (dict, OrderedDict, Counter, defaultdict, MappingProxyType)
_IMMUTABLE = {*_ATOMS, tuple, frozenset, MappingProxyType, *VIEWS} - {bytearray, array}
_READERS = frozenset(
    "index count copy get items keys values union intersection difference symmetric_difference "
    "issubset issuperset isdisjoint most_common total hex tolist tobytes fromkeys fromhex __len__ "
    "__contains__ __getitem__".split()
)
# These contain their effects, as do the pure ones. A leading underscore is left out.
_CONTAINED_MODULES = frozenset(
    "array ast bisect blake2 bz2 calendar codecs collections colorsys csv difflib fnmatch graphlib "
    "gzip hashlib heapq hmac html ipaddress json lzma marshal md5 ntpath posixpath queue "
    "random sha1 sha2 sha256 sha3 sha512 shlex statistics textwrap tomllib uuid".split()
)
# How the names start of what, in those, uses a file or changes a setting of the process.
_ESCAPING = tuple(
    "tofile save register unregister purge prcal prmonth field_size localcontext "
    "GzipFile BZ2File LZMAFile LocaleT LocaleH DataSource memmap".split()
)
_SETTINGS = ("set", "seed", "rand")  # as a module's functions, not as methods
_CONTAINED_CLASSES = (list, dict, set, bytearray, memoryview, io.StringIO, io.BytesIO)
_CONTAINED = frozenset(
    [
        *(*_CONTAINED_CLASSES, *io.StringIO.__mro__, *io.BytesIO.__mro__),
        *(pathlib.PurePath, pathlib.PurePosixPath, pathlib.PureWindowsPath),
        *(compile, print, type, str.maketrans, bytes.maketrans, os.fspath, os.getenv, sys.intern),
        *(sys.getsizeof, time.gmtime, time.strftime, time.strptime),
    ]
)
_INDEX_TRICKS = (np.r_, np.c_, np.s_, np.mgrid, np.ogrid)
_LIBRARIES = ("<frozen ", *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))


def is_library(code: CodeType) -> bool:
    """Tell whether code belongs to Python or to an installed package."""
    return code.co_filename.startswith(_LIBRARIES) or "site-packages" in code.co_filename


@lru_cache(maxsize=1024)
def is_pure_module(name: str | None) -> bool:
    """Tell whether a module only computes."""
    name = name or ""
    return name.partition(".")[0] in _MODULES and not any(word in name for word in _STATEFUL)


def is_pure_class(kind: type) -> bool:
    """Tell whether a class's operators and attributes only compute."""
    if kind in _ATOMS or kind in _COLLECTIONS or kind in MAPPINGS:
        return True
    return is_pure_module(kind.__module__) or issubclass(kind, enum.Enum | enum.EnumMeta)


def is_pure(function: Any) -> bool:
    """Tell whether a function only computes, given inert arguments and read-only arrays."""
    name = getattr(function, "__name__", "")
    if isinstance(function, np.ufunc | operator.itemgetter):
        return True
    if not name or name == "at":  # `ufunc.at` writes even to a read-only array
        return False
    if isinstance(function, type):
        return function in _FUNCTIONS or (function is not defaultdict and is_pure_class(function))
    owner = getattr(function, "__objclass__", None) or getattr(function, "__self__", None)
    if isinstance(owner, type):  # of a method
        if owner in _IMMUTABLE or (is_pure_class(owner) and name in _READERS):
            return True
        return is_pure_module(owner.__module__) and not name.startswith(_MUTATING)
    module = getattr(function, "__module__", None)
    if module == "builtins":
        return function in _FUNCTIONS
    if module == "collections":
        return name in _READERS
    changes = name.startswith(_MUTATING) or (module == "_operator" and _is_in_place(name))
    return is_pure_module(module) and not changes


def _is_in_place(name: str) -> bool:
    return name.startswith("i") and not name.startswith(("is_", "in"))


def _is_contained_module(name: str | None) -> bool:
    package = (name or "").partition(".")[0].lstrip("_")
    is_special = name == "urllib.parse" or (name or "").startswith("numpy.random")
    return is_special or is_pure_module(name) or package in _CONTAINED_MODULES


def is_contained(function: Any) -> bool:
    """Tell whether a function changes at most its arguments, and the object that it is bound to.

    >>> import random
    >>> is_contained(random.Random.seed), is_contained(np.random.seed), is_contained(open)
    (True, False, False)
    """
    name = getattr(function, "__name__", "")
    if is_pure(function) or any(function is each for each in _CONTAINED):
        return True
    if not name:  # an object that can be called
        return _is_contained_module(type(function).__module__)
    if name == "open" or name.startswith(_ESCAPING) or function is np.ndarray.dump:
        return False
    owner = getattr(function, "__objclass__", None) or getattr(function, "__self__", None)
    if isinstance(owner, type):
        return owner in _CONTAINED or _is_contained_module(owner.__module__)
    module = getattr(function, "__module__", None)
    if module in ("posix", "nt"):  # on which `os.path` is built
        return name.startswith("_path_")
    is_method = "." in getattr(function, "__qualname__", "") or module == "_operator"
    if is_method or isinstance(function, type):
        return _is_contained_module(module)
    is_global = "random" in (module or "") and name != "default_rng"  # it has a hidden generator
    return _is_contained_module(module) and not (is_global or name.startswith(_SETTINGS))


def is_immutable(value: Any) -> bool:
    """Tell whether nothing can be changed through a value, by pure or by contained code."""
    kind: Any = type(value)
    if isinstance(value, tuple | frozenset) and not hasattr(value, "__dict__"):
        return all(map(is_immutable, value))
    if isinstance(value, BaseException):
        return kind.__module__ == "builtins" and is_immutable(value.args)
    if kind in _ATOMS:
        return kind not in (bytearray, array)
    if _has_a_value(kind) or (_hashes_by_value(kind) and is_contained(kind)):
        return kind is not memoryview
    owner = getattr(value, "__self__", None)
    is_unbound = owner is None or isinstance(owner, type | ModuleType) or is_immutable(owner)
    is_function = callable(value) and (hasattr(value, "__name__") or is_pure(value))
    return is_function and is_unbound and is_contained(value)


def is_inert(value: Any) -> bool:
    """Tell whether a pure function can reach no other code, and no iterator, through a value."""
    kind = type(value)
    if kind in _ATOMS or value is object or any(value is each for each in _INDEX_TRICKS):
        return True
    if kind in MAPPINGS:
        return is_inert(value.keys()) and is_inert(value.values())
    if kind in _COLLECTIONS or (isinstance(value, tuple) and hasattr(kind, "_fields")):
        return set(map(type, value)) <= _ATOMS or all(map(is_inert, value))
    if kind is np.ndarray:
        return not value.dtype.hasobject or is_inert(value.tolist())
    if callable(value) and not _has_a_value(kind):
        return is_pure(value)
    return is_pure_class(kind) and (_has_a_value(kind) or kind in (re.Match, struct.Struct))


def _has_a_value(kind: Any) -> bool:
    return is_pure_class(kind) and _hashes_by_value(kind)


def _hashes_by_value(kind: Any) -> bool:
    """By Python's convention, such an object cannot change."""
    return kind.__hash__ not in (None, object.__hash__)
