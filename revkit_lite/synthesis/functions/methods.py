"""Each synthesis method, as the raw circuits that it offers for a function."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from revkit_lite.algebra.tables import reed_muller, rows_of
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.ops import Op, touched
from revkit_lite.synthesis.cubes import cube_reorder, esop, homogeneous
from revkit_lite.synthesis.cubes.or_of_cubes import or_of_cubes
from revkit_lite.synthesis.functions.starting_points import StartingPoints
from revkit_lite.synthesis.tables import xor_into
from revkit_lite.synthesis.tables.normal_form import thinned
from revkit_lite.synthesis.tables.rank import middle_rank
from revkit_lite.synthesis.tables.walk import walk
from revkit_lite.synthesis.task import conjugated

_MAX_OR_CUBES = 2000  # a longer OR is built only where nothing else is left
_MAX_WALKED_BITS = 1 << 20  # of a table that nothing else can handle
_LOW_RANK = 40  # a large table is still walked if its rank is at most this
_MAX_THINNED_INPUTS = 12  # thinning visits every row for each monomial
_LARGE_BITS, _SPARSE_PRICE = 1 << 16, 0.008  # the price is in Toffoli gates for each bit


class SynthesisRequest(NamedTuple):
    """A function, and the freedoms that the caller granted."""

    forms: StartingPoints
    ancillas: int
    allow_garbage: bool


def by_esop(request: SynthesisRequest) -> Iterator[list[Op]]:
    """Minimize an ESOP, and share its cubes."""
    yield esop.build(request.forms.esop, request.forms.task)


def by_cube_reordering(request: SynthesisRequest) -> Iterator[list[Op]]:
    """Use Lukac's method 4, and method 1 if its garbage and its ancillas are allowed."""
    cubes, task = request.forms.esop, request.forms.task
    first, needed = task.inputs + task.outputs, cube_reorder.ancillas_needed(cubes)
    if needed > request.ancillas:
        raise RevkitError(
            f'method "cube_reorder" needs {needed} ancillas for this function, but ancillas is '
            f'{request.ancillas}; allow more, or use method "esop"'
        )
    yield cube_reorder.with_reordering(cubes, task.inputs, first)
    if request.allow_garbage:
        ops = cube_reorder.with_fresh_ancillas(cubes, task.inputs, first)
        if touched(ops).bit_length() <= min(first + request.ancillas, MAX_LINES):
            yield ops


def by_homogeneous_parts(request: SynthesisRequest) -> Iterator[list[Op]]:
    """Factor the Reed-Muller form as it is, and after a linear change of variables."""
    forms, inputs, goal = request.forms, request.forms.task.inputs, request.forms.task.goal
    yield homogeneous.factored(forms.monomials(), inputs, goal)
    if forms.narrow and inputs <= _MAX_THINNED_INPUTS:
        change, thin = thinned([reed_muller(table, inputs) for table in forms.tables], inputs, goal)
        if change:
            yield conjugated(change, homogeneous.factored(list(map(rows_of, thin)), inputs, goal))


def by_other_means(request: SynthesisRequest, to_beat: float | None) -> Iterator[list[Op]]:
    """Try what suits dense tables and sums of products. With nothing to beat, all else failed."""
    needed = to_beat is None
    forms, task, cover = request.forms, request.forms.task, request.forms.cover
    size = task.outputs << task.inputs
    # A large table that already has a short circuit is walked only if its rank is low.
    sparse = (
        forms.narrow  # or else the size may be too large for a float
        and size > _LARGE_BITS
        and to_beat is not None
        and to_beat < _SPARSE_PRICE * size * task.goal.weight(2)
    )
    if forms.narrow and not sparse and (xor_into.fits_tables(task) or (needed and not cover)):
        check_limit("bits of a table that has no small ESOP", size, _MAX_WALKED_BITS)
        yield from xor_into.beyond_esop(forms.tables, task)
    elif forms.on_sets:
        normal_forms = tuple(reed_muller(table, task.inputs) for table in forms.on_sets)
        if middle_rank(normal_forms, task.inputs) <= _LOW_RANK:
            yield walk(normal_forms, task)
    if cover and cover.type != "esop" and (needed or len(cover.rows) <= _MAX_OR_CUBES):
        yield or_of_cubes(cover, task)


NAMED: dict[str, Callable[[SynthesisRequest], Iterator[list[Op]]]] = {
    "esop": by_esop,
    "cube_reorder": by_cube_reordering,
    "homogeneous": by_homogeneous_parts,
}
