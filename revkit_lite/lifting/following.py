"""What the lines hold after the gates that have been lifted so far, given the clean ones."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import reduce

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.polynomials import ONE, Sum
from revkit_lite.algebra.spans import Span
from revkit_lite.analysis.simulation.sampling import fired
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.gate import Gate, line_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.residue import Cleared, Item


class Follower:
    """Follows a growing list of items: by tags, and on the row of all zeros.

    >>> from revkit_lite import cnot
    >>> follower = Follower([cnot(0, 2), cnot(~1, 2)], clean=[2])
    >>> follower.is_one(2), list(follower.relations({0b001: 0, 0b010: 1, 0b100: 2}))
    (True, [(4, {0, 1, 2})])
    """

    def __init__(self, items: Sequence[Item], clean: Collection[int]) -> None:
        self._items, self._followed = items, 0
        self._tags, self._held = Tags(()), dict.fromkeys(clean, FALSE)
        self._row: dict[int, int] = defaultdict(int)

    def is_one(self, line: int) -> bool:
        """Tell whether a line is 1 if all lines started as 0."""
        self._catch_up()
        return bool(self._row[line])

    def relations(self, lines: dict[int, int]) -> Iterator[tuple[int, Sum]]:
        """Given each variable's line, yield those that are a sum of earlier ones, with that sum."""
        self._catch_up()
        span, terms = Span([TRUE]), [ONE, *lines]
        for variable, line in lines.items():
            if (chosen := span.solve(self._tag(line))) is not None:
                yield variable, {terms[index] for index in bits(chosen)}
            span.add(self._tag(line))

    def _tag(self, control: int) -> int:
        if (line := line_of(control)) not in self._held:
            self._held[line] = self._tags.fresh()
        return self._held[line] ^ (control < 0)

    def _catch_up(self) -> None:
        for item in self._items[self._followed :]:
            if isinstance(item, Cleared):
                self._held[item.line] = FALSE
            for _, controls, target in steps_of([item] if isinstance(item, Gate) else []):
                fires = reduce(self._tags.product, sorted(map(self._tag, controls)), TRUE)
                self._held[target] = self._tag(target) ^ fires
                self._row[target] ^= fired(controls, self._row, 1)
        self._followed = len(self._items)
