"""Run a block on one input, for the worked cases."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.compiler.blocks.builder import BlockLibrary, alone, side_by_side
from revkit_lite.ir.blocks import steps_of_call


def toffolis_and_result(
    write: Callable[..., None],
    sizes: Sequence[int],
    values: Sequence[int],
    ancillas: int,
    **options: Any,
) -> tuple[int, list[int]]:
    """Return the Toffoli gates of a block on registers of some sizes, and what these end as."""
    library = BlockLibrary(lambda _, controls: max(4 * controls - 8, controls // 2), False)
    registers = side_by_side(sizes)
    call = alone(library, partial(write, **options), registers, ancillas)
    start = [value >> i & 1 for value, n in zip(values, sizes, strict=True) for i in range(n)]
    end, _ = run_steps(steps_of_call(call), Sample(start + [0] * ancillas, 1))
    results = [sum(end[line] << i for i, line in enumerate(lines)) for lines in registers]
    return round(call.block.tally.price), results
