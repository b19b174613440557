"""The qubits beyond its own that a stretch may use, at each point of a Qiskit circuit."""

from collections.abc import Collection, Iterable
from itertools import islice


class Spares:
    """Follows a circuit's instructions. Unless it `lends` them, unused qubits stay untouched.

    >>> spares = Spares(5, starts_at_zero=True)
    >>> spares.note("cx", [0, 1]), spares.note("measure", [1]), spares.note("barrier", range(5))
    (None, None, None)
    >>> spares.clean([2], 1), spares.borrowed([2], 3)
    ([3], [0])
    """

    def __init__(self, width: int, starts_at_zero: bool, lends: bool = True) -> None:
        self.unused = set(range(width if starts_at_zero else 0))  # they still hold 0
        self._width, self._lends = width, lends
        self._measured: set[int] = set()  # to borrow one would make its measurement mid-circuit

    def note(self, name: str, qubits: Iterable[int]) -> None:
        """Pass an instruction. Any directive but a barrier may change the state."""
        if name != "barrier":
            self.unused.difference_update(touched := set(qubits))
            if name == "measure":
                self._measured |= touched

    def zeros(self) -> set[int]:
        """Return the qubits that may be taken as 0."""
        return self.unused if self._lends else set()

    def clean(self, own: Collection[int], most: int) -> list[int]:
        """Return up to so many other qubits that hold 0."""
        return sorted(self.zeros().difference(own))[:most] if most else []

    def borrowed(self, own: Collection[int], most: int) -> list[int]:
        """Return up to so many other qubits that hold any value."""
        if most <= 0:
            return []
        taken = self.unused.union(own, self._measured)
        return list(islice((qubit for qubit in range(self._width) if qubit not in taken), most))
