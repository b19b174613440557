"""The forms of a `BooleanFunction` that the methods start from, each computed once."""

from functools import cached_property

from revkit_lite.algebra.cubes import Esop, bits
from revkit_lite.algebra.tables import full_table, reed_muller, rows_of
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.function import BooleanFunction, cover_of, graph_of, table_of
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.graph_forms import cover_graph, graph_cover
from revkit_lite.ir.limits import MAX_CUBES, check_limit
from revkit_lite.synthesis.cubes import dont_cares, esop
from revkit_lite.synthesis.cubes.complement import cover_esop
from revkit_lite.synthesis.graphs import network
from revkit_lite.synthesis.tables import xor_into
from revkit_lite.synthesis.tables.normal_form import term_pricer
from revkit_lite.synthesis.task import XorTask

_MAX_EXPANDED_BITS = 1 << 24  # a cover of more than 16 inputs becomes tables only up to this size
_MAX_MONOMIALS = 5000  # factoring is quadratic in them
_MAX_EXPANDED_MONOMIALS = 200_000  # each negative literal doubles a cube's monomials
_ADVICE = 'use method "auto"'


class StartingPoints:
    """A function's tables, ESOP, monomials and graphs. One too large raises `LimitError`."""

    def __init__(self, function: BooleanFunction, task: XorTask) -> None:
        self.function, self.task = function, task
        self.cover = cover_of(function)

    @cached_property
    def graph(self) -> Graph | None:
        """The structure that the function came with."""
        return graph_of(self.function)

    @cached_property
    def narrow(self) -> bool:
        """Whether the function is a table, or its table is small."""
        return self.function.num_inputs <= xor_into.MAX_TABLE_INPUTS or not (
            self.cover or self.graph
        )

    @cached_property
    def _table(self) -> tuple[tuple[int, ...], tuple[int, ...] | None]:
        table, full = table_of(self.function), full_table(self.task.inputs)
        return table.on, table.care if any(care != full for care in table.care) else None

    @cached_property
    def on_sets(self) -> tuple[int, ...]:
        """Each output's on-set, or nothing for a cover that is too wide to expand."""
        # A graph has other ways, so it is expanded only while that is quick.
        weight = len(self.graph.nodes) >> 8 if self.graph else 0
        affordable = max(self.task.outputs, weight) << self.task.inputs <= _MAX_EXPANDED_BITS
        return self._table[0] if self.narrow or affordable else ()

    @cached_property
    def tables(self) -> list[int]:
        """Each output's table, with the don't-cares filled in for a short normal form."""
        (on, cares), inputs = self._table, self.task.inputs
        if cares is None:
            return list(on)
        price = term_pricer(self.task.goal, inputs)
        return [
            min(dont_cares.completions(*pair, inputs), key=lambda t: price(reed_muller(t, inputs)))
            for pair in zip(on, cares, strict=True)
        ]

    @cached_property
    def _cover_esop(self) -> Esop | LimitError:
        try:
            if self.graph and not self.narrow:
                return cover_esop(graph_cover(self.graph), self.task.outputs)
            return cover_esop(self.cover, self.task.outputs) if self.cover else {}
        except LimitError as error:
            return error

    @cached_property
    def _esop(self) -> Esop | LimitError:
        starts, refusal = [], None
        if isinstance(self._cover_esop, LimitError):
            refusal = self._cover_esop
        elif self.cover or not self.narrow:
            starts.append(self._cover_esop)
        if self.narrow:
            on, _ = self._table
            for tables in dict.fromkeys([tuple(self.tables), on]):
                starts += esop.first_forms(tables, self.task)
        elif self.on_sets:
            starts += esop.first_forms(self.on_sets, self.task)
        if starts := [start for start in starts if len(start) <= MAX_CUBES]:
            return esop.minimized(starts, self.task)
        return refusal or LimitError(
            f"the ESOP is above the limit of {MAX_CUBES:,} cubes; {_ADVICE}"
        )

    @property
    def esop(self) -> Esop:
        """A minimized ESOP."""
        if isinstance(self._esop, LimitError):
            raise self._esop
        return self._esop

    def graphs(self) -> tuple[list[Graph], list[Graph]]:
        """Return the graphs that the function came with, and those built from its tables."""
        inputs, outputs = self.task.inputs, self.task.outputs
        given = [cover_graph(self.cover, inputs, outputs)] if self.cover else []
        given += [self.graph] if self.graph else []
        small = inputs <= network.MAX_TABLE_INPUTS and outputs << inputs <= network.MAX_TABLE_BITS
        return given, network.table_graphs(self.tables, inputs) if small or not given else []

    def monomials(self) -> list[set[int]]:
        """Return each output's Reed-Muller form, as masks of variables."""
        what = "terms of a Reed-Muller form"
        if self.narrow:
            forms = [reed_muller(table, self.task.inputs) for table in self.tables]
            check_limit(what, sum(map(int.bit_count, forms)), _MAX_MONOMIALS, _ADVICE)
            return [set(rows_of(form)) for form in forms]
        cubes = self._cover_esop
        if isinstance(cubes, LimitError):
            raise cubes
        size = sum(
            mask.bit_count() << (care ^ ones).bit_count() for (care, ones), mask in cubes.items()
        )
        check_limit(f"{what} before cancelling", size, _MAX_EXPANDED_MONOMIALS, _ADVICE)
        outputs: list[set[int]] = [set() for _ in range(self.task.outputs)]
        for (care, ones), mask in cubes.items():
            terms = {ones}
            for variable in bits(care ^ ones):
                terms |= {term | 1 << variable for term in terms}
            for output in bits(mask):
                outputs[output] ^= terms
        check_limit(what, sum(map(len, outputs)), _MAX_MONOMIALS, _ADVICE)
        return outputs
