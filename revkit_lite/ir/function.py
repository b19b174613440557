"""Boolean functions of several outputs, with don't-cares."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, cast

import attrs

from revkit_lite.algebra.cubes import Cube, mask_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir import expression
from revkit_lite.ir.arguments import (
    as_count,
    as_items,
    as_tuple,
    by_position,
    check_choice,
    check_type,
    number_repr,
)
from revkit_lite.ir.circuit import as_labels, default_names
from revkit_lite.ir.cover import COVER_TYPES, Cover, CoverType, parse_row
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.graph import TRUE, Graph
from revkit_lite.ir.graph_forms import cover_graph, graph_cover, xor_cover
from revkit_lite.ir.hooks import bit_blaster, traced
from revkit_lite.ir.limits import MAX_LINES, MAX_TABLE_BITS, check_limit, check_table_size
from revkit_lite.ir.table_rows import columns_of, row_bits, row_value, table_rows
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.ir.word_values import results_on

# Up to this many inputs a table is cheap, and `==` compares meanings.
NARROW_INPUTS = 16

Names = Iterable[str] | None


@attrs.frozen
class Table:
    """Each output's on-set and care-set. The on-set lies within the care-set."""

    on: tuple[int, ...]
    care: tuple[int, ...]


@attrs.frozen
class _Words:
    """A traced function. Its bits are derived when they are first asked for."""

    words: WordGraph

    @cached_property
    def graph(self) -> Graph:
        return bit_blaster(self.words.nodes, sum(self.words.parameters)).graph(self.words)

    @cached_property
    def domain(self) -> Graph | None:
        flag = self.words._replace(outputs=(self.words.domain,), output_widths=(1,))
        return None if self.words.domain == TRUE else _Words(flag).graph


_Body = Cover | Table | Graph | _Words


@attrs.frozen(repr=False, eq=False)
class BooleanFunction:
    """A function from `num_inputs` bits to `num_outputs` bits. Build one with a `from_` method.

    Input i is bit i of a row's number, and output j is bit j of its value.

    >>> majority = BooleanFunction.from_expression("a & b | a & c | b & c")
    >>> [majority(row) for row in range(8)]
    [0, 0, 0, 1, 0, 1, 1, 1]
    """

    input_names: tuple[str, ...]
    output_names: tuple[str, ...]
    _body: _Body

    @property
    def num_inputs(self) -> int:
        """How many inputs the function has."""
        return len(self.input_names)

    @property
    def num_outputs(self) -> int:
        """How many outputs the function has."""
        return len(self.output_names)

    def __call__(self, row: int) -> int:
        """Return the outputs on one row, with 0 for each don't-care."""
        return self._at(row)[0]

    def care(self, row: int) -> int:
        """Return the mask of the outputs that are specified on one row."""
        return self._at(row)[1]

    def _at(self, row: int) -> tuple[int, int]:
        row = as_count("a row", row)
        if row >> self.num_inputs:
            raise RevkitError(f"row {number_repr(row)} does not fit in {self.num_inputs} inputs")
        if isinstance(self._body, _Words):
            (value,) = results_on(self._body.words, [row])
            return (0, 0) if value is None else (value, (1 << self.num_outputs) - 1)
        planes = [row >> line & 1 for line in range(self.num_inputs)]
        if isinstance(self._body, Cover):
            on, care = self._body.planes(planes, self.num_outputs, 1)
        elif isinstance(self._body, Graph):
            on, care = self._body.planes(planes, 1), [1] * self.num_outputs
        else:
            on, care = ([t >> row & 1 for t in part] for part in (self._body.on, self._body.care))
        return sum(b << j for j, b in enumerate(on)), sum(b << j for j, b in enumerate(care))

    @classmethod
    def from_cubes(
        cls,
        cubes: Iterable[str | tuple[str, str]],
        *,
        type: CoverType = "fd",
        input_names: Names = None,
        output_names: Names = None,
    ) -> BooleanFunction:
        """Build a function from PLA rows: "1-0 01", ("1-0", "01"), or "1-0" for one output.

        The first character is input 0. `type` has espresso's meaning.

        >>> BooleanFunction.from_cubes(["1- 10", "-1 11"])(0b10)
        3
        """
        check_choice("cover type", type, COVER_TYPES)
        rows, shape = [], None
        given = cubes.items() if isinstance(cubes, Mapping) else cubes
        for position, cube in enumerate(as_items("cubes", given)):
            try:
                inputs, outputs = _parts(cube)
                shape = shape or (len(inputs), len(outputs))
                if (len(inputs), len(outputs)) != shape:
                    raise RevkitError(f"cube 0 has {shape[0]} inputs and {shape[1]} outputs")
                rows.append(parse_row(inputs, outputs, type))
            except RevkitError as error:
                raise RevkitError(f"cube {position}, {cube!r}: {error}") from None
        if shape is None:
            raise RevkitError('no cubes were given; write the constant 0 as a cube like "-- 0"')
        cover = Cover(type, tuple(rows))
        if clash := cover.contradiction():
            raise RevkitError("cubes {1} and {0} turn output {2} both on and off".format(*clash))
        return make_function(cover, *shape, input_names, output_names)

    @classmethod
    def from_truth_table(
        cls,
        values: Iterable[int | None] | Mapping[int, int | None] | str,
        num_outputs: int | None = None,
        *,
        care: Iterable[int] | None = None,
        input_names: Names = None,
        output_names: Names = None,
    ) -> BooleanFunction:
        """Build a function from its value on each row. None leaves a whole row unspecified.

        A mapping takes rows to values, and a missing row is unspecified. A string such as "011-"
        has one output, row 0 first. `care` gives, row by row, the mask of the outputs that matter.

        >>> BooleanFunction.from_truth_table([0, 1, 1, 2]).num_outputs
        2
        """
        rows = table_rows(values)
        inputs = row_bits("a truth table", len(rows))
        numbers = [row_value(row, value) for row, value in enumerate(rows)]
        needed = max(max(numbers).bit_length(), 1)
        outputs = needed if num_outputs is None else as_count("num_outputs", num_outputs)
        check_table_size(inputs, outputs)
        if needed > outputs:
            top = max(numbers)
            raise RevkitError(
                f"row {numbers.index(top)} is {number_repr(top)}: too wide for {outputs} outputs"
            )
        every = (1 << outputs) - 1
        masks: Sequence[int] = [every] * len(rows)
        if care is not None:
            given = isinstance(care, Mapping) and by_position("care", care, masks)
            masks = given or as_tuple("care", care)
        if len(masks) != len(rows):
            raise RevkitError(f"care has {len(masks)} rows, but the table has {len(rows)}")
        cared = [
            0 if value is None else as_count("a care mask", mask) & every
            for value, mask in zip(rows, masks, strict=True)
        ]
        on, cares = columns_of(numbers, outputs), columns_of(cared, outputs)
        table = Table(tuple(a & b for a, b in zip(on, cares, strict=True)), cares)
        return make_function(table, inputs, outputs, input_names, output_names)

    @classmethod
    def from_callable(
        cls,
        function: Callable[[int], int | None],
        num_inputs: int,
        num_outputs: int | None = None,
        *,
        input_names: Names = None,
        output_names: Names = None,
    ) -> BooleanFunction:
        """Build a function by calling `function` with the number of every row.

        >>> BooleanFunction.from_callable(lambda x: x * x, 3)(5)
        25
        """
        if not callable(function):
            raise RevkitError(f"from_callable needs a callable, not {function!r}")
        check_table_size(as_count("num_inputs", num_inputs), 1)
        values = map(function, range(1 << num_inputs))
        return cls.from_truth_table(
            values, num_outputs, input_names=input_names, output_names=output_names
        )

    @classmethod
    def from_anf(
        cls,
        outputs: Iterable[Iterable[Iterable[int]]],
        num_inputs: int,
        *,
        input_names: Names = None,
        output_names: Names = None,
    ) -> BooleanFunction:
        """Build a function from each output's monomials, each a collection of input numbers.

        >>> BooleanFunction.from_anf([[(0, 1), (2,), ()]], 3)(0b011)  # x0 x1 ^ x2 ^ 1
        0
        """
        inputs = as_count("num_inputs", num_inputs)
        check_limit("inputs", inputs, MAX_LINES)
        forms: list[list[Cube]] = []
        for output, monomials in enumerate(as_tuple("outputs", outputs)):
            forms.append([])
            for monomial in as_items(f"output {output}", monomials):
                factors = [as_count("an input", i) for i in as_items("a monomial", monomial)]
                if factors and max(factors) >= inputs:
                    raise RevkitError(f"output {output} uses input {max(factors)} of {inputs}")
                forms[-1].append((mask_of(factors), mask_of(factors)))
        return make_function(xor_cover(forms), inputs, len(forms), input_names, output_names)

    @classmethod
    def from_expression(
        cls, expressions: str | Iterable[str] | Mapping[str, str], *, input_names: Names = None
    ) -> BooleanFunction:
        """Build a function from one expression per output, with Python's precedence.

        The operators are `~ & ^ |`, `not`, `and`, `or`, `==` and `!=`, beside 0, 1 and brackets.
        A mapping names the outputs. Inputs are numbered as they first appear, unless listed.

        >>> BooleanFunction.from_expression({"sum": "a ^ b", "carry": "a & b"})(0b11)
        2
        """
        output_names = list(expressions) if isinstance(expressions, Mapping) else None
        texts = expressions.values() if isinstance(expressions, Mapping) else expressions
        parsed = []
        for text in (texts,) if isinstance(texts, str) else as_tuple("expressions", texts):
            check_type("an expression", text, str)
            parsed.append(expression.parse(text))
        used = expression.names_in(parsed)
        names = used if input_names is None else as_tuple("input_names", input_names)
        if unknown := sorted(set(used) - set(names), key=used.index):
            raise RevkitError(f"an expression uses {unknown[0]!r}, which input_names lacks")
        graph = expression.as_graph(parsed, names)
        return make_function(graph, len(names), len(parsed), names, output_names)

    @classmethod
    def from_python(
        cls,
        function: Callable[..., Any],
        widths: int | Iterable[int],
        num_outputs: int | Iterable[int] | None = None,
        *,
        assume_assertions: bool = False,
    ) -> BooleanFunction:
        """Build a function of any width by tracing plain Python code on integers.

        `widths` has the bits of each parameter, and the first takes the lowest inputs. A tuple
        result needs a width for each part, and its first part takes the lowest outputs. A result
        that can be negative, or wider than `num_outputs`, is an error. So is an assertion that can
        fail, unless `assume_assertions` makes the rows on which it does don't-cares.

        >>> factors = BooleanFunction.from_python(lambda a, b: a * b == 3233, [6, 6])
        >>> factors(53 | 61 << 6), factors(53 | 60 << 6)
        (1, 0)
        """
        return function_of_words(*traced(function, widths, num_outputs, bool(assume_assertions)))

    def _key(self) -> tuple[object, ...]:
        body, domain = self._body, None
        if (
            self.num_outputs << self.num_inputs <= MAX_TABLE_BITS
            and self.num_inputs <= NARROW_INPUTS
        ):
            body = table_of(self)
        else:
            with suppress(LimitError):  # each form gives way to a plainer one, as far as they fit
                if graph := graph_of(self):
                    body, domain = graph, domain_of(self)
                    body = graph_cover(graph)
        return self.input_names, self.output_names, body, domain

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, BooleanFunction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<BooleanFunction of {self.num_inputs} inputs and {self.num_outputs} outputs>"


def make_function(
    body: _Body, inputs: int, outputs: int, input_names: Names, output_names: Names
) -> BooleanFunction:
    """Name the inputs and outputs of a cover, a table, a graph or words."""
    if not outputs:
        raise RevkitError("a function needs at least one output")
    check_limit("inputs and outputs", inputs + outputs, MAX_LINES)
    input_names = default_names(inputs) if input_names is None else input_names
    output_names = default_names(outputs, "f") if output_names is None else output_names
    return BooleanFunction(
        as_labels("input_names", input_names, inputs),
        as_labels("output_names", output_names, outputs),
        body,
    )


def function_of_words(
    words: WordGraph, inputs: Names = None, outputs: Names = None
) -> BooleanFunction:
    """Return a word graph as a function, with names for its input and output bits."""
    sizes = sum(words.parameters), sum(words.output_widths)
    return make_function(_Words(words), *sizes, inputs, outputs)


def cover_of(function: BooleanFunction) -> Cover | None:
    """Return the cubes that a function was given as, if it was."""
    return function._body if isinstance(function._body, Cover) else None


def graph_of(function: BooleanFunction) -> Graph | None:
    """Return the structure that a function was given with, if it was."""
    body = function._body.graph if isinstance(function._body, _Words) else function._body
    return body if isinstance(body, Graph) else None


def structure_of(function: BooleanFunction) -> Graph | None:
    """Return a function's graph, or that of its cubes. A table has none."""
    if cover := cover_of(function):
        return cover_graph(cover, function.num_inputs, function.num_outputs)
    return graph_of(function)


def words_of(function: BooleanFunction) -> WordGraph | None:
    """Return the words of a function that was traced."""
    return function._body.words if isinstance(function._body, _Words) else None


def domain_of(function: BooleanFunction) -> Graph | None:
    """Return the graph that tells where a traced function's assertions hold, if they can fail."""
    return function._body.domain if isinstance(function._body, _Words) else None


def table_of(function: BooleanFunction) -> Table:
    """Return a function's truth tables, within the limit on their size."""
    if isinstance(function._body, Table):
        return function._body
    check_table_size(function.num_inputs, function.num_outputs)
    if isinstance(function._body, Cover):
        on, care = function._body.tables(function.num_inputs, function.num_outputs)
        return Table(tuple(on), tuple(care))
    graph = cast(Graph, graph_of(function))
    variables, full = variable_tables(function.num_inputs), full_table(function.num_inputs)
    (rows,) = domain.planes(variables, full) if (domain := domain_of(function)) else (full,)
    on = [plane & rows for plane in graph.planes(variables, full)]
    return Table(tuple(on), (rows,) * len(on))


def _parts(cube: str | tuple[str, str]) -> tuple[str, str]:
    parts = cube.replace("|", " ").split() if isinstance(cube, str) else as_tuple("a cube", cube)
    if len(parts) not in (1, 2) or not all(isinstance(part, str) for part in parts):
        raise RevkitError('a cube is an input part and an output part, such as "1-0 01"')
    return parts[0], parts[1] if len(parts) == 2 else "1"
