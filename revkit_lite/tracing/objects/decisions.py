"""Comparisons and roundings of a float that no word holds. They come out just as Python's do."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from revkit_lite.algebra.intervals import Interval
from revkit_lite.algebra.literals import node_of
from revkit_lite.algebra.runs import Run, runs_of
from revkit_lite.ir.formulas import WORD, Formula, as_python, in_order, literals_in
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.ir.word_graph import word_cone
from revkit_lite.ir.word_values import column_at, column_of
from revkit_lite.prover.reals.curves import Curve
from revkit_lite.prover.reals.domains import Domain
from revkit_lite.prover.reals.opening import Opener, variable_of
from revkit_lite.prover.reals.spans import span_of
from revkit_lite.tracing.objects.floats import MANTISSA_BITS, as_floats
from revkit_lite.tracing.objects.foreign import MAX_TABLE_ROWS
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import Real

_FEW_STEPS, _MANY_STEPS = 16, 256  # each is a comparison; few beat any other way
_SMALL_TABLE = 1 << 10  # rows, which cost about what one product of floats does
_OPEN_RUNS = 512  # intervals are loose, so some lie open around each step


class Decision:
    """An integer that never falls as a formula rises, such as its floor. `step` gives it.

    >>> import math
    >>> from revkit_lite import Fixed, compile_function
    >>> is_high = compile_function(lambda x: math.sin(x) > 0.5, [Fixed(40, 38)], [1])
    >>> is_high(0.5234375), is_high(0.52734375)
    (0, 1)
    """

    def __init__(self, paths: Paths, formula: Formula, step: Callable[[float], int]) -> None:
        self._words, self._formula, self._step = paths.words, formula, step
        self._domain = Domain(paths.words.nodes, paths.reached())
        self._opened, self._approximates = Opener(paths.words.nodes).opened(formula), paths.error

    def fixed_within(self, goal: Interval) -> int | None:
        """Return the result, if the formula is proved to stay in an interval that has no step."""
        span = span_of(self._opened, self._domain, goal)
        is_within = goal.low <= span.low and span.high <= goal.high
        return self._step(float(np.clip(0, goal.low, goal.high))) if is_within else None

    def number(self, on_a_real: Callable[[Real], Number]) -> Number | None:
        """Return the result in the cheapest way that can give it."""
        if (found := self._by_steps(_FEW_STEPS)) is not None:
            return found
        if (found := self._by_a_table(_SMALL_TABLE)) is not None:
            return found
        if (real := self.as_a_real()) is not None:
            return on_a_real(real)
        found = self._by_steps(_MANY_STEPS)
        return self._by_a_table(MAX_TABLE_ROWS) if found is None else found

    def as_a_real(self) -> Real | None:
        """Return the formula by words. Inputs that no float holds count in full, unrounded."""
        read = (
            part for part in in_order(self._formula) if part.name == WORD and part.real is not int
        )
        sizes = (bounds(self._words.number(part.literal)).size for part in read)
        rounds = not self._approximates or max(sizes, default=0) <= 1 << MANTISSA_BITS
        return as_floats(self._words, self._formula, rounds)

    def _by_steps(self, most: int) -> Number | None:
        words, variable = self._words, variable_of(self._opened)
        if not variable.literal or variable.literal & 1:
            return None
        curve = Curve(self._opened, variable)

        def values_on(runs: Sequence[Run]) -> Iterator[int | None]:
            ends = curve.at(*np.array([run[:2] for run in runs], object).T)
            for run, low, high in zip(runs, ends.low.tolist(), ends.high.tolist(), strict=True):
                if run.low == run.high:
                    yield self._in_python([variable], [[run.low]])[0]
                else:
                    first, last = self._at(low), self._at(high)
                    yield first if first == last else None

        runs = runs_of(values_on, self._domain.runs(variable.literal), min(8 * most, _OPEN_RUNS))
        values = [run.value for run in runs if run.value is not None]
        if len(values) < len(runs) or len(runs) > most:
            return None
        x, is_a_flag = words.number(variable.literal), {*values} <= {0, 1}
        total: Number = values[0] if values else 0
        for run, (old, new) in zip(runs[1:], pairwise(values), strict=True):
            change = words.select(
                words.less(x, run.low), 0, abs(new - old) if is_a_flag else new - old
            )
            total = words.xor(total, change) if is_a_flag else words.add(total, change)
        return total

    def _by_a_table(self, most: int) -> Number | None:
        words, variable = self._words, variable_of(self._opened)
        parts = in_order(self._opened)
        highest = [
            x for x in in_order(self._opened, leaves=[x for x in parts if x.literal]) if x.literal
        ]
        choices = [[part for part in parts if part.name == WORD], highest]
        choices += [[variable]] if variable.literal else []
        read = min(choices, key=lambda each: sum(map(self._bits, each)))
        if 1 << sum(map(self._bits, read)) > most or any(part.literal & 1 for part in read):
            return None
        index: Number = 0
        axes = []
        for part in read:
            (low, high), bits = self._domain.range(part.literal), self._bits(part)
            offset = words.and_(words.subtract(words.number(part.literal), low), (1 << bits) - 1)
            index = words.or_(words.shift_left(index, bits), offset)
            axes.append([min(low + k, high) for k in range(1 << bits)])
        return words.lookup(self._in_python(read, list(zip(*product(*axes), strict=True))), index)

    def _bits(self, part: Formula) -> int:
        low, high = self._domain.range(part.literal)
        return (high - low).bit_length()

    def _at(self, value: float) -> int | None:
        try:
            return self._step(value)
        except (OverflowError, ValueError):
            return None

    def _in_python(self, read: Sequence[Formula], given: Sequence[Sequence[int]]) -> list[int]:
        """Where Python raises, some hazard has been noted, and any value will do."""
        nodes, literals, rows = self._words.nodes, literals_in(self._formula), given[0]
        columns = {node_of(x.literal): list(column) for x, column in zip(read, given, strict=True)}
        for index in word_cone(nodes, literals, columns):
            columns[index] = column_of(nodes[index], columns, rows)
        function, values = as_python(self._formula), (column_at(columns, x) for x in literals)
        results = (
            function(dict(zip(literals, row, strict=True))) for row in zip(*values, strict=True)
        )
        return [self._at(result) or 0 for result in results]
