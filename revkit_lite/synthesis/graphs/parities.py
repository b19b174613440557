"""Values as parities of lines, so that an XOR costs no gate until something reads it.

To read a parity, CNOT gates gather it on one of its lines, the host. Every other value that uses
the host then changes its parity too. Here value 3 is the XOR of lines 0 and 1, and once it is
gathered on line 0, it takes both lines to spell what line 0 held:

>>> live = Parities(pinned=frozenset())
>>> live.store(1, {0}), live.store(3, {0, 1}), live.best_host(3, dying=[3])
(None, None, Host(growth=0, line=1))
>>> live.gather(0, {1}), live.lines
([(2, (1,), 0)], {1: {0, 1}, 3: {0}})
"""

from collections.abc import Container, Iterable
from heapq import nsmallest
from typing import NamedTuple

from revkit_lite.ir.steps import NOT, Step

_PINNED_GROWTH = 1 << 30  # a change to a pinned line must not last
_HOSTS = 3  # how many of a parity's least used lines are weighed as its host


class Host(NamedTuple):
    """A line to gather a parity on, and by how many terms that lengthens the other parities."""

    growth: int
    line: int


def cnots(sources: Iterable[int], target: int) -> list[Step]:
    """Return the gates that XOR some lines into another."""
    return [(NOT, (source,), target) for source in sorted(sources)]


class Parities:
    """`lines[node]` are the lines whose XOR is a live node's value."""

    def __init__(self, pinned: frozenset[int]) -> None:
        self.lines: dict[int, set[int]] = {}
        self._users: dict[int, set[int]] = {}  # the live nodes of each line
        self._pinned = pinned

    def store(self, node: int, lines: set[int]) -> None:
        """Make a node live."""
        self.lines[node] = lines
        for line in lines:
            self._users.setdefault(line, set()).add(node)

    def drop(self, node: int) -> None:
        """Forget a node that nothing will read."""
        for line in self.lines.pop(node):
            self._users[line].remove(node)

    def gather(self, host: int, sources: set[int]) -> list[Step]:
        """XOR lines into a host, and return the gates. Doing so again undoes it."""
        users = self._users[host]
        for user in users:
            self.lines[user] ^= sources
        for source in sources:
            self._users[source] ^= users
        return cnots(sources, host)

    def best_host(self, node: int, dying: Container[int], barred: int | None = None) -> Host:
        """Return where to gather a node. The nodes that are `dying` do not mind."""
        lines = self.lines[node]

        def growth(host: int) -> int:
            if host in self._pinned:
                return _PINNED_GROWTH
            sources = lines - {host}
            others = (self.lines[user] for user in self._users[host] if user not in dying)
            return sum([len(sources) - 2 * len(sources & other) for other in others])

        def use(line: int) -> tuple[bool, int]:
            return line in self._pinned, len(self._users[line])

        hosts = nsmallest(_HOSTS, sorted(line for line in lines if line != barred), key=use)
        return min(Host(growth(host), host) for host in hosts)
