"""The plans for a function, and the cheapest of them that fits some lines."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial

from revkit_lite.algebra.tables import images_of
from revkit_lite.analysis.collisions import collision
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    structure_of,
    table_of,
    words_of,
)
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.word_graph import Operator, WordGraph, constant_at
from revkit_lite.steering.meter import CutOffError, Meter
from revkit_lite.synthesis.blocks.builder import NoRoomError, Workshop
from revkit_lite.synthesis.plans.inlining import inlined
from revkit_lite.synthesis.plans.persisting import persistently_planned
from revkit_lite.synthesis.plans.placing import Placed, placed
from revkit_lite.synthesis.plans.planning import StuckError, planned, there_and_back
from revkit_lite.synthesis.plans.program import Program, TooDenseError
from revkit_lite.synthesis.plans.steps import Plan
from revkit_lite.synthesis.words.canonical import canonical
from revkit_lite.synthesis.words.conditions import with_merges
from revkit_lite.synthesis.words.operations import looked_up
from revkit_lite.synthesis.words.reading import program_of_words

_Reading = Callable[[Meter], Program]

_MAX_TABLE_OUTPUTS = 62  # a row of a table is a machine word
_MAX_TABULATED_INPUTS = 10  # up to here, a function with a structure is also read as one table
# The steps on atoms that a program may take: in all, and for each bit of its words or its graph.
_FREE_STEPS, _STEPS_PER_BIT = 2_000_000, 20
_LONG_XOR = 64  # atoms, above which a program with names is made too
# In place only a plan will do, so the last one gets this many times the steps. Reading needs RAM.
_LAST_READING, _LAST_PLANNING = 10, 100
_MAX_INLININGS = 8


class _Reader:
    """The ways to read some words as a program."""

    def __init__(self, words: WordGraph) -> None:
        self.words, self._merged = words, cache(partial(with_merges, words))

    def reading(self, modular: bool = True, names: bool = False, merges: bool = False) -> _Reading:
        def read(meter: Meter) -> Program:
            return program_of_words(self._merged() if merges else self.words, modular, names, meter)

        return read


class Plans:
    """The plans do not depend on the lines, so more lines only widen the choice of blocks.

    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> workshop = Workshop(lambda _, controls: controls // 2, False)
    >>> Plans(add, Layout("in_place", 64, 64)).cheapest(workshop, 64).price
    61.0
    """

    def __init__(
        self, function: BooleanFunction, layout: Layout, meter: Meter | None = None
    ) -> None:
        self.function, self.layout, self._clock = function, layout, meter or Meter()
        self._plans, self._later = list[Plan](), self._made()
        self._bits, self._is_dense = 0, False
        self.obstacle = ""  # why there is no plan, if there is none

    def __iter__(self) -> Iterator[Plan]:
        """Make each plan when it is first asked for."""
        yield from list(self._plans)
        for plan in self._later:
            self._plans.append(plan)
            yield plan

    def __bool__(self) -> bool:
        return any(True for _ in self)

    @cached_property
    def collision(self) -> str | None:
        """Two inputs with the same outputs, if there must be none and some are found."""
        return collision(self.function) if self.layout.must_be_one_to_one else None

    def _made(self) -> Iterator[Plan]:
        function, inputs = self.function, self.function.num_inputs
        readings: list[_Reading] = []
        if words := words_of(function):
            with suppress(LimitError):  # ranges alone can make a word too wide; its bits remain
                reader = _Reader(canonical(words))
                yield from self._of_words(reader)
                readings = list(self._last_readings(reader))
        elif graph := structure_of(function):
            self._bits, readings = len(graph.nodes), [partial(_program_of_graph, graph)]
            yield from self._of(readings[0], is_last=True)
        is_stuck = not self._plans
        most = NARROW_INPUTS if is_stuck else _MAX_TABULATED_INPUTS
        if inputs <= most and function.num_outputs <= _MAX_TABLE_OUTPUTS:
            yield from self._of(partial(_program_of_table, function))
        if is_stuck and self.layout.must_be_one_to_one and readings and not self.collision:
            count = len(self._plans)
            for reading in readings:
                if len(self._plans) == count:
                    yield from self._bit_by_bit(reading)

    def _of_words(self, reader: _Reader) -> Iterator[Plan]:
        nodes = reader.words.nodes
        self._bits = sum(node.width for node in nodes)
        remainders = (node for node in nodes if node.operator is Operator.REMAINDER)
        divides = any(constant_at(nodes, node.operands[-1]) for node in remainders)
        yield from self._of(reader.reading())
        if names := self._is_dense:
            yield from self._of(reader.reading(names=True), is_last=True)
        if divides:
            yield from self._of(reader.reading(modular=False, names=names))
        if not self._plans and self.layout.must_be_one_to_one:
            yield from self._of(reader.reading(merges=True, names=names))

    def _last_readings(self, reader: _Reader) -> Iterator[_Reading]:
        operators = {node.operator for node in reader.words.nodes}
        if not self._is_dense:
            yield reader.reading()
        if self._is_dense or Operator.XOR in operators:
            yield reader.reading(names=True)
        if Operator.SELECT in operators:
            yield reader.reading(merges=True, names=self._is_dense)

    def _meter(self, times: int) -> Meter:
        steps = _FREE_STEPS + _STEPS_PER_BIT * self._bits
        self._clock.begin("planning")
        return self._clock.part(steps * (times if self.layout.form == "in_place" else 1))

    def _of(self, reading: _Reading, is_last: bool = False) -> Iterator[Plan]:
        def meter(times: int = _LAST_PLANNING) -> Meter:
            return self._meter(times if is_last and not self._plans else 1)

        layout = self.layout
        try:
            program = reading(meter(_LAST_READING))
            self._is_dense |= program.longest > _LONG_XOR
            if leaves_garbage := layout.garbage and layout.form != "phase":
                yield planned(program, layout, meter(), recomputes=False)
            yield planned(program, layout, meter())
            if layout.form != "in_place" and not leaves_garbage:
                # This works in place on the inputs, and so needs few lines.
                one_way = layout._replace(form="in_place", garbage=True)
                yield there_and_back(planned(program, one_way, meter()), layout)
        except StuckError as error:
            self.obstacle = self.obstacle or str(error)
        except TooDenseError:
            self._is_dense = True

    def _bit_by_bit(self, reading: _Reading) -> Iterator[Plan]:
        """Open the operations that are in the way, and leave the others to their blocks."""
        meter = self._meter(_LAST_PLANNING)
        with suppress(LimitError, TooDenseError):
            program = reading(self._meter(_LAST_READING))
            for _ in range(_MAX_INLININGS):
                try:
                    yield persistently_planned(program, self.layout, meter)
                    return
                except StuckError as error:
                    if not error.obstacles:
                        return
                    program = inlined(program, error.obstacles, self._meter(_LAST_READING))

    def cheapest(self, workshop: Workshop, width: int) -> Placed | None:
        """Return the cheapest plan on at most `width` lines, or past the deadline the first."""
        found: list[Placed] = []
        try:
            for plan in self:
                workshop.meter.begin("pricing a plan")
                with suppress(NoRoomError):
                    found.append(placed(plan, workshop, width))
                if found and workshop.meter.expired():
                    break
        except CutOffError:
            if not found:
                raise
        return min(found, key=_rank, default=None)

    def fewest_lines(self, workshop_for: Callable[[int], Workshop], too_few: int) -> int | None:
        """Return the least width above `too_few` on which a plan fits, or the least yet found."""

        def fits(width: int) -> bool:
            workshop = workshop_for(width)
            for plan in self:
                workshop.meter.begin("counting the ancillas that would do")
                with suppress(NoRoomError):
                    return bool(placed(plan, workshop, width))
            return False

        step, enough = 1, None
        with suppress(CutOffError):
            while not fits(width := min(too_few + step, MAX_LINES)):
                check_limit("lines", width + 1, MAX_LINES)
                too_few, step = width, 2 * step
            enough = width
            while enough - too_few > 1:
                middle = (too_few + enough) // 2
                too_few, enough = (too_few, middle) if fits(middle) else (middle, enough)
        return enough


def _rank(found: Placed) -> tuple[float, int, int]:
    return found.price, len(found.call.lines), found.call.block.tally.gates


def _program_of_graph(graph: Graph, meter: Meter) -> Program:
    program = Program(graph.inputs, meter)
    program.outputs = graph.copied(program.inputs, program.add)
    return program


def _program_of_table(function: BooleanFunction, _: Meter) -> Program:
    table, program = table_of(function), Program(inputs := function.num_inputs)
    values, cares = (images_of(each, inputs).tolist() for each in (table.on, table.care))
    rows = [value if care else None for value, care in zip(values, cares, strict=True)]
    program.outputs = list(looked_up(program, tuple(program.inputs), rows, function.num_outputs))
    return program
