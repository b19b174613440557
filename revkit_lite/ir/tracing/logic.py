"""The graph under construction, and the conditions under which the traced code is running."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from revkit_lite.ir.decision_diagram import UndecidedError, cone_of, satisfying_row
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.graph import FALSE, TRUE, GraphBuilder, varied_planes
from revkit_lite.ir.tables import full_table, variable_tables

_MAX_ENUMERATED_INPUTS = 20
_SAMPLE_ROWS = 256
_DIAGRAM_STEPS = 400_000


class UntraceableError(RevkitError):
    """A construct has no meaning as logic. The interpreter adds its place."""


class Hazard(NamedTuple):
    """Where `literal` holds, the real function would raise, or its result would not fit."""

    literal: int
    problem: str


class Logic(GraphBuilder):
    """A builder that knows which literals hold here, and what must never happen."""

    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self.assumed: list[int] = []
        self.hazards: list[Hazard] = []
        # While code is run once for each of its paths: the choices to repeat, and those made.
        self.script: list[bool] | None = None
        self.choices: list[int] = []
        self.indexes_fork = False

    @contextmanager
    def assuming(self, literal: int) -> Iterator[None]:
        """Trace under one more condition. Whatever is assumed inside is forgotten afterwards."""
        depth = len(self.assumed)
        self.assumed.append(literal)
        try:
            yield
        finally:
            del self.assumed[depth:]

    def settled(self, literal: int) -> int:
        """Return a constant for a literal that is assumed either way, else the literal."""
        return (
            TRUE if literal in self.assumed else FALSE if literal ^ 1 in self.assumed else literal
        )

    def forbid(self, literal: int, problem: str) -> None:
        """Note that `literal` must not hold here."""
        if self.settled(literal) != FALSE:
            self.hazards.append(Hazard(self.all_of([*self.assumed, literal]), problem))

    def choose(self, literal: int) -> bool:
        """Return a literal's value on the path that is being run."""
        if (literal := self.settled(literal)) <= TRUE:
            return bool(literal)
        if self.script is None:
            raise UntraceableError("it needs to know a value that depends on the inputs")
        if len(self.choices) == len(self.script):
            self.script.append(False)
        value = self.script[len(self.choices)]
        self.choices.append(literal)
        self.assumed.append(literal ^ (not value))
        return value

    def witness(self, literal: int) -> int | None:
        """Return a row on which a literal holds, or None. May raise `UndecidedError`."""
        if literal == FALSE:
            return None
        count, graph = len(self.inputs), self.graph([literal])
        used = [node - 1 for node in cone_of(self.nodes, count, [literal >> 1]) if node <= count]
        exhaustive = len(used) <= _MAX_ENUMERATED_INPUTS
        if exhaustive:
            tables = dict(zip(used, variable_tables(len(used)), strict=True))
            planes, full = [tables.get(i, 0) for i in range(count)], full_table(len(used))
        else:
            planes, full = varied_planes(count, _SAMPLE_ROWS)
        if rows := graph.planes(planes, full)[0]:
            return sum(bool(plane & rows & -rows) << i for i, plane in enumerate(planes))
        return None if exhaustive else satisfying_row(self.nodes, count, literal, _DIAGRAM_STEPS)

    def never(self, literal: int) -> bool:
        """Tell whether a literal is proved false on every row."""
        try:
            return self.witness(literal) is None
        except UndecidedError:
            return False
