"""Follow which lines are constant, op by op."""

from collections.abc import Mapping

from revkit_lite.algebra.cubes import bits, mask_of
from revkit_lite.algebra.tables import firing_rows
from revkit_lite.analysis.proof.miter import every_row_given
from revkit_lite.ir.ops import Op

MAX_TABLE_INPUTS = 14
_MAX_OPEN_TERMS = 12  # a line with more terms waiting to be undone is given up


class Knowledge:
    """Which lines are constant (`fixed`), and their `values`, as ops are applied in order.

    With few free inputs this is exact. Otherwise a line is seen to be restored when the same
    products of the same values have been XORed into it twice.
    """

    def __init__(self, known: Mapping[int, int], width: int) -> None:
        self.fixed = mask_of(known)
        self.values = mask_of(line for line, value in known.items() if value)
        self._active = bool(known)
        self._planes: list[int] | None = None
        if known and width - len(known) <= MAX_TABLE_INPUTS:
            sample = every_row_given(known, width)
            self._planes, self._full = sample.planes, sample.full
        # A line is the XOR of its terms and its bit of `values`. Numbers name terms and sums.
        self._terms: dict[int, frozenset[int]] = dict.fromkeys(known, frozenset())
        self._numbers: dict[object, int] = {}

    def clean(self, among: int) -> dict[int, int]:
        """Return the value of each constant line in the mask `among`."""
        return {line: self.values >> line & 1 for line in bits(self.fixed & among)}

    def simplified(self, op: Op) -> Op | None:
        """Return the op without its constant controls, or None if they keep it from firing."""
        target, care, ones = op
        if care & self.fixed & (ones ^ self.values):
            return None
        return target, care & ~self.fixed, ones & ~self.fixed

    def apply(self, op: Op) -> None:
        """Move past one op."""
        if not self._active or (simple := self.simplified(op)) is None:
            return
        target, care, ones = simple
        bit = 1 << target
        if self._planes is not None:
            self._planes[target] ^= firing_rows(care, ones, self._planes, self._full)
            constant = self._planes[target] in (0, self._full)
            self.values = self.values & ~bit | (self._planes[target] & 1) << target
        elif not care:
            self.values ^= bit
            return
        else:
            polarity = ones ^ care & self.values
            product = tuple((self._number(self._sum(i)), polarity >> i & 1) for i in bits(care))
            terms = self._sum(target) ^ {self._number(product)}
            self._terms[target] = (
                terms if len(terms) <= _MAX_OPEN_TERMS else frozenset([self._number(terms)])
            )
            constant = not terms
        self.fixed = self.fixed & ~bit | constant << target

    def _sum(self, line: int) -> frozenset[int]:
        return self._terms[line] if line in self._terms else frozenset([~line])

    def _number(self, item: object) -> int:
        return self._numbers.setdefault(item, len(self._numbers))
