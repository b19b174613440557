"""A function as a list of cubes, with espresso's meanings. It is never expanded unasked."""

from collections.abc import Callable, Sequence
from typing import Literal, get_args

import attrs

from revkit_lite.algebra.cubes import bits, literals_of, lowest
from revkit_lite.algebra.tables import cube_table, firing_rows, full_table
from revkit_lite.ir.errors import RevkitError

CoverType = Literal["f", "fd", "fr", "fdr", "esop"]
COVER_TYPES: tuple[CoverType, ...] = get_args(CoverType)

# A cube (care, ones), then the masks of the outputs that it turns on, off and don't-care.
Row = tuple[int, int, int, int, int]

_SYNONYMS = str.maketrans("243", "-1~")
_SELECT = {
    marks: str.maketrans({mark: "01"[mark in marks] for mark in "01-~"})
    for marks in ("0", "1", "-", "01")
}


def _mask(text: str, marks: str) -> int:
    return int("0" + text.translate(_SELECT[marks])[::-1], 2)


def parse_row(inputs: str, outputs: str, cover_type: CoverType) -> Row:
    """Read a cube such as ("1-0", "01"), whose first character is variable 0."""
    inputs, outputs = inputs.translate(_SYNONYMS), outputs.translate(_SYNONYMS)
    for part, text, allowed in (("input", inputs, "01-"), ("output", outputs, "01-~")):
        if stray := text.strip(allowed):
            raise RevkitError(f"{stray[0]!r} in a cube's {part} part is not one of {allowed}")
    off = _mask(outputs, "0") if cover_type in ("fr", "fdr") else 0
    free = _mask(outputs, "-") if cover_type in ("fd", "fdr") else 0
    return _mask(inputs, "01"), _mask(inputs, "1"), _mask(outputs, "1"), off, free


@attrs.frozen
class Cover:
    """Rows of cubes, and the type that says how they combine."""

    type: CoverType
    rows: tuple[Row, ...]

    def tables(self, inputs: int, outputs: int) -> tuple[list[int], list[int]]:
        """Return each output's on-set and care-set as truth tables."""
        return self._combine(
            lambda care, ones: cube_table(care, ones, inputs), outputs, full_table(inputs)
        )

    def planes(self, inputs: Sequence[int], outputs: int, full: int) -> tuple[list[int], list[int]]:
        """Return each output's on-set and care-set on the rows that `inputs` spell."""
        return self._combine(
            lambda care, ones: firing_rows(care, ones, inputs, full), outputs, full
        )

    def _combine(
        self, rows_in: Callable[[int, int], int], outputs: int, full: int
    ) -> tuple[list[int], list[int]]:
        on, off, free = [0] * outputs, [0] * outputs, [0] * outputs
        for care, ones, on_mask, off_mask, free_mask in self.rows:
            rows = rows_in(care, ones)
            for output in bits(on_mask):
                on[output] = on[output] ^ rows if self.type == "esop" else on[output] | rows
            for output in bits(off_mask):
                off[output] |= rows
            for output in bits(free_mask):
                free[output] |= rows
        listed_only = self.type in ("fr", "fdr")
        cares = [(on[j] | off[j] if listed_only else full) & ~free[j] for j in range(outputs)]
        return [table & care for table, care in zip(on, cares, strict=True)], cares

    def contradiction(self) -> tuple[int, int, int] | None:
        """Return (row, earlier row, output) if some input is both on and off."""
        if self.type not in ("fr", "fdr"):
            return None
        # Bit sets of the rows so far: by each literal that they hold, and by (output, is on).
        holding: dict[int, int] = {}
        setting: dict[tuple[int, bool], int] = {}
        for position, (care, ones, on, off, _) in enumerate(self.rows):
            literals, disjoint = literals_of(care, ones), 0
            for literal in literals:
                disjoint |= holding.get(~literal, 0)
                holding[literal] = holding.get(literal, 0) | 1 << position
            for mask, is_on in ((on, True), (off, False)):
                for output in bits(mask):
                    if clashes := setting.get((output, not is_on), 0) & ~disjoint:
                        return position, lowest(clashes), output
                    setting[output, is_on] = setting.get((output, is_on), 0) | 1 << position
        return None
