"""Follow which lines are constant, op by op."""

from collections.abc import Mapping

from revkit_lite.algebra.cubes import bits, literals_of, mask_of
from revkit_lite.algebra.tables import firing_rows
from revkit_lite.analysis.proof.miter import every_row_given
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.ops import Op
from revkit_lite.ir.steps import NOT

MAX_TABLE_INPUTS = 14


class Knowledge:
    """Which lines are constant (`fixed`), and their `values`, as ops are applied in order.

    With few free inputs this is exact. Otherwise it knows what `LineValues` sees.
    """

    def __init__(self, known: Mapping[int, int], width: int) -> None:
        self.fixed = mask_of(known)
        self.values = mask_of(line for line, value in known.items() if value)
        self._sample: Sample | None = None
        self._lines: LineValues | None = None
        if known and width - len(known) <= MAX_TABLE_INPUTS:
            self._sample = every_row_given(known, width)
        elif known:
            self._lines = LineValues([known.get(line) for line in range(width)])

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
        target, care, ones = op
        if self._sample:
            planes, full = self._sample.planes, self._sample.full
            planes[target] ^= firing_rows(care, ones, planes, full)
            constant, value = planes[target] in (0, full), planes[target] & 1
        elif self._lines:
            self._lines.follow((NOT, literals_of(care, ones), target))
            constant, value = self._lines.held[target] <= TRUE, self._lines.held[target] & 1
        else:
            return
        self.fixed = self.fixed & ~(1 << target) | constant << target
        self.values = self.values & ~(1 << target) | value << target
