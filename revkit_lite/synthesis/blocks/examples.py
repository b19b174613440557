"""Run a block on one input, for the worked cases."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.ir.blocks import Block, Call, steps_of_call
from revkit_lite.synthesis.blocks.builder import Builder, Workshop


def toffolis_and_result(
    write: Callable[..., None],
    sizes: Sequence[int],
    values: Sequence[int],
    room: int,
    **options: Any,
) -> tuple[int, list[int]]:
    """Return the Toffoli gates of a block on registers of some sizes, and what these end as."""
    workshop = Workshop(lambda _, controls: max(4 * controls - 8, controls // 2), False)
    registers = [range(end - n, end) for n, end in zip(sizes, accumulate(sizes), strict=True)]
    builder = Builder(workshop, range(sum(sizes), sum(sizes) + room))
    write(builder, *registers, **options)
    made = Block(builder.parts, room, workshop.tally(builder.parts))
    start = [value >> i & 1 for value, n in zip(values, sizes, strict=True) for i in range(n)]
    steps = steps_of_call(Call(made, tuple(range(len(start) + room))))
    end, _ = run_steps(steps, Sample(start + [0] * room, 1))
    results = [sum(end[line] << i for i, line in enumerate(lines)) for lines in registers]
    return round(made.tally.price), results
