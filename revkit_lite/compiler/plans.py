"""The plans for a function, which do not yet depend on the ancillas."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import NamedTuple

from revkit_lite.algebra.tables import images_of
from revkit_lite.analysis.collisions import collision
from revkit_lite.compiler.dataflow.graph import Dataflow, TooDenseError
from revkit_lite.compiler.dataflow.operations import looked_up
from revkit_lite.compiler.segments import chained
from revkit_lite.compiler.stage1_normalize.conditions import with_merges
from revkit_lite.compiler.stage1_normalize.normal_form import normalized
from revkit_lite.compiler.stage2_select.demands import scaled_sums
from revkit_lite.compiler.stage2_select.selection import selected
from revkit_lite.compiler.stage3_schedule.fallback import planned_by_fallback
from revkit_lite.compiler.stage3_schedule.frugal import planned_frugally
from revkit_lite.compiler.stage3_schedule.inlining import inlined
from revkit_lite.compiler.stage3_schedule.planning import StuckError, bennett, planned
from revkit_lite.compiler.stage3_schedule.steps import Plan
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    function_of_words,
    structure_of,
    table_of,
    words_of,
)
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.word_graph import WordGraph, constant_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.steering.meter import Meter

_Reading = Callable[[Meter], Dataflow]

_MAX_TABLE_OUTPUTS = 62  # a row of a table is a machine word
_MAX_TABULATED_INPUTS = 10  # up to here, a function with a structure is also read as one table
# The steps on atoms that a dataflow may take: in all, and for each bit of its words or its graph.
_FREE_STEPS, _STEPS_PER_BIT = 2_000_000, 20
_LONG_XOR = 64  # atoms, above which a dataflow with names is made too
# In place only a plan will do, so the last one gets this many times the steps. Reading needs RAM.
_LAST_READING, _LAST_PLANNING = 10, 100
_BRIEF = 10  # times the steps, for all of a brief search bit by bit
_MAX_INLININGS = 8  # each plans all over again, on a larger dataflow


class Persistence(NamedTuple):
    """How long plans are sought."""

    needs_a_plan: bool = False  # so the last one gets more steps in any form, as it does in place
    is_brief: bool = False  # the search for steps bit by bit ends within some seconds


USUAL = Persistence()


class Plans:
    """Stages 1 to 3, for each of the dataflows that a function can be read as.

    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> [step.name for plan in Plans(add, Layout("in_place", 64, 64)) for step in plan.steps]
    ['a sum of 32 bits']
    """

    def __init__(
        self,
        function: BooleanFunction,
        layout: Layout,
        meter: Meter | None = None,
        persistence: Persistence = USUAL,
    ) -> None:
        self._persistence, self.is_cut_short = persistence, False
        self.function, self.layout, self._clock = function, layout, meter or Meter()
        self._plans, self._later = list[Plan](), self._made()
        self._bits, self._is_dense, self._is_stuck = 0, False, False
        self.is_tabulated = function.num_inputs <= _MAX_TABULATED_INPUTS
        self.obstacle: StuckError | None = None  # why there is no plan, if there is none

    def __iter__(self) -> Iterator[Plan]:
        """Make each plan when it is first asked for."""
        yield from self.direct()
        yield from list(self._plans) if self._is_stuck else ()
        for plan in filter(None, self._later):
            self._plans.append(plan)
            yield plan

    def direct(self) -> Iterator[Plan]:
        """Yield those plans that take no last resort, unless only a last resort is left."""
        if not self._is_stuck:
            yield from list(self._plans)
            for plan in self._later:
                if plan is None:
                    return
                self._plans.append(plan)
                yield plan

    @cached_property
    def by_segments(self) -> list[Plan]:
        """The plan that calls a block for each part that repeats, if there is one."""

        def plans_of(words: WordGraph, layout: Layout) -> list[Plan]:
            return list(Plans(function_of_words(words), layout, self._clock))

        words = words_of(self.function)
        return [plan] if words and (plan := chained(words, self.layout, plans_of)) else []

    @cached_property
    def frugal(self) -> list[Plan]:
        """The plans that erase words early, if the usual one has any that they could."""
        words, found = words_of(self.function), list[Plan | None]()
        if words and any(self.direct()) and not self._is_dense and not self.layout.garbage:
            with suppress(LimitError, StuckError, TooDenseError):
                dataflow = selected(normalized(words), self._meter(1))
                for erases_all in (False, True):
                    found.append(
                        planned_frugally(dataflow, self.layout, self._meter(1), erases_all)
                    )
        return list(filter(None, found))

    @cached_property
    def collision(self) -> str | None:
        """Two inputs with the same outputs, if there must be none and some are found."""
        return collision(self.function) if self.layout.must_be_one_to_one else None

    def _made(self) -> Iterator[Plan | None]:
        """A None comes before the last resorts."""
        function, inputs = self.function, self.function.num_inputs
        readings: list[_Reading] = []
        if words := words_of(function):
            with suppress(LimitError):  # ranges alone can make a word too wide; its bits remain
                if any(node.operator is Operator.BIT_COUNT for node in words.nodes):
                    yield from self._of(partial(selected, normalized(words, keeps_counts=True)))
                self._merged = cache(partial(with_merges, words := normalized(words)))
                yield from self._of_words(words)
                readings = list(self._last_readings(words))
        elif graph := structure_of(function):
            self._bits, readings = len(graph.nodes), [partial(_dataflow_of_graph, graph)]
            yield from self._of(readings[0], is_last=True)
        self._is_stuck = is_stuck = not self._plans
        if is_stuck:
            yield None
        most = NARROW_INPUTS if is_stuck else _MAX_TABULATED_INPUTS
        if inputs <= most and function.num_outputs == self.layout.outputs <= _MAX_TABLE_OUTPUTS:
            yield from self._of(partial(_dataflow_of_table, function))
        if is_stuck and self.layout.must_be_one_to_one and readings and not self.collision:
            count, shared = (
                len(self._plans),
                self._meter(_BRIEF) if self._persistence.is_brief else None,
            )
            for reading in readings:
                if len(self._plans) == count:
                    yield from self._bit_by_bit(reading, shared)
            self.is_cut_short = bool(shared and shared.is_spent())

    def _of_words(self, words: WordGraph) -> Iterator[Plan]:
        self._bits = sum(node.width for node in words.nodes)
        remainders = (node for node in words.nodes if node.operator is Operator.REMAINDER)
        divides = any(constant_at(words.nodes, node.operands[-1]) for node in remainders)
        yield from self._of(partial(selected, words))
        if names := self._is_dense:
            yield from self._of(partial(selected, words, names=True), is_last=True)
        if scaled_sums(words):
            yield from self._of(partial(selected, words, names=names, distributes=False))
        if divides:
            yield from self._of(partial(selected, words, modular=False, names=names))
        if not self._plans and self.layout.must_be_one_to_one:
            yield from self._of(partial(self._with_merges, names))

    def _with_merges(self, names: bool, meter: Meter) -> Dataflow:
        return selected(self._merged(), meter, names=names)

    def _last_readings(self, words: WordGraph) -> Iterator[_Reading]:
        operators = {node.operator for node in words.nodes}
        if not self._is_dense:
            yield partial(selected, words)
        if self._is_dense or Operator.XOR in operators:
            yield partial(selected, words, names=True)
        if Operator.SELECT in operators:
            yield partial(self._with_merges, self._is_dense)

    def _meter(self, times: int) -> Meter:
        steps = _FREE_STEPS + _STEPS_PER_BIT * self._bits
        self._clock.begin("planning")
        needs_a_plan = self._persistence.needs_a_plan or self.layout.form == "in_place"
        return self._clock.part(steps * (times if needs_a_plan else 1))

    def _of(self, reading: _Reading, is_last: bool = False) -> Iterator[Plan]:
        def meter(times: int = _LAST_PLANNING) -> Meter:
            return self._meter(times if is_last and not self._plans else 1)

        layout = self.layout
        try:
            dataflow = reading(meter(_LAST_READING))
            self._is_dense |= dataflow.longest > _LONG_XOR
            if leaves_garbage := layout.garbage and layout.form != "phase":
                yield planned(dataflow, layout, meter(), recomputes=False)
            yield planned(dataflow, layout, meter())
            if layout.form != "in_place" and not leaves_garbage:
                # This works in place on the inputs, and so needs few lines.
                one_way = layout._replace(form="in_place", garbage=True)
                yield bennett(planned(dataflow, one_way, meter()), layout)
        except StuckError as error:
            self.obstacle = self.obstacle or error.with_traceback(None)
        except TooDenseError:
            self._is_dense = True

    def _bit_by_bit(self, reading: _Reading, shared: Meter | None) -> Iterator[Plan]:
        """Open the operations that are in the way, and leave the others to their blocks."""
        meter = shared or self._meter(_LAST_PLANNING)
        with suppress(LimitError, TooDenseError):
            dataflow = reading(shared or self._meter(_LAST_READING))
            for _ in range(_MAX_INLININGS):
                try:
                    yield planned_by_fallback(dataflow, self.layout, meter)
                    return
                except StuckError as error:
                    if not error.obstacles:
                        return
                    dataflow = inlined(
                        dataflow, error.obstacles, shared or self._meter(_LAST_READING)
                    )


def _dataflow_of_graph(graph: Graph, meter: Meter) -> Dataflow:
    dataflow = Dataflow(graph.inputs, meter)
    dataflow.outputs = graph.copied(dataflow.inputs, dataflow.add)
    return dataflow


def _dataflow_of_table(function: BooleanFunction, _: Meter) -> Dataflow:
    table, dataflow = table_of(function), Dataflow(inputs := function.num_inputs)
    values, cares = (images_of(each, inputs).tolist() for each in (table.on, table.care))
    rows = [value if care else None for value, care in zip(values, cares, strict=True)]
    dataflow.outputs = list(looked_up(dataflow, tuple(dataflow.inputs), rows, function.num_outputs))
    return dataflow
