"""Turn a Python function of integers into a graph, and check the graph against the function."""

from __future__ import annotations

import inspect
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, islice, product
from typing import Any, NamedTuple

from revkit_lite.ir.arguments import as_count, as_tuple, number_repr
from revkit_lite.ir.decision_diagram import UndecidedError
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.graph import FALSE, Graph
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.tracing.arithmetic import INTEGERS, lookup, word
from revkit_lite.ir.tracing.expressions import RaisesError
from revkit_lite.ir.tracing.logic import Logic
from revkit_lite.ir.tracing.paths import RAISES, TooManyPathsError
from revkit_lite.ir.tracing.statements import Interpreter
from revkit_lite.ir.tracing.words import Word

_MAX_TABULATED_INPUTS = 16
_EDGE_ROWS, _RANDOM_ROWS = 256, 256
Widths = int | Iterable[int]


class Traced(NamedTuple):
    """A function's graph, and the names of its ports."""

    graph: Graph
    input_names: list[str]
    output_names: list[str] | None


def trace(function: Callable[..., Any], widths: Widths, num_outputs: Widths | None) -> Traced:
    """Return the graph of `function`, whose parameters have `widths` bits.

    >>> trace(lambda a, b: a + b, [8, 8], None).graph.ands
    8
    """
    sizes = _sizes("widths", widths)
    check_limit("inputs", sum(sizes), MAX_LINES)
    subject = _Subject(function, sizes)
    logic = Logic(sum(sizes))
    wanted = None if num_outputs is None else _sizes("num_outputs", num_outputs)
    try:
        parts = _parts(subject.result(logic), wanted)
        outputs = [
            _output_bits(logic, word(logic, part), wanted[k] if wanted else None)
            for k, part in enumerate(parts)
        ]
        subject.check_hazards(logic)
    except RevkitError as error:
        kind = LimitError if isinstance(error, LimitError) else RevkitError
        raise kind(f"{subject.name}: {error}") from None
    graph = logic.graph(bit for bits in outputs for bit in bits)
    subject.check(graph, [len(bits) for bits in outputs])
    names = (
        None
        if len(outputs) == 1
        else _port_names([f"f{k}" for k in range(len(outputs))], wanted or [])
    )
    return Traced(graph, _port_names(subject.parameters, sizes), names)


def _sizes(what: str, widths: Widths) -> list[int]:
    listed = as_tuple(what, widths) if isinstance(widths, Iterable) else [widths]
    return [as_count(f"each of {what}", width) for width in listed]


def _port_names(names: Sequence[str], sizes: Sequence[int]) -> list[str]:
    pairs = zip(names, sizes, strict=True)
    return [name if size == 1 else f"{name}[{bit}]" for name, size in pairs for bit in range(size)]


def _parts(result: Any, wanted: list[int] | None) -> list[Any]:
    parts = list(result) if isinstance(result, tuple | list) else [result]
    if len(parts) != len(wanted or [None]):
        raise RevkitError(
            f"it returns {len(parts)} value(s), and num_outputs needs a width for each"
        )
    for part in parts:
        if not isinstance(part, INTEGERS):
            raise RevkitError(f"it returns a {type(part).__name__}, which is not an integer")
    return parts


def _output_bits(logic: Logic, value: Word, size: int | None) -> list[int]:
    *bits, sign = value.bits
    logic.forbid(sign, "the result is negative (take it % 2**n for two's complement)")
    if size is None:
        while len(bits) > 1 and logic.never(bits[-1]):
            bits.pop()
        return bits or [FALSE]
    check_limit("outputs", size, MAX_LINES)
    problem = f"the result is too wide for {size} outputs (take it % 2**{size} to cut it)"
    logic.forbid(logic.any_of(bits[size:]), problem)
    return (bits + [FALSE] * size)[:size]


class _Subject:
    """The real function, which is the specification."""

    def __init__(self, function: Callable[..., Any], sizes: list[int]) -> None:
        if not callable(function):
            raise RevkitError(f"from_python needs a callable, not {function!r}")
        self.name = getattr(function, "__name__", type(function).__name__)
        self._function, self._sizes = function, sizes
        self._starts = [0, *accumulate(sizes)]
        self.parameters = [f"x{k}" for k in range(len(sizes))]
        try:
            bound = inspect.signature(function).bind(*sizes).arguments
        except TypeError as error:
            raise RevkitError(f"{self.name} does not take {len(sizes)} widths: {error}") from None
        except ValueError:  # a built-in function that states no signature
            return
        self.parameters = [
            part
            for name, value in bound.items()
            for part in (
                [f"{name}{k}" for k in range(len(value))] if isinstance(value, tuple) else [name]
            )
        ]

    def _arguments(self, row: int) -> list[int]:
        return [row >> at & (1 << n) - 1 for at, n in zip(self._starts, self._sizes, strict=False)]

    def _shown(self, row: int) -> str:
        pairs = zip(self.parameters, self._arguments(row), strict=True)
        return ", ".join(f"{name}={number_repr(value)}" for name, value in pairs)

    def _run(self, row: int) -> Any:
        try:
            return self._function(*self._arguments(row))
        except Exception as error:
            raise RevkitError(f"{self.name} raises {error!r} for {self._shown(row)}") from error

    def result(self, logic: Logic) -> Any:
        spans = zip(self._starts, self._starts[1:], strict=False)
        words = [Word.of_bits(logic, [*logic.inputs[a:b], FALSE]) for a, b in spans]
        try:
            result = Interpreter(logic).call(self._function, words, {})
        except RaisesError:
            result = RAISES
        except RecursionError:
            raise RevkitError("it is nested too deeply to be traced") from None
        except TooManyPathsError:
            if len(logic.inputs) > _MAX_TABULATED_INPUTS:
                raise
            logic.hazards.clear()
            table = list(map(self._run, range(1 << len(logic.inputs))))
            whole = Word.of_bits(logic, [*logic.inputs, FALSE])
            if isinstance(table[0], tuple | list):
                return [lookup(logic, column, whole) for column in zip(*table, strict=True)]
            return lookup(logic, table, whole)
        if result is RAISES:
            self.check_hazards(logic)
        return result

    def check_hazards(self, logic: Logic) -> None:
        if logic.never(logic.any_of(hazard.literal for hazard in logic.hazards)):
            return
        for literal, problem in logic.hazards:
            try:
                row = logic.witness(literal)
            except UndecidedError:
                raise RevkitError(f"cannot rule out that for some inputs {problem}") from None
            if row is not None:
                raise RevkitError(f"{problem} for {self._shown(row)}")

    def _rows(self) -> Iterator[int]:
        if 1 << self._starts[-1] <= _EDGE_ROWS + _RANDOM_ROWS:
            yield from range(1 << self._starts[-1])
            return
        rng = random.Random(0)
        edges = [
            [value << at for value in sorted({0, top, min(1, top), top >> 1, top - (top >> 1)})]
            for at, top in zip(self._starts, ((1 << n) - 1 for n in self._sizes), strict=False)
        ]
        yield from map(sum, islice(product(*edges), _EDGE_ROWS // 2))
        yield from (sum(map(rng.choice, edges)) for _ in range(_EDGE_ROWS // 2))
        for number in range(_RANDOM_ROWS):  # every other row has parameters of all sizes
            sizes = [rng.randint(0, size) if number % 2 else size for size in self._sizes]
            yield sum(rng.getrandbits(n) << at for at, n in zip(self._starts, sizes, strict=False))

    def check(self, graph: Graph, sizes: list[int]) -> None:
        rows = list(self._rows())
        planes = [
            sum((row >> i & 1) << k for k, row in enumerate(rows)) for i in range(graph.inputs)
        ]
        outputs = graph.planes(planes, (1 << len(rows)) - 1)
        for k, row in enumerate(rows):
            bits, result = (plane >> k & 1 for plane in outputs), self._run(row)
            traced = [sum(bit << i for i, bit in enumerate(islice(bits, size))) for size in sizes]
            if traced != (list(result) if isinstance(result, tuple | list) else [result]):
                raise RevkitError(
                    f"{self.name} returns {result!r} for {self._shown(row)}, but its trace gives "
                    f"{traced}; it must depend on the values of its arguments alone, in Python's "
                    "own integers"
                )
