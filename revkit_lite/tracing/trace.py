"""Turn a Python function of integers into a word graph: run it, and prove that it never raises."""

import inspect
import linecache
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import attrs

from revkit_lite.algebra.decision_diagram import UndecidedError
from revkit_lite.ir.arguments import as_count, as_tuple
from revkit_lite.ir.errors import LimitError, RevkitError, dropped_assertions
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.hooks import TracedFunction, Widths
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.types import bits_of
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.tracing.calling.calls import Machine
from revkit_lite.tracing.calling.helpers import Recognizer
from revkit_lite.tracing.machine.bytecode import TESTED_VERSIONS, VERSION, Instruction
from revkit_lite.tracing.machine.frames import EndlessLoopError
from revkit_lite.tracing.machine.instructions.assertions import ASSERTION
from revkit_lite.tracing.models.scratch import lend
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.models.typed_values import OUTSIDE_ITS_TYPE, as_one_formula
from revkit_lite.tracing.objects.records import type_of
from revkit_lite.tracing.state.outside import Count, Place
from revkit_lite.tracing.state.paths import REFUSED, Hazard, Raised, Shortcuts, TooLongError
from revkit_lite.tracing.state.values import (
    UntraceableError,
    integer,
    is_integer,
    number_of,
    picked,
)
from revkit_lite.tracing.state.words import Condition, WordRecorder, any_one, bit_of
from revkit_lite.tracing.subject import ASSUMING, EXCLUDED, Subject
from revkit_lite.tracing.typed import TypedSubject

_MAX_TABULATED_INPUTS = 16  # each row is one call of the real function
_MAX_ATTEMPTS = 5  # each traces the whole function again


class _UnprovedError(RevkitError):
    """A hazard was neither found nor ruled out."""


@attrs.define
class _Way:
    """What earlier attempts have shown of how to trace a function."""

    eager: bool = False
    shortcuts: Shortcuts = attrs.Factory(Shortcuts)
    owns: bool = False
    counts: set[Place] = attrs.Factory(set)
    scratch: dict[Place, int] = attrs.Factory(dict)  # the length of each global list that it sets


def trace(
    function: Callable[..., Any], widths: Widths, num_outputs: Widths | None, assumes: bool = False
) -> TracedFunction:
    """Return the words of `function`, whose parameters have `widths` bits.

    >>> trace(lambda a, b: a + b, [8, 8], None).words.output_widths
    (9,)
    """
    sizes = _sizes("widths", widths)
    check_limit("inputs", sum(sizes), MAX_LINES)
    subject = Subject(function, sizes, assumes)
    wanted = None if num_outputs is None else _sizes("num_outputs", num_outputs)
    words = _checked_words(subject, wanted)
    names = (
        None
        if len(words.outputs) == 1
        else _port_names([f"f{k}" for k in range(len(words.outputs))], wanted or [])
    )
    return TracedFunction(words, _port_names(subject.parameters, sizes), names)


def trace_typed(
    function: Any,
    signature: Signature,
    assumes: bool,
    error: float | None = None,
    recognize: Recognizer | None = None,
) -> TracedFunction:
    """Return the words of a function, on the raw bits of its parameters and results."""
    subject = TypedSubject(function, signature, assumes, error)
    subject.recognize = recognize
    words = _checked_words(subject, subject.wanted)
    inputs = _port_names(signature.parameters, list(map(bits_of, signature.inputs)))
    outputs = _port_names(signature.results, list(map(bits_of, signature.outputs)))
    return TracedFunction(words, inputs, outputs)


def _checked_words(subject: Subject, wanted: list[int] | None) -> WordGraph:
    try:
        words = _words(subject, wanted)
    except RevkitError as error:
        kind = LimitError if isinstance(error, LimitError) else RevkitError
        hint = dropped_assertions() if subject.assumes else ""
        raise kind(f"{subject.name}: {error}{hint}") from error.__cause__
    subject.compare(words)
    return words


def _sizes(what: str, widths: Widths) -> list[int]:
    listed = as_tuple(what, widths) if isinstance(widths, Iterable) else [widths]
    return [as_count(f"each of {what}", width) for width in listed]


def _port_names(names: Sequence[str], sizes: Sequence[int]) -> list[str]:
    pairs = zip(names, sizes, strict=True)
    return [name if size == 1 else f"{name}[{bit}]" for name, size in pairs for bit in range(size)]


def _words(subject: Subject, wanted: list[int] | None) -> WordGraph:
    """Trace the function. If that fails for want of its source or of a model, take every row."""
    narrow = subject.inputs <= _MAX_TABULATED_INPUTS
    if VERSION in TESTED_VERSIONS:
        try:
            return _by_words_or_bits(subject, wanted)
        except (UntraceableError, EndlessLoopError):
            if not narrow or _has_source(subject.function):
                raise
    elif not narrow:
        raise RevkitError(
            f"tracing over {_MAX_TABULATED_INPUTS} inputs needs Python "
            + "{}.{} to {}.{}".format(*TESTED_VERSIONS[0], *TESTED_VERSIONS[-1])
        )
    return _Attempt(subject, wanted, _Way()).words(tabulated=True)


def _by_words_or_bits(subject: Subject, wanted: list[int] | None) -> WordGraph:
    """Bits cost more, but show constants that the ranges of words miss."""
    failures: list[RevkitError] = []
    for eager in (False, True):
        for shortcuts in (Shortcuts(), Shortcuts(are_allowed=False)):
            try:
                return _traced(subject, wanted, _Way(eager, shortcuts))
            except (UntraceableError, LimitError, _UnprovedError) as error:
                if isinstance(error, TooLongError) and not shortcuts.were_taken:
                    raise
                failures += [error] if shortcuts.are_allowed else []
            if not shortcuts.were_taken:
                break
    raise failures[-1]


def _traced(subject: Subject, wanted: list[int] | None, way: _Way) -> WordGraph:
    """Trace the function, and again whenever a failure shows that another way may succeed."""
    warm, failures = False, dict[int, UntraceableError]()  # by how far the attempt came
    for _ in range(_MAX_ATTEMPTS):
        attempt = _Attempt(subject, wanted, way)
        try:
            return attempt.words(tabulated=False)
        except UntraceableError as error:
            failures.setdefault(attempt.machine.steps, error)
        outside = attempt.machine.outside
        carried = outside.carried_over()
        ints = {place for place in carried if type(outside.found.get(place)) is int}
        could_own = attempt.machine.could_own and not way.owns
        if ints and not (way.counts and could_own):  # the count of a new object is new each time
            way.counts |= ints
        elif outside.scratch:
            way.scratch |= outside.scratch
        elif could_own:
            way.owns = True
        elif (carried or way.counts or outside.fills_a_dict) and not warm:
            subject.warm_up()
            warm, way.counts = True, set()
        else:
            break
    raise failures[max(failures)]


def _has_source(function: Any) -> bool:
    return inspect.isfunction(function) and bool(linecache.getlines(function.__code__.co_filename))


class _Attempt:
    def __init__(self, subject: Subject, wanted: list[int] | None, way: _Way) -> None:
        self._subject, self._wanted = subject, wanted
        self._words = WordRecorder(subject.sizes, way.eager)
        self.machine = Machine(self._words, way.owns, way.counts)
        self.machine.shortcuts, self._words.error = way.shortcuts, subject.error
        self.machine.recognize = subject.recognize
        self._checks = [lend(self.machine, *each) for each in way.scratch.items()]

    def words(self, tabulated: bool) -> WordGraph:
        """Return the graph of the result, once no hazard is left."""
        machine = self.machine
        try:
            threads = machine.attempt(lambda: machine.cases(self._result(tabulated), self._parts))
            parts = machine.options(machine.join(threads))[0].value if threads else ()
            for check in [*machine.last_checks.values(), *self._checks] if threads else ():
                check()
            outputs = [number_of(machine.options(part)[0].value) for part in parts]
            domain = any_one(self._words, self._excluded()) ^ 1
            sizes = self._wanted or [self._width(each, domain) for each in outputs]
            for output, size in zip(outputs, sizes, strict=False):
                self._fit(output, size)
        except LimitError as error:
            place = _place(machine.stopped_at, is_endless := isinstance(error, EndlessLoopError))
            problem = f"{error}{self._row_in_the_loop() if is_endless else ''}"
            raise type(error)(f"{place} {REFUSED}: {problem}" if place else problem) from None
        except MemoryError:
            raise LimitError("its graph does not fit in memory") from None
        except RecursionError:
            raise LimitError("it is nested too deeply to be traced") from None
        finally:
            for manager in reversed(machine.entered):
                manager.__exit__(None, None, None)
        for each in machine.outside.carried_over():
            problem = f"{REFUSED}: it reads {each.name} and then changes it for the next call"
            machine.hazards.insert(0, Hazard(TRUE, problem, machine.outside.changed[each].where))
        self._rule_out(list(self._hazards()))
        if self._is_never(domain):
            raise RevkitError("no input meets its assertions")
        graph = self._words.graph(self._subject.sizes, outputs, sizes, domain)
        assertions = (each for each in machine.hazards if each.problem == ASSERTION.problem)
        return graph._replace(asserts=self._subject.assumes and any(assertions))

    def _row_in_the_loop(self) -> str:
        row = self._words.sampled_row(self.machine.heap.state.condition)
        return "" if row is None else f". It goes on for {self._subject.shown(row)}"

    def _result(self, tabulated: bool) -> Any:
        subject, words = self._subject, self._words
        if tabulated:
            rows = [subject.run(row) for row in range(1 << subject.inputs)]
            index, filler = words.input(0, subject.inputs), [x for x in rows if x is not EXCLUDED]
            excluded = words.lookup([int(row is EXCLUDED) for row in rows], index)
            problem = ASSERTION.problem if subject.assumes else OUTSIDE_ITS_TYPE
            self.machine.throw_if(words.literal(excluded), ASSERTION.kind, problem)
            rows = [filler[0] if row is EXCLUDED else row for row in rows]
            return picked(words, [tuple(x) if isinstance(x, list) else x for x in rows], index)
        result = self.machine.call(subject.function, *subject.traced_arguments(self.machine))
        return self.machine.cases(
            as_one_formula(self.machine, result), partial(subject.traced_result, self.machine)
        )

    def _parts(self, result: Any) -> Any:
        """Return a result as a tuple of as many integers as are wanted."""
        machine = self.machine

        def as_integer(part: Any) -> Any:
            if type(part) is Count:
                raise UntraceableError("it returns a count that earlier calls have changed")
            if not (is_integer(part) or isinstance(part, int)):
                machine.throw(
                    Raised(
                        TypeError, f"it returns a {type_of(part).__name__}, which is not an integer"
                    )
                )
            return integer(number_of(part))

        def checked(parts: list[Any]) -> tuple[Any, ...]:
            if len(parts) != len(self._wanted or [None]):
                problem = (
                    f"it returns {len(parts)} value(s), and num_outputs needs a width for each"
                )
                machine.throw(Raised(TypeError, problem))
            return tuple(machine.cases(part, as_integer) for part in parts)

        several = issubclass(type_of(result), tuple | list)
        return items_of(machine, result, checked) if several else checked([result])

    def _width(self, value: Number, domain: Condition) -> int:
        """Return the bits of a result, without the high ones that are proved to be 0."""
        words, size = self._words, max(bounds(value).high, 1).bit_length()
        while size > 1 and self._is_never(words.both(domain, bit_of(words, value, size - 1))):
            size -= 1
        return size

    def _fit(self, value: Number, size: int) -> None:
        words, forbid = self._words, self.machine.forbid
        forbid(words.less(value, 0), "the result is negative (take it % 2**n for two's complement)")
        check_limit("outputs", size, MAX_LINES)
        if self._wanted:
            problem = f"the result is too wide for {size} outputs (take it % 2**{size} to cut it)"
            forbid(words.equal(words.shift_right(value, size), 0) ^ 1, problem)

    def _is_assumed(self, hazard: Hazard) -> bool:
        is_an_assertion = hazard.problem == ASSERTION.problem
        return hazard.problem == OUTSIDE_ITS_TYPE or (is_an_assertion and self._subject.assumes)

    def _excluded(self) -> Iterator[Condition]:
        return (hazard.condition for hazard in self.machine.hazards if self._is_assumed(hazard))

    def _hazards(self) -> Iterator[Hazard]:
        """An assumed assertion excuses what comes after it, but not what comes before."""
        reached = TRUE
        for hazard in self.machine.hazards:
            if self._is_assumed(hazard):
                reached = self._words.both(reached, hazard.condition ^ 1)
            else:
                yield hazard._replace(condition=self._words.both(reached, hazard.condition))

    def _is_never(self, condition: int) -> bool:
        try:
            return self._words.witness(condition) is None
        except UndecidedError:
            return False

    def _rule_out(self, hazards: Sequence[Hazard]) -> None:
        """Past a hazard, values mean nothing on its rows. So the earliest one is reported."""
        hazards = [each for each in hazards if not self._words.is_ruled_out(each.condition)]
        if self._is_never(any_one(self._words, (hazard.condition for hazard in hazards))):
            return
        for condition, problem, where in hazards:
            refused, place = problem.startswith(REFUSED), _place(where)
            text = f"{place}{' ' if refused else ': '}{problem}" if place else problem
            hint = ASSUMING if problem == ASSERTION.problem else ""
            try:
                row = self._words.witness(condition)
            except UndecidedError:
                if self._words.is_disproved(condition):
                    continue
                if not refused:
                    raise _UnprovedError(
                        f"cannot rule out that for some inputs {text}{hint}"
                    ) from None
                row = 0
            if row is not None and refused:
                raise UntraceableError(text)
            if row is not None:
                raise RevkitError(f"{text} for {self._subject.shown(row)}{hint}")


def _place(where: object, whole_line: bool = False) -> str:
    return where.place(whole_line) if isinstance(where, Instruction) else ""
