"""Read, set and delete attributes, by Python's rules for descriptors."""

from collections import deque, namedtuple
from functools import cached_property, partial, partialmethod
from types import (
    ClassMethodDescriptorType,
    FunctionType,
    MemberDescriptorType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

from revkit_lite.tracing.models import numerals, tables
from revkit_lite.tracing.models.arrays import listing
from revkit_lite.tracing.models.objects import (
    METHODS,
    class_attribute,
    exact_type,
    is_inherited,
    is_modelled_class,
    special_method,
    stands_for,
)
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign
from revkit_lite.tracing.objects.records import (
    Array,
    Binding,
    Bound,
    Builtin,
    Function,
    Instance,
    Items,
    Stream,
    Super,
    made,
    type_of,
)
from revkit_lite.tracing.objects.streams import ForeignStream
from revkit_lite.tracing.prelude import subclasses
from revkit_lite.tracing.state.outside import EVERY_NAME
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import MISSING, Integer, Numeral, UntraceableError, integer

_FIELD = type(namedtuple("Sample", "field").field)  # type: ignore[attr-defined]
_NUMERAL_METHODS = ("count", "zfill", "rjust", "replace")


def get_attribute(paths: Paths, owner: Any, name: str) -> Any:
    """Return `owner.name`."""
    if type(owner) is Numeral and name in _NUMERAL_METHODS:
        return Builtin(partial(numerals.method, name, paths, owner))
    if type(owner) is Numeral:
        return paths.cases(owner, lambda text: get_attribute(paths, text, name))
    if type(owner) is Integer and len(owner.kinds) > 1:
        return paths.kinds(owner, lambda case: get_attribute(paths, case, name))
    if type(owner) is Super:
        kind = owner.owner if isinstance(owner.owner, type) else type_of(owner.owner)
        _note_class_counts(paths, kind, name)
        return _bound(paths, class_attribute(kind, name, owner.after), owner.owner, name)
    if isinstance(owner, Stream) and name == "__next__":
        return Bound(next, owner)
    if isinstance(owner, Stream) and name == "send":
        return Builtin(partial(owner.send, paths))
    if isinstance(owner, ForeignStream):
        return owner.attribute(paths, name)
    if isinstance(owner, Raised) and owner.holder is not None and not name.startswith("__"):
        return get_attribute(paths, owner.holder, name)
    if isinstance(owner, Instance) and issubclass(owner.kind, BaseException) and name == "args":
        return paths.heap.read(owner)[name]
    if type(owner) is Function and name in ("__name__", "__qualname__"):
        return owner.code.co_name if name == "__name__" else owner.code.co_qualname
    if type(owner) is Function and not name.startswith("__"):
        return get_attribute(paths, attributes_of(paths, owner), name)
    if isinstance(owner, Instance) and name == "__dict__":
        return _own_dict(paths, owner)
    if isinstance(owner, Stream | Raised):
        raise UntraceableError(
            f"the attribute {name!r} of an iterator or exception is not modelled"
        )
    if name == "__class__":
        return exact_type(paths, owner)
    if special_method(owner, "getattribute"):
        raise UntraceableError("__getattribute__ is not modelled")
    found = class_attribute(type_of(owner), name)
    _note_class_counts(paths, owner, name)
    if is_fixed(owner):
        return _of_real(paths, owner, name, found)
    if isinstance(owner, Items) and owner.kind is deque and name == "maxlen":
        return owner.most
    if type(owner) is Array and (fact := listing.attribute(paths, owner, name)) is not MISSING:
        return fact
    if isinstance(owner, Instance) and not _overrides_attribute(found):
        own = paths.heap.read(owner).get(name, MISSING)
        return paths.cases(
            own, lambda x: _bound(paths, found, owner, name) if x is MISSING else x, True
        )
    return _bound(paths, found, owner, name)


class _Attributes:
    """What holds the attributes of a function that the traced code defined."""


def attributes_of(paths: Paths, function: Function) -> Instance:
    """Return the object that holds a function's attributes."""
    if function.attributes is None:
        function.attributes = Instance(paths.heap, _Attributes)
        function.attributes.serial = -1  # as if it were older than every state
    return function.attributes


def _own_dict(paths: Paths, owner: Instance) -> Any:
    if stands_for(owner) is not owner.kind or not _has_only_a_dict(owner.kind):
        raise UntraceableError(f"the __dict__ of a {stands_for(owner).__name__} is not modelled")
    owner.sealed = "its __dict__ has been taken"
    return tables.snapshot(paths, paths.heap.read(owner))


def _has_only_a_dict(kind: type) -> bool:
    return is_modelled_class(kind) and not any(vars(x).get("__slots__") for x in kind.__mro__)


def _overrides_attribute(found: Any) -> bool:
    """Tell whether a descriptor comes before what an object itself holds under its name."""
    takes_changes = any(hasattr(type(found), name) for name in ("__set__", "__delete__"))
    return takes_changes and type(found) is not MemberDescriptorType


def _note_class_counts(paths: Paths, owner: Any, name: str) -> None:
    """A class's own count is followed only where it is read from that very class."""
    for base in (owner.__mro__[1:] if isinstance(owner, type) else ()) + type_of(owner).__mro__:
        if type(vars(base).get(name)) is int:
            paths.outside.note(base, EVERY_NAME)


def _of_real(paths: Paths, owner: Any, name: str, found: Any) -> Any:
    """Only a property, a descriptor or `__getattr__` that is written in Python runs any code."""
    kind = type(owner)
    if type(found) is property and found.fget and not purity.is_pure_class(kind):
        return paths.call(found.fget, owner)
    stored = isinstance(owner, type | ModuleType) or name in getattr(owner, "__dict__", ())
    if found is MISSING and not stored and (fallback := special_method(owner, "getattr")):
        paths.outside.note(owner, name)
        return paths.call(fallback, owner, name)
    computed = type(getattr(type(found), "__get__", None)) is FunctionType and not stored
    if computed and not purity.is_pure_class(kind):
        return call_foreign(paths, getattr, Binding((owner, name), {}))

    def real() -> Any:
        try:
            return getattr(owner, name)
        except AttributeError as error:
            paths.outside.note(owner, name)
            paths.throw(Raised(AttributeError, f"it raises {error!r}"))

    holder = vars(owner) if isinstance(owner, ModuleType) else owner
    if name in ("__dict__", "__globals__"):
        paths.outside.note(holder if name == "__dict__" else real(), EVERY_NAME)
    return paths.from_outside(holder, name, real)


def _bound(paths: Paths, found: Any, owner: Any, name: str) -> Any:
    """Return what an attribute of a class is for one of its objects."""
    kind = type_of(owner)
    if isinstance(owner, Instance) and is_inherited(found):
        if name in subclasses.INHERITED:
            return Bound(subclasses.INHERITED[name], owner)
        return Bound(found, paths.heap.read(owner)[subclasses.BASE])
    if isinstance(found, METHODS):
        return Bound(found, owner)
    if type(found) is property and found.fget:
        return paths.call(found.fget, owner)
    if isinstance(found, classmethod | staticmethod | ClassMethodDescriptorType):
        return found.__get__(None, owner if isinstance(owner, type) else kind)
    if type(found) is cached_property and isinstance(owner, Instance):
        value = paths.call(found.func, owner)
        paths.heap.write(owner)[name] = value
        return value
    if type(found) is partialmethod and type(found.func) is FunctionType:
        return paths.call(partial, found.func, owner, *found.args, **found.keywords)
    if getter := special_method(found, "get"):
        return paths.call(getter, found, owner, kind)
    if type(found) is _FIELD:
        return found.__get__(owner)
    if type(owner) is Integer and name in ("real", "numerator") and kind in (int, bool):
        return integer(owner.number)
    if found is not MISSING and not hasattr(type(found), "__get__"):
        return found
    absent = found is MISSING or type(found) is MemberDescriptorType
    if absent and isinstance(owner, Instance) and stands_for(owner) is kind:
        if fallback := special_method(owner, "getattr"):
            return paths.call(fallback, owner, name)
        paths.throw(Raised(AttributeError, f"a {kind.__name__} has no attribute {name!r}"))
    raise UntraceableError(
        f"the attribute {name!r} of a {stands_for(owner).__name__} is not modelled"
    )


def set_attribute(paths: Paths, owner: Any, name: str, value: Any) -> None:
    """Do `owner.name = value`."""
    if type(owner) is Function and not name.startswith("__"):
        store_attribute(paths, attributes_of(paths, owner), name, value)
    elif method := special_method(owner, "setattr"):
        paths.call(method, owner, name, value)
    else:
        store_attribute(paths, owner, name, value)


def store_attribute(paths: Paths, owner: Any, name: str, value: Any) -> None:
    """Do `object.__setattr__(owner, name, value)`."""
    kind = type_of(owner)
    found, has_dict = class_attribute(kind, name), class_attribute(kind, "__dict__") is not MISSING
    plain = type(found) is MemberDescriptorType or (
        has_dict and not hasattr(type(found), "__set__")
    )
    if type(found) is property and found.fset:
        paths.call(found.fset, owner, value)
    elif setter := special_method(found, "set"):
        paths.call(setter, found, owner, value)
    elif plain and isinstance(owner, Instance):
        paths.heap.write(owner)[name] = value
    elif (plain and is_fixed(owner) and _holds_only_attributes(kind)) or _is_count(owner, name):
        paths.outside.store(owner, name, value, paths.place())
    else:
        raise UntraceableError(f"setting {name!r} on a {kind.__name__} is not modelled")


def delete_attribute(paths: Paths, owner: Any, name: str) -> None:
    """Do `del owner.name`."""
    found = class_attribute(type_of(made(owner)), name)
    if not isinstance(owner, Instance) or found is not MISSING or special_method(owner, "delattr"):
        raise UntraceableError(f"deleting {name!r} of a {type_of(owner).__name__} is not modelled")

    def delete(value: Any) -> None:
        if value is MISSING:
            paths.throw(Raised(AttributeError, f"it deletes {name!r}, which is not set"))
        paths.heap.write(owner)[name] = MISSING

    paths.cases(paths.heap.read(owner).get(name, MISSING), delete, numerals=True)


def _is_count(owner: Any, name: str) -> bool:
    return type(owner) is type and type(vars(owner).get(name)) is int


def _holds_only_attributes(kind: type) -> bool:
    written = is_modelled_class(kind) and not purity.is_pure_class(kind)
    return written or kind in (SimpleNamespace, FunctionType)
