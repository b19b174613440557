"""Run a block on every input, as Toffoli gates and as Clifford+T, forwards and backwards."""

from functools import partial
from itertools import accumulate, product

from revkit_lite.analysis.simulation.phase_simulation import run_program
from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.clifford_t import T_GATES, count
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from revkit_lite.synthesis.blocks.builder import NoRoomError, Workshop, alone, side_by_side


def worth(statements):
    return count(statements, T_GATES) + len(statements) / 2**14


def built(write, sizes, room, measure, style="cheap", **options):
    """Return a call and its lowering. One more qubit is there for wide gates to borrow."""
    width = sum(sizes) + room
    lowering = BlockLowering(width + 1, measure)
    workshop = Workshop(lambda *gate: lowering.price(worth, *gate), measure, style=style)
    call = alone(workshop, partial(write, **options), side_by_side(sizes), room)
    return call._replace(lines=tuple(range(width))), lowering


def t_count(write, sizes, room, **options):
    call, lowering = built(write, sizes, room, True, **options)
    return count(lowering.statements(call), T_GATES)


def assert_does(write, sizes, meaning, least=0, sign=None, **options):
    """`meaning` takes the registers' values to their new ones, or to None outside its domain."""
    starts = [0, *accumulate(sizes)]

    def row_of(values):
        return sum(v % 2**n << at for v, n, at in zip(values, sizes, starts, strict=False))

    inputs = [each for each in product(*(range(2**n) for n in sizes)) if meaning(*each)]
    signs = sum(bool(sign(*each)) << k for k, each in enumerate(inputs)) if sign else 0
    for room, measure in product((least, least + 1, least + 3, 60), (False, True)):
        try:
            call, lowering = built(write, sizes, room, measure, **options)
        except NoRoomError:
            raise AssertionError(f"{sizes} do not fit in {room} spare lines") from None
        before, after = (
            [*columns_of(list(map(row_of, rows)), len(call.lines)), 0b0110 % 2 ** len(rows)]
            for rows in (inputs, [meaning(*each) for each in inputs])
        )
        if not measure and not sign:
            assert run_steps(steps_of_call(call), Sample(before, len(inputs)))[0] == after, room
        for backwards, start, end in ((False, before, after), (True, after, before)):
            sample = Sample(start, len(inputs))
            found = run_program(lowering.statements(call._replace(backwards=backwards)), sample)
            assert (found.planes, found.lost) == (end, 0), (room, measure, backwards)
            odd, quarter, half = found.phases
            assert {odd, quarter, half ^ signs} <= {0, sample.full}, (room, measure, backwards)
