"""How work on a long sequence lets itself be reported, in the layers that know no meter."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import TypeVar

_Item = TypeVar("_Item")

Beat = Callable[[], object]

_ITEMS_A_BEAT = 1 << 15  # well under a second of work


def no_beat() -> None:
    """Report nothing."""


def beating(items: Sequence[_Item], beat: Beat) -> Iterator[_Item]:
    """Walk a sequence, and beat before each stretch of it.

    >>> list(beating("ab", lambda: print("beat")))
    beat
    ['a', 'b']
    """

    def stretch(start: int) -> Sequence[_Item]:
        beat()
        return items[start : start + _ITEMS_A_BEAT]

    return chain.from_iterable(map(stretch, range(0, len(items), _ITEMS_A_BEAT)))
