"""The plans for a function, and the cheapest of them that fits some lines."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from revkit_lite.algebra.tables import images_of
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    structure_of,
    table_of,
    words_of,
)
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.word_graph import Operator, constant_at
from revkit_lite.synthesis.blocks.builder import NoRoomError, Workshop
from revkit_lite.synthesis.plans.placing import Placed, placed
from revkit_lite.synthesis.plans.planning import StuckError, planned, there_and_back
from revkit_lite.synthesis.plans.program import Program
from revkit_lite.synthesis.plans.steps import Plan
from revkit_lite.synthesis.words.canonical import canonical
from revkit_lite.synthesis.words.conditions import with_merges
from revkit_lite.synthesis.words.operations import looked_up
from revkit_lite.synthesis.words.reading import program_of_words

_MAX_TABLE_OUTPUTS = 62  # a row of a table is a machine word
_MAX_TABULATED_INPUTS = 10  # up to here, a function with a structure is also read as one table


class Plans:
    """The plans do not depend on the lines, so more lines only widen the choice of blocks.

    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> workshop = Workshop(lambda _, controls: controls // 2, False)
    >>> Plans(add, Layout("in_place", 64, 64)).cheapest(workshop, 64).price
    61.0
    """

    def __init__(self, function: BooleanFunction, layout: Layout) -> None:
        self._layout, self._plans = layout, list[Plan]()
        self.obstacle = ""  # why there is no plan, if there is none
        for program in self._programs(function):
            try:
                self._plans += self._of(program)
            except StuckError as error:
                self.obstacle = self.obstacle or str(error)

    def __bool__(self) -> bool:
        return bool(self._plans)

    def _programs(self, function: BooleanFunction) -> Iterator[Program]:
        inputs, outputs = function.num_inputs, function.num_outputs
        if words := words_of(function):
            with suppress(LimitError):  # ranges alone can make a word too wide; its bits remain
                yield program_of_words(words := canonical(words))
                remainders = (node for node in words.nodes if node.operator is Operator.REMAINDER)
                if any(constant_at(words.nodes, node.operands[-1]) for node in remainders):
                    yield program_of_words(words, modular=False)
                if not self._plans:
                    yield program_of_words(with_merges(words))
        elif graph := structure_of(function):
            program = Program(inputs)
            program.outputs = graph.copied(program.inputs, program.add)
            yield program
        most = _MAX_TABULATED_INPUTS if self._plans else NARROW_INPUTS
        if inputs <= most and outputs <= _MAX_TABLE_OUTPUTS:
            table, program = table_of(function), Program(inputs)
            values, cares = (images_of(each, inputs).tolist() for each in (table.on, table.care))
            rows = [value if care else None for value, care in zip(values, cares, strict=True)]
            program.outputs = list(looked_up(program, tuple(program.inputs), rows, outputs))
            yield program

    def _of(self, program: Program) -> list[Plan]:
        layout = self._layout
        if layout.garbage and layout.form != "phase":
            return [planned(program, layout, recomputes) for recomputes in (False, True)]
        plans = [planned(program, layout)]
        if layout.form != "in_place":  # this works in place on the inputs, and so needs few lines
            one_way = layout._replace(form="in_place", garbage=True)
            plans.append(there_and_back(planned(program, one_way), layout))
        return plans

    def cheapest(self, workshop: Workshop, width: int) -> Placed | None:
        """Return the cheapest plan on at most `width` lines, if any fits."""
        found: list[Placed] = []
        for plan in self._plans:
            if not (found and workshop.meter.expired()):
                with suppress(NoRoomError):
                    found.append(placed(plan, workshop, width))
        return min(found, key=lambda each: (each.price, len(each.call.lines)), default=None)

    def fewest_lines(self, workshop_for: Callable[[int], Workshop], too_few: int) -> int:
        """Return the least width above `too_few` on which a plan fits."""

        def fits(width: int) -> bool:
            return self.cheapest(workshop_for(width), width) is not None

        step = 1
        while not fits(enough := min(too_few + step, MAX_LINES)):
            check_limit("lines", enough + 1, MAX_LINES)
            too_few, step = enough, 2 * step
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if fits(middle) else (middle, enough)
        return enough
