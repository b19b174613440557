"""Linear algebra over GF(2), with a vector as an integer.

`echelon` is the elimination. `Span` does it one vector at a time, and remembers which it has added.
"""

from collections.abc import Iterable, Sequence

from revkit_lite.algebra.cubes import bits


def echelon(vectors: Iterable[int], care: int = -1) -> dict[int, int]:
    """Return a basis of the vectors' span on the bits of `care`, by each one's highest bit."""
    basis: dict[int, int] = {}
    get = basis.get
    for vector in vectors:
        vector &= care
        while pivot := get(top := vector.bit_length() - 1):
            vector ^= pivot
        if vector:
            basis[top] = vector
    return basis


def reduced_echelon(vectors: Iterable[int]) -> dict[int, int]:
    """Return the basis in which no vector has another's highest bit."""
    basis = dict(sorted(echelon(vectors).items()))
    pivots = sum(1 << top for top in basis)
    for top, vector in basis.items():
        while others := vector & pivots ^ 1 << top:
            vector ^= basis[others.bit_length() - 1]
        basis[top] = vector
    return basis


def lies_in_span(target: int, vectors: Iterable[int], care: int) -> bool:
    """Tell whether some XOR of the vectors equals `target` on the bits of `care`."""
    get, target = echelon(vectors, care).get, target & care
    while pivot := get(target.bit_length() - 1):
        target ^= pivot
    return not target


class Span:
    """Vectors in order, and the means to write others as XORs of the earliest of them.

    >>> span = Span([0b011, 0b110, 0b101])
    >>> span.solve(0b101), span.solve(0b001), len(span)
    (3, None, 2)
    """

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._basis: dict[int, tuple[int, int]] = {}
        self._count = 0
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self._basis)

    def _reduced(self, vector: int) -> tuple[int, int]:
        chosen, get = 0, self._basis.get
        while entry := get(vector.bit_length()):
            vector, chosen = vector ^ entry[0], chosen ^ entry[1]
        return vector, chosen

    def add(self, vector: int) -> bool:
        """Append a vector, and tell whether the span grew."""
        rest, chosen = self._reduced(vector)
        if rest:
            self._basis[rest.bit_length()] = rest, chosen | 1 << self._count
        self._count += 1
        return bool(rest)

    def equate(self, vector: int, chosen: int) -> None:
        """Let a vector from outside the span stand for the XOR of those that a mask picks."""
        rest, others = self._reduced(vector)
        self._basis[rest.bit_length()] = rest, chosen ^ others

    def solve(self, target: int) -> int | None:
        """Return the mask of the vectors whose XOR is `target`, if there are such."""
        rest, chosen = self._reduced(target)
        return None if rest else chosen

    def coordinates(self, target: int) -> int:
        """Return that mask for a target that is known to lie in the span."""
        rest, chosen = self._reduced(target)
        if rest:
            raise ArithmeticError("a vector lies outside its span; this is a bug in revkit_lite")
        return chosen


def combination(mask: int, vectors: Iterable[int]) -> int:
    """Return the XOR of the vectors that a mask picks."""
    total = 0
    for vector in vectors:
        if not mask:
            break
        if mask & 1:
            total ^= vector
        mask >>= 1
    return total


def transposed(rows: Sequence[int]) -> list[int]:
    """Return the columns of a square matrix."""
    columns = [0] * len(rows)
    for index, row in enumerate(rows):
        for column in bits(row):
            columns[column] |= 1 << index
    return columns


def inverse_of(rows: Sequence[int]) -> list[int]:
    """Return the inverse of a matrix that has one."""
    span = Span(rows)
    return [span.coordinates(1 << line) for line in range(len(rows))]
