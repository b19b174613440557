"""The real function, which is the specification, and a second opinion on its trace."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from typing import Any

import numpy as np

from revkit_lite.analysis.simulation.word_rows import sample_rows, varied_rows
from revkit_lite.ir.arguments import number_repr
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.types import parted
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.ir.word_values import results_on
from revkit_lite.tracing.calling.helpers import Recognizer
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import integer

ASSUMING = "; with assume_assertions=True, such inputs are don't-cares"
EXCLUDED = object()  # the result on a row that an assumed assertion rules out

_SAMPLE_ROWS = 512  # each is one call of the real function


class Subject:
    """A function, and the widths of its parameters."""

    def __init__(self, function: Callable[..., Any], sizes: list[int], assumes: bool) -> None:
        if not callable(function):
            raise RevkitError(f"from_python needs a callable, not {function!r}")
        self.name = getattr(function, "__name__", type(function).__name__)
        self.function, self.sizes = function, sizes
        self.assumes = assumes  # that its assertions hold
        self.error: float | None = None  # that a result of type `Fixed` may have
        self.recognize: Recognizer | None = None  # the results of its helpers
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

    def _arguments(self, row: int) -> list[Any]:
        return parted(row, self.sizes)

    def traced_arguments(self, paths: Paths) -> list[Any]:
        """Return the values on which the function is traced."""
        return list(map(integer, map(paths.words.input, self.starts, self.sizes)))

    def traced_result(self, paths: Paths, result: Any) -> Any:
        """Return what the function gave as an integer, or as several."""
        return result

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
            if (asserted := isinstance(error, AssertionError)) and self.assumes:
                return EXCLUDED
            problem = f"{self.name} raises {error!r} for {self.shown(row)}"
            raise RevkitError(problem + ASSUMING if asserted else problem) from error

    def warm_up(self) -> None:
        """Call the function on a sample, so that it fills its memos and tables."""
        for row in varied_rows(self.sizes, _SAMPLE_ROWS):
            with suppress(RevkitError):
                self.run(row)

    def _as_python_sees(self, row: int) -> int:
        return row

    def _are_close(self, traced: list[Any], found: list[Any]) -> bool:
        return False

    def compare(self, words: WordGraph) -> None:
        """Raise if the function and its words differ on sampled rows.

        This is for a function that is none, because it draws random numbers or keeps a state.
        """
        rows = list(map(self._as_python_sees, sample_rows(words, _SAMPLE_ROWS)))
        for row, value in zip(rows, results_on(words, rows), strict=True):
            result = self.run(row)
            found = list(result) if isinstance(result, tuple | list) else [result]
            traced = [EXCLUDED] if value is None else parted(value, words.output_widths)
            if traced != found and not self._are_close(traced, found):
                does = "fails an assertion" if result is EXCLUDED else f"returns {result!r}"
                raise RevkitError(
                    f"{self.name} {does} for {self.shown(row)}, but its trace gives "
                    f"{'nothing' if value is None else traced}; it must depend on the values of "
                    "its arguments alone"
                )
