"""Classes and their objects: special methods, construction, and tests of type."""

from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType, MethodDescriptorType, WrapperDescriptorType
from typing import Any

from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign
from revkit_lite.tracing.objects.records import MODELS, Binding, Bound, Instance, Super, type_of
from revkit_lite.tracing.prelude import intrinsics, subclasses
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import MISSING, UntraceableError

METHODS = (FunctionType, MethodDescriptorType, WrapperDescriptorType)


def class_attribute(kind: type, name: str, after: type | None = None) -> Any:
    """Return what a class or its bases define under a name, or `MISSING`."""
    bases = kind.__mro__[kind.__mro__.index(after) + 1 :] if after else kind.__mro__
    return next((vars(base)[name] for base in bases if name in vars(base)), MISSING)


def special_method(value: Any, name: str) -> FunctionType | None:
    """Return a special method that is written in Python, and is to be traced into."""
    kind = type_of(value)
    method = class_attribute(kind, f"__{name}__")
    if isinstance(value, Instance) and is_inherited(method):
        return subclasses.INHERITED.get(f"__{name}__")
    traced = type(method) is FunctionType and method.__module__ != "enum"
    traced = traced and (isinstance(value, Instance) or not purity.is_pure(method))
    return method if traced and kind not in purity.MAPPINGS else None


def is_inherited(method: Any) -> bool:
    """Tell whether a method is one of list or dict itself."""
    return getattr(method, "__objclass__", None) in (list, dict) and isinstance(method, METHODS)


def stands_for(value: Any) -> type:
    """Return a value's type. The prelude has classes that stand for others."""
    kind: type = getattr(type_of(value), "STANDS_FOR", None) or type_of(value)
    return kind


def _is_written_on(kind: type, *bases: type) -> bool:
    heap_type = 1 << 9  # the flag of a class that a class statement made
    written = all(each.__flags__ & heap_type for each in kind.__mro__[:-1] if each not in bases)
    return written and type(kind).__call__ is type.__call__ and not hasattr(kind, "__del__")


def is_modelled_class(kind: type) -> bool:
    """Tell whether a class is made of Python alone, on top of `object` or of a named tuple."""
    creator = class_attribute(kind, "__new__")
    usual = creator is object.__new__ or type(creator) is staticmethod
    return usual and _is_written_on(kind, tuple)


def extends_a_container(kind: type) -> bool:
    """Tell whether a class is made of Python alone, on top of list or dict."""
    usual = kind.__new__ in (list.__new__, dict.__new__) and not hasattr(kind, "__missing__")
    return usual and kind not in (list, dict) and _is_written_on(kind, list, dict)


def new_container(paths: Paths, kind: type, given: Binding) -> Instance:
    """Call a class that `extends_a_container`."""
    result = Instance(paths.heap, kind)
    result.content[subclasses.BASE] = paths.call(list if issubclass(kind, list) else dict)
    paths.call(special_method(result, "init"), result, *given.arguments, **given.keywords)
    return result


def instantiate(paths: Paths, kind: type, given: Binding) -> Any:
    """Call a modelled class."""
    creator: Any = kind.__new__
    initializer = class_attribute(kind, "__init__")
    if creator is object.__new__:
        result: Any = Instance(paths.heap, kind)
    else:
        result = paths.call(creator, kind, *given.arguments, **given.keywords)
    if type(initializer) is FunctionType and issubclass(type_of(result), kind):
        paths.call(initializer, result, *given.arguments, **given.keywords)
    elif creator is object.__new__ and (given.arguments or given.keywords):
        paths.throw(Raised(TypeError, f"{kind.__name__}() takes no arguments"))
    return result


def make_super(paths: Paths, after: type, owner: Any) -> Super:
    """Return `super(after, owner)`."""
    return Super(after, owner)


def overrides(paths: Paths, value: Any, name: str) -> bool:
    """The model of the prelude's `overrides`."""
    return type(class_attribute(type_of(value), name)) is FunctionType


def base(paths: Paths, value: Any) -> Any:
    """The model of the prelude's `base`."""
    if isinstance(value, Instance):
        return paths.heap.read(value).get(subclasses.BASE, value)
    is_subclass = isinstance(value, list | tuple | dict) and not purity.is_pure_class(type(value))
    return intrinsics.base(value) if is_subclass else value


def new_exception(paths: Paths, kind: type[BaseException], given: Binding) -> Raised:
    """Call the class of an exception."""
    texts = [each for each in given.arguments if type(each) is str]
    problem = f"it raises {kind.__name__}({', '.join(map(repr, texts))})"
    initializer, arguments = class_attribute(kind, "__init__"), tuple(given.arguments)
    is_written = type(initializer) is FunctionType
    if not is_written and kind.__module__ == "builtins" and purity.is_immutable(arguments):
        with suppress(TypeError):
            return Raised(kind, problem, holder=kind(*arguments, **given.keywords))
    holder = Instance(paths.heap, kind)
    holder.content["args"] = arguments
    if issubclass(kind, StopIteration):
        holder.content["value"] = arguments[0] if arguments else None
    if is_written:
        paths.call(initializer, holder, *arguments, **given.keywords)
    return Raised(kind, problem, holder=holder)


def exact_type(paths: Paths, value: Any, *parts: Any) -> Any:
    """Return `type(value)`, or `type(name, bases, names)`."""
    if parts:
        return call_foreign(paths, type, Binding((value, *parts), {}))
    if isinstance(value, MODELS) and stands_for(value) in (Iterator, Bound.kind):
        raise UntraceableError("the type of an iterator or a method is not modelled")
    return paths.kinds(value, stands_for)


def is_subclass(paths: Paths, kind: Any, classes: Any) -> Any:
    """Return `issubclass(kind, classes)`."""
    if isinstance(kind, type) and is_fixed(classes):
        return issubclass(kind, classes)
    return call_foreign(paths, issubclass, Binding((kind, classes), {}))


def is_instance(paths: Paths, value: Any, classes: Any) -> Any:
    """Return `isinstance(value, classes)`."""
    if not is_fixed(classes):
        raise UntraceableError("isinstance needs fixed classes")
    if is_fixed(value):
        return isinstance(value, classes)
    if stands_for(value) is Iterator and not issubclass(Iterator, classes):
        listed = classes if isinstance(classes, tuple) else getattr(classes, "__args__", [classes])
        if not all(isinstance(each, type) and not issubclass(each, Iterator) for each in listed):
            raise UntraceableError("the type of an iterator is not modelled")
    return paths.kinds(value, lambda case: issubclass(stands_for(case), classes))
