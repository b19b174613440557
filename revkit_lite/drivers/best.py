"""The best of several candidates, with a report on each."""

from collections.abc import Callable
from typing import Generic, TypeVar

from revkit_lite.drivers.progress import Listener, PassReport

_Candidate = TypeVar("_Candidate")


class Best(Generic[_Candidate]):
    """Keeps the first candidate of the least rank. A rank is the cost, and then what breaks ties.

    >>> best = Best(lambda word: (len(word),), print, start="abc")
    >>> best.offer("shorter", "ab")
    PassReport(name='shorter', cost_before=3, cost_after=2)
    """

    found: _Candidate

    def __init__(
        self,
        rank: Callable[[_Candidate], tuple[float, ...]],
        listener: Listener | None = None,
        start: _Candidate | None = None,
    ) -> None:
        self._rank_of, self._listener = rank, listener
        self.rank: tuple[float, ...] = ()
        if start is not None:
            self.found, self.rank = start, rank(start)

    def __bool__(self) -> bool:
        return bool(self.rank)

    @property
    def cost(self) -> float:
        """The cost of the best so far."""
        return self.rank[0]

    def offer(self, name: str, candidate: _Candidate) -> None:
        """Consider what a method has made."""
        rank = self._rank_of(candidate)
        before = self.cost if self else rank[0]
        if not self or rank < self.rank:
            self.found, self.rank = candidate, rank
        if self._listener:
            self._listener(PassReport(name, before, self.cost))
