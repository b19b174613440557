"""The ways to give a permutation, and their errors."""

from collections.abc import Iterable, Mapping, Sized

from revkit_lite.algebra.tables import images_of
from revkit_lite.ir.arguments import as_integer, as_tuple, by_position, number_repr
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, table_of
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.table_rows import row_bits, rows_for
from revkit_lite.synthesis.permutations import decomposition

Permutation = Iterable[int | None] | Mapping[int, int | None] | BooleanFunction


def _values(images: Permutation) -> tuple[int | None, ...]:
    what, advice = "lines of a permutation to synthesize", "use synthesize, which adds output lines"
    if isinstance(images, BooleanFunction):
        width = images.num_inputs
        check_limit(what, width, decomposition.MAX_LINES, advice)
        table = table_of(images)
        if images.num_outputs != width or len(set(table.care)) > 1:
            raise RevkitError(
                "in-place synthesis needs as many outputs as inputs, and no don't-cares but whole "
                f"rows; {advice}"
            )
        values = images_of(table.on, width).tolist()
        return tuple(v if table.care[0] >> row & 1 else None for row, v in enumerate(values))
    if isinstance(images, Mapping):
        states = [*images, *(image for image in images.values() if image is not None)]
        width = rows_for("a state of a permutation", states)
        check_limit(what, width, decomposition.MAX_LINES, advice)
        return by_position("images", images, [None] * (1 << width))
    if isinstance(images, Sized):
        check_limit(what, (len(images) - 1).bit_length(), decomposition.MAX_LINES, advice)
    listed = as_tuple("images", images)
    check_limit(what, row_bits("a permutation", len(listed)), decomposition.MAX_LINES, advice)
    return listed


def as_function(images: Permutation, may_repeat: bool) -> BooleanFunction | None:
    """Return the images as a function, or None if they have no line."""
    if isinstance(images, BooleanFunction):
        return images
    values = _values(images)
    width = row_bits("a permutation", len(values)) if may_repeat else used_states(values)[1]
    return (
        BooleanFunction.from_truth_table(values, None if may_repeat else width) if width else None
    )


def used_states(images: Permutation) -> tuple[dict[int, int], int]:
    """Return the image of each state that is used, and the number of lines."""
    values = _values(images)
    rows: dict[int, int] = {}
    for row, value in enumerate(values):
        if value is None:
            continue
        image = as_integer(f"the image of {row}", value)
        if not 0 <= image < len(values):
            raise RevkitError(
                f"not a permutation: row {row} has {number_repr(image)}, outside 0 to "
                f"{len(values) - 1}"
            )
        if rows.setdefault(image, row) != row:
            raise RevkitError(
                f"not a permutation: the value {image} is repeated, in rows {rows[image]} and {row}"
            )
    return {row: image for image, row in rows.items()}, row_bits("a permutation", len(values))
