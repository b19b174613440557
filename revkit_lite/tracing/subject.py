"""The real function, which is the specification, and a second opinion on its trace."""

import inspect
import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import accumulate, islice, product
from typing import Any

import numpy as np

from revkit_lite.analysis.proof.aiming import aimed_rows
from revkit_lite.ir.arguments import number_repr
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.graph import Graph

_EDGE_ROWS, _RANDOM_ROWS, _AIMED_ROWS = 256, 256, 64


class Subject:
    """A function, and the widths of its parameters."""

    def __init__(self, function: Callable[..., Any], sizes: list[int]) -> None:
        if not callable(function):
            raise RevkitError(f"from_python needs a callable, not {function!r}")
        self.name = getattr(function, "__name__", type(function).__name__)
        self.function, self.sizes = function, sizes
        self.starts = [0, *accumulate(sizes)]
        self.inputs = sum(sizes)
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
        return [row >> at & (1 << n) - 1 for at, n in zip(self.starts, self.sizes, strict=False)]

    def shown(self, row: int) -> str:
        """Return a row as the arguments of a call."""
        pairs = zip(self.parameters, self._arguments(row), strict=True)
        return ", ".join(f"{name}={number_repr(value)}" for name, value in pairs)

    def run(self, row: int) -> Any:
        """Call the function itself."""
        try:
            with np.errstate(all="ignore"):
                return self.function(*self._arguments(row))
        except Exception as error:
            raise RevkitError(f"{self.name} raises {error!r} for {self.shown(row)}") from error

    def warm_up(self) -> None:
        """Call the function on a sample, so that it fills its memos and tables."""
        for row in self._rows():
            with suppress(RevkitError):
                self.run(row)

    def _rows(self) -> Iterator[int]:
        if 1 << self.inputs <= _EDGE_ROWS + _RANDOM_ROWS:
            yield from range(1 << self.inputs)
            return
        rng = random.Random(0)
        edges = [
            [value << at for value in sorted({0, top, min(1, top), top >> 1, top - (top >> 1)})]
            for at, top in zip(self.starts, ((1 << n) - 1 for n in self.sizes), strict=False)
        ]
        yield from map(sum, islice(product(*edges), _EDGE_ROWS // 2))
        yield from (sum(map(rng.choice, edges)) for _ in range(_EDGE_ROWS // 2))
        for number in range(_RANDOM_ROWS):  # every other row has parameters of all sizes
            sizes = [rng.randint(0, size) if number % 2 else size for size in self.sizes]
            yield sum(rng.getrandbits(n) << at for at, n in zip(self.starts, sizes, strict=False))

    def compare(self, graph: Graph, sizes: list[int]) -> None:
        """Raise if the function and its graph differ on sampled rows.

        This is for a function that is none, because it draws random numbers or keeps a state.
        """
        rows = [*self._rows(), *_rare_rows(graph)]
        planes = [
            sum((row >> i & 1) << k for k, row in enumerate(rows)) for i in range(graph.inputs)
        ]
        outputs = graph.planes(planes, (1 << len(rows)) - 1)
        for k, row in enumerate(rows):
            bits, result = (plane >> k & 1 for plane in outputs), self.run(row)
            traced = [sum(bit << i for i, bit in enumerate(islice(bits, size))) for size in sizes]
            if traced != (list(result) if isinstance(result, tuple | list) else [result]):
                raise RevkitError(
                    f"{self.name} returns {result!r} for {self.shown(row)}, but its trace gives "
                    f"{traced}; it must depend on the values of its arguments alone"
                )


def _rare_rows(graph: Graph) -> Iterator[int]:
    """Yield rows on which an output takes a value that it seldom has."""
    sample = aimed_rows(graph)
    for plane in graph.planes(sample.planes, sample.full)[:_AIMED_ROWS] if sample.rows else ():
        if rows := min(plane, plane ^ sample.full, key=int.bit_count):
            yield sample.row(rows)
