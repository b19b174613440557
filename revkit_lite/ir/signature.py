"""The names and types of a function's parameters and results, from arguments or from hints."""

import inspect
import typing
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Annotated, Any, NamedTuple

from revkit_lite.ir.arguments import as_tuple
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.types import ScalarType, Type, as_type, bits_of

_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


class Signature(NamedTuple):
    """The first parameter takes the lowest lines, and so does the first result."""

    name: str
    parameters: tuple[str, ...]
    inputs: tuple[Type, ...]
    outputs: tuple[Type, ...]

    @property
    def results(self) -> tuple[str, ...]:
        """The names of the results."""
        count = len(self.outputs)
        return ("result",) if count == 1 else tuple(f"result{k}" for k in range(count))


def types_given(what: str, entries: Any, names: Callable[[int], Sequence[str]]) -> tuple[Type, ...]:
    """Check a caller's list of types. `names` gives a name to each of so many entries."""
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        raise RevkitError(f"{what} must be a list with a type for each, such as [{entries!r}]")
    listed = as_tuple(what, entries)
    pairs = zip(names(len(listed)), listed, strict=True)
    types = tuple(as_type(f"the type of {name}", entry) for name, entry in pairs)
    check_limit(f"bits of the {what}", bits_of(types), MAX_LINES)
    return types


def signature_of(function: Any, inputs: Any, outputs: Any, form: str) -> Signature:
    """Return a Python function's signature. A list that is None comes from the hints.

    >>> from revkit_lite.ir.types import Mod
    >>> def double(x: Annotated[int, Mod(13)]): ...
    >>> signature_of(double, None, None, "in_place")
    Signature(name='double', parameters=('x',), inputs=(Mod(13),), outputs=(Mod(13),))
    """
    if not callable(function):
        raise RevkitError(f"compile_function needs a function, not {function!r}")
    name = getattr(function, "__name__", None) or getattr(function, "name", None)
    hints = _Hints(function, name if isinstance(name, str) else type(function).__name__)
    types = types_given("inputs", hints.inputs() if inputs is None else inputs, hints.names)
    signature = Signature(hints.name, tuple(hints.names(len(types))), types, ())
    if outputs is None and (outputs := hints.outputs()) is None:
        outputs = {"in_place": types, "phase": [1]}.get(form)
        if outputs is None:
            raise RevkitError(
                f"{hints.name}: the result has no type; give outputs, or a hint such as "
                "-> Annotated[int, UInt(8)]"
            )
    return with_outputs(signature, outputs)


def with_outputs(signature: Signature, outputs: Any) -> Signature:
    """Return a signature with the types that a caller gave for the results."""
    types = types_given("outputs", outputs, lambda n: signature._replace(outputs=((),) * n).results)
    if not types:
        raise RevkitError(f"{signature.name}: outputs must have at least one type")
    return signature._replace(outputs=types)


class _Hints:
    def __init__(self, function: Any, name: str) -> None:
        self._function, self.name = function, name
        try:
            self._stated = inspect.signature(function)
        except (ValueError, NameError):  # it states none, or its hints cannot be evaluated
            self._stated = inspect.signature(lambda *x: None)
        self._parameters = list(self._stated.parameters.values())

    def names(self, count: int) -> list[str]:
        named = [each for each in self._parameters if each.kind in _POSITIONAL]
        rest = next((x.name for x in self._parameters if x.kind is x.VAR_POSITIONAL), None)
        given = f"{self.name}: inputs has {count} type(s)"
        for each in self._parameters:
            is_starred = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
            if each not in named[:count] and each.default is each.empty and not is_starred:
                raise RevkitError(f"{given}, and so none for the parameter {each.name}")
        if count > len(named) and rest is None:
            listed = ", ".join(each.name for each in named)
            raise RevkitError(f"{given}, but there are {len(named)} parameter(s): {listed}")
        return [x.name for x in named[:count]] + [f"{rest}{k}" for k in range(count - len(named))]

    def inputs(self) -> list[object]:
        """A parameter with a default and no type of ours keeps its default, as do later ones."""
        entries = []
        for each in self._parameters:
            entry = _entry_in(self._evaluated(f"the parameter {each.name}", each.annotation))
            if each.default is not each.empty and entry is None:
                break
            if entry is None or each.kind not in _POSITIONAL:
                raise RevkitError(
                    f"{self.name}: the parameter {each.name} has no type; give inputs, or a hint "
                    f"such as {each.name}: Annotated[int, UInt(8)]"
                )
            entries.append(entry)
        return entries

    def outputs(self) -> list[object] | None:
        hint = self._evaluated("the result", self._stated.return_annotation)
        if typing.get_origin(hint) is not tuple:
            return None if (entry := _entry_in(hint)) is None else [entry]
        entries = list(map(_entry_in, typing.get_args(hint)))
        if None in entries and any(entry is not None for entry in entries):
            raise RevkitError(f"{self.name}: the hint of result{entries.index(None)} has no type")
        return None if None in entries else entries

    def _evaluated(self, what: str, hint: object) -> object:
        if not isinstance(hint, str):
            return hint
        function, names = inspect.unwrap(getattr(self._function, "func", self._function)), {}
        with suppress(TypeError, ValueError):
            names = dict(inspect.getclosurevars(function).nonlocals)
        try:
            return eval(hint, getattr(function, "__globals__", {}), names)
        except Exception as error:
            problem = f"{self.name}: the hint of {what}, {hint!r}, cannot be evaluated: {error}"
            raise RevkitError(problem) from None


def _entry_in(hint: object) -> object:
    """Return what a hint gives as a type, which is yet to be checked, or None."""
    if isinstance(hint, ScalarType):
        return hint
    if typing.get_origin(hint) is not Annotated:
        return None
    extras = typing.get_args(hint)[1:]
    ours = [each for each in extras if isinstance(each, ScalarType | int | list | tuple)]
    return (ours or extras)[-1]
