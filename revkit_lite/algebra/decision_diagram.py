"""Binary decision diagrams (BDDs) with negated edges, within a budget of steps.

Bryant, "Graph-Based Algorithms for Boolean Function Manipulation".
"""

FALSE, TRUE = 0, 1

_Task = tuple[bool, int, int]  # whether it is an AND rather than an XOR, and its two edges


class UndecidedError(Exception):
    """The diagram grew past its budget."""


class Diagram:
    """Edges are literals, and the latest input is on top, where an adder's next bit joins."""

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self._vertices = [(-1, FALSE, FALSE)]
        self._edges: dict[tuple[int, int, int], int] = {}
        self._results: dict[_Task, int] = {}

    def vertex(self, level: int, low: int, high: int) -> int:
        """Return the edge that is `high` where the variable of a level is 1, and else `low`."""
        if low == high:
            return low
        key = level, low & ~1, high ^ low & 1
        if key not in self._edges:
            self._edges[key] = 2 * len(self._vertices)
            self._vertices.append(key)
        return self._edges[key] | low & 1

    def true_levels(self, edge: int) -> list[int]:
        """Return the variables that are 1 in some row on which an edge, not FALSE, holds."""
        levels = []
        while edge != TRUE:
            level, low, high = self._branches(edge)
            levels += [level] if low == FALSE else []
            edge = high if low == FALSE else low
        return levels

    def value(self, edge: int, ones: set[int]) -> int:
        """Return an edge's value on the row where just these variables are 1."""
        while edge > TRUE:
            level, low, high = self._branches(edge)
            edge = high if level in ones else low
        return edge

    def _branches(self, edge: int) -> tuple[int, int, int]:
        level, low, high = self._vertices[edge >> 1]
        return level, low ^ edge & 1, high ^ edge & 1

    def _known(self, task: _Task) -> int | None:
        is_and, a, b = task
        if a <= TRUE or a >> 1 == b >> 1:
            return (b if a in (TRUE, b) else FALSE) if is_and else a ^ b
        return self._results.get(task)

    def apply(self, is_and: bool, a: int, b: int) -> int:
        """Return the AND or the XOR of two edges, or raise `UndecidedError`."""
        stack = [whole := (is_and, min(a, b), max(a, b))]
        while (result := self._known(whole)) is None:
            self.budget -= 1
            if self.budget < 0:
                raise UndecidedError
            _, a, b = stack[-1]
            (a_level, a0, a1), (b_level, b0, b1) = self._branches(a), self._branches(b)
            a0, a1 = (a0, a1) if a_level >= b_level else (a, a)
            b0, b1 = (b0, b1) if b_level >= a_level else (b, b)
            parts = (is_and, min(a0, b0), max(a0, b0)), (is_and, min(a1, b1), max(a1, b1))
            low, high = map(self._known, parts)
            if low is None or high is None:
                stack.append(parts[low is not None])
            else:
                self._results[stack.pop()] = self.vertex(max(a_level, b_level), low, high)
        return result
