"""The machine itself: it decides what each call is, and keeps the chain of running frames."""

import inspect
import io
import operator
import sys
from collections.abc import Collection, Hashable, Iterator
from functools import partial
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    MethodType,
    MethodWrapperType,
    ModuleType,
)
from typing import Any

import numpy as np

from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.limits import MAX_NESTING
from revkit_lite.ir.routine import Routine
from revkit_lite.ir.word_graph import Origin
from revkit_lite.tracing.calling import namespaces
from revkit_lite.tracing.calling.helpers import Recognizer, as_recognized
from revkit_lite.tracing.calling.parameters import bound
from revkit_lite.tracing.calling.replicas import CACHE_WRAPPER, Replica
from revkit_lite.tracing.calling.routines import routine_call
from revkit_lite.tracing.machine.bytecode import Instruction, program_of
from revkit_lite.tracing.machine.frames import Frame, Runner, Variables
from revkit_lite.tracing.machine.instructions import ACTIONS, assertions
from revkit_lite.tracing.models import (
    builtins,
    caching,
    catalog,
    maths,
    objects,
    protocols,
    strings,
)
from revkit_lite.tracing.models.arrays import listing
from revkit_lite.tracing.models.arrays.making import fused
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import has_real_form, is_fixed
from revkit_lite.tracing.objects.foreign import by_model, call_foreign, is_safe_here, unless_refused
from revkit_lite.tracing.objects.records import (
    Array,
    Binding,
    Bound,
    Builtin,
    Function,
    Instance,
    Stream,
    type_of,
)
from revkit_lite.tracing.prelude import arrays, is_prelude
from revkit_lite.tracing.state.outside import Place
from revkit_lite.tracing.state.paths import Raised
from revkit_lite.tracing.state.values import MISSING, Either, UntraceableError
from revkit_lite.tracing.state.words import WordRecorder

MAX_CALL_DEPTH = MAX_NESTING // 2
_LONG_HELPER = 100  # instructions, as in a loop over the bits of a word
_COMPREHENSIONS = ("<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>")
_GETTERS = (operator.itemgetter, operator.attrgetter, operator.methodcaller)
_AWAITS = inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class Machine(Runner):
    """Calls functions on values that depend on the inputs.

    >>> from revkit_lite.tracing.state.values import integer
    >>> words = WordRecorder([4])
    >>> result = Machine(words).call(lambda x: 7 if x > 9 else 5, integer(words.input(0, 4)))
    >>> {result.one, result.zero}
    {5, 7}
    """

    actions = ACTIONS
    recognize: Recognizer | None = None

    def __init__(
        self, words: WordRecorder, owns: bool = False, counts: Collection[Place] = ()
    ) -> None:
        super().__init__(words, owns, counts)
        self._cached: dict[Any, Builtin] = {}
        self._always_traced: set[CodeType] = set()  # since a replica has not served
        self.last_checks, words.locate = {}, self._origin

    def _frames(self) -> Iterator[Frame]:
        frame = self.frame
        while frame:
            yield frame
            frame = frame.caller

    def place(self) -> Instruction | None:
        """Return the innermost instruction of the user's own code, or else of a library's."""
        found = None
        for frame in (frame for frame in self._frames() if not is_prelude(frame.globals)):
            if not purity.is_library(frame.program.code):
                return frame.program.instructions[frame.index]
            found = found or frame.program.instructions[frame.index]
        return found

    def _origin(self) -> Origin | None:
        place = self.place()
        return place and Origin(place.code.co_filename, place.positions.lineno or 0)

    def is_catching(self) -> bool:
        return any(frame.program.catches(frame.index) for frame in self._frames())

    def unwind(self, raised: Raised) -> None:
        for frame in self._frames():
            handler = frame.program.handlers[frame.index]
            if handler and frame.program.catches(frame.index):
                frame.handle(handler, raised)
                return
            raised = frame.on_exception(raised)

    def on_refusal(self, frame: Frame) -> None:
        assertions.pass_over_message(frame)

    def call(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if type(function) is Either:
            return self.cases(function, lambda case: self.call(case, *arguments, **keywords))
        # Only these can be in the catalog, and hashing them runs no code of the user's.
        built_in = type(function).__module__ in ("builtins", "numpy") and callable(function)
        if built_in and isinstance(function, Hashable):
            return self._looked_up(function, Binding(arguments, keywords))
        return self._unlisted(function, Binding(arguments, keywords))

    def _looked_up(self, function: Any, given: Binding) -> Any:
        arguments, keywords = given
        values = [*arguments, *keywords.values()]
        if type(keywords.get("out")) is Array and isinstance(function, np.ufunc):
            return self.call(arrays.with_out, function, keywords.pop("out"), *arguments, **keywords)
        if function in maths.MODELLED and not keywords and maths.takes(self, function, values):
            return self.all_cases(values, partial(maths.called, self, function))
        if function in catalog.OF_FUSED_ARRAYS:
            values = [fused(self, value) for value in values]
        if function in catalog.OF_FUSED_STRINGS:
            values = [strings.fused(self, value) for value in values]
        elif function is iter and len(values) == 1 and type(values[0]) is Either:
            values = [protocols.fused_rows(self, *values)]
        if (stand_in := catalog.PRELUDE_OF_STRINGS.get(function)) and self._is_on_traced(given):
            return self.call(stand_in, *values[: len(arguments)], **keywords)
        if (model := listing.FUNCTIONS.get(function)) and not has_real_form(self, given):
            model = partial(unless_refused, model, function)
            return self.all_cases(values, partial(self._by_model, model, [*keywords]))
        if model := catalog.BY_CASES.get(function) or namespaces.MODELS.get(function):
            return self.all_cases(values, partial(self._by_model, model, [*keywords]))
        if (model := catalog.BY_OWNER.get(function)) and arguments:
            apply, numerals = partial(self._by_model, model, [*keywords]), catalog.OF_NUMERALS
            return self.cases(values[0], lambda x: apply(x, *values[1:]), function in numerals)
        if function in catalog.PRELUDE_UNLESS_PLAIN and has_real_form(self, given, plain=True):
            return call_foreign(self, function, given, pure=True)
        if stand_in := catalog.PRELUDE.get(function) or catalog.PRELUDE_UNLESS_PLAIN.get(function):
            if arguments and getattr(function, "__objclass__", None) in (list, tuple, dict):
                arguments = [objects.base(self, arguments[0]), *arguments[1:]]
            return self.call(stand_in, *arguments, **keywords)
        if stand_in := catalog.PRELUDE_IF_OWNED.get(function):
            self.could_own = True
            if self.owns and (function is not io.BytesIO or self.shortcuts.take()):
                return self.call(stand_in, *arguments, **keywords)
        if function in catalog.DRAINING:
            listed = [self.call(list, x) if isinstance(x, Stream) else x for x in arguments]
            return call_foreign(self, function, Binding(listed, keywords), pure=True)
        if _initializes_an_exception(function, arguments):
            self.heap.write(arguments[0])["args"] = tuple(arguments[1:])
            return None
        if function in catalog.INTROSPECTING:
            raise UntraceableError(f"{function.__name__} is not modelled")
        if function in catalog.SILENT or (function is print and _is_console(keywords.get("file"))):
            return None
        return self._unlisted(function, given)

    def _is_on_traced(self, given: Binding) -> bool:
        return not has_real_form(self, given) and self.shortcuts.take()

    def _by_model(self, model: catalog.Model, names: list[str], *values: Any) -> Any:
        split = len(values) - len(names)
        return by_model(
            model, self, *values[:split], **dict(zip(names, values[split:], strict=True))
        )

    def _unlisted(self, function: Any, given: Binding) -> Any:
        """Take a callable apart, until it is code to trace into or foreign code."""
        arguments, keywords = given
        kind = type(function)
        if kind is Function:
            return self._traced_into(function, given)
        if kind is Routine and not keywords:
            return routine_call(self, function, arguments)
        if kind is Builtin:
            return function.call(*arguments, **keywords)
        if method := _as_bound(function):
            return self.call(method.function, method.owner, *arguments, **keywords)
        if kind is partial:
            own = builtins.partial_(self, function.func, *function.args, **function.keywords)
            return own.call(*arguments, **keywords)
        if kind in _GETTERS and len(arguments) == 1 and not keywords:
            return builtins.by_getter(self, function, *arguments)
        if kind is CACHE_WRAPPER and not self._is_for_real(function.__wrapped__, given):
            typed = function.cache_parameters()["typed"]
            self._cached.setdefault(function, caching.cached(self, function.__wrapped__, typed))
            return self._cached[function].call(*arguments, **keywords)
        name = (function.__module__, function.__name__) if kind is FunctionType else ("", "")
        if (stand_in := catalog.PRELUDE_BY_NAME.get(name)) and not has_real_form(self, given):
            return self.call(stand_in, *arguments, **keywords)
        if kind is np.vectorize and not has_real_form(self, given):
            stand_in = self.call(listing.PRELUDE[kind], function.pyfunc, function.otypes)
            return self.call(stand_in, *arguments, **keywords)
        if kind is FunctionType and not self._is_for_real(function, given):
            return self._traced_into(Function.of(function), given)
        if isinstance(function, type):
            return self._constructed(function, given)
        if special := objects.special_method(function, "call"):
            return self.call(special, function, *arguments, **keywords)
        if not is_fixed(function):
            raise UntraceableError(f"a {type_of(function).__name__} cannot be called")
        return call_foreign(self, function, given)

    def _is_for_real(self, function: Any, given: Binding) -> bool:
        """A library's own Python is left to Python where `foreign` can take it."""
        if type(function) is not FunctionType or is_prelude(function.__globals__):
            return False
        if purity.is_pure(function):
            return not (given.arguments and type(given.arguments[0]) is Instance)
        library = purity.is_library(function.__code__)
        fixed = is_fixed((*given.arguments, *given.keywords.values()))
        if library and fixed and self.heap.is_unconditional():
            return True
        may_keep_a_list = "." in function.__qualname__ and not fixed  # as a method may
        return library and not may_keep_a_list and is_safe_here(self, function, given)

    def _constructed(self, kind: Any, given: Binding) -> Any:
        if issubclass(kind, BaseException):
            return objects.new_exception(self, kind, given)
        modelled = objects.is_modelled_class(kind) and not purity.is_pure(kind)
        is_for_real = modelled and self._is_for_real(kind.__init__, given)
        if is_for_real and not self.heap.is_unconditional():  # a record can hold traced values too
            is_for_real, self.could_own = self.owns, True
        elif is_for_real and self.shortcuts.take():
            is_for_real, self.could_own = not self.owns, True
        if modelled and not is_for_real:
            return objects.instantiate(self, kind, given)
        if objects.extends_a_container(kind):
            self.could_own = True
            if self.owns:
                return objects.new_container(self, kind, given)
        return call_foreign(self, kind, given)

    def _traced_into(self, function: Function, given: Binding) -> Any:
        code, program = function.code, program_of(function.code)
        if code.co_flags & _AWAITS:
            raise UntraceableError("an async function is not modelled")
        if not is_prelude(function.globals):
            if (result := self._by_replica(function, given)) is not MISSING:
                return result
            self._check_depth(code)
        if (slots := bound(self, function, given)) is None:
            if is_prelude(function.globals):  # the real function may well take them
                raise UntraceableError("a call with these arguments is not modelled")
            self.throw(Raised(TypeError, f"{code.co_name} does not take these arguments"))
        slots += [MISSING] * (len(program.variables) - len(slots) - len(function.closure))
        variables = Variables(self.heap, [*slots, *function.closure, None])
        frame = Frame(self, program, function.globals, variables)
        steps = self.steps
        try:
            result = frame.run(partial(frame.start_at, 0))
        finally:
            if not code.co_flags & inspect.CO_GENERATOR:
                self.heap.forget(variables)
        is_a_helper = frame.caller and not is_prelude(function.globals)
        if self.recognize and is_a_helper and self.steps - steps >= _LONG_HELPER:
            return as_recognized(self, result, slots, self.recognize)
        return result

    def _by_replica(self, function: Function, given: Binding) -> Any:
        """Return the result of a helper on fixed arguments, if Python itself can find it."""
        code = function.code
        is_helper = not code.co_flags & inspect.CO_GENERATOR and code.co_name not in _COMPREHENSIONS
        if not is_helper or code in self._always_traced or not has_real_form(self, given):
            return MISSING
        replica = Replica(self)
        if (result := replica.result(function, given)) is MISSING or not replica.has_paid:
            self._always_traced.add(code)
        return result

    def _check_depth(self, code: Any) -> None:
        """A recursion that depends on the inputs ends when no row goes deeper."""
        running = [frame for frame in self._frames() if not is_prelude(frame.globals)]
        outer = next((frame for frame in running if frame.program.code is code), None)
        if outer and outer.entry != self.heap.state.condition:
            self.prune()
        calls = sum(frame.program.code.co_name not in _COMPREHENSIONS for frame in running)
        if calls >= MAX_CALL_DEPTH:
            raise LimitError(f"its calls nest more than {MAX_CALL_DEPTH} deep")


def _initializes_an_exception(function: Any, arguments: Any) -> bool:
    owner = getattr(function, "__objclass__", object)
    is_method = issubclass(owner, BaseException) and function.__name__ == "__init__"
    return is_method and bool(arguments) and isinstance(arguments[0], Instance)


def _is_console(file: Any) -> bool:
    return any(file is each for each in (None, sys.stdout, sys.stderr))


def _as_bound(function: Any) -> Bound | None:
    """Return a method of any kind as a function and its object."""
    if type(function) is Bound:
        return function
    if type(function) is MethodType:
        return Bound(function.__func__, function.__self__)
    if isinstance(function, BuiltinFunctionType | MethodWrapperType):
        owner = function.__self__
        if owner is not None and not isinstance(owner, ModuleType | type):
            bases = (base for base in type(owner).__mro__ if function.__name__ in vars(base))
            for method in (vars(base)[function.__name__] for base in bases):
                if hasattr(method, "__objclass__"):
                    return Bound(method, owner)
    return None
