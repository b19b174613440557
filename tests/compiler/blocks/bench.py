"""Run a block on every input, as Toffoli gates and as Clifford+T, forwards and backwards."""

from functools import partial
from itertools import accumulate, product

from revkit_lite.analysis.simulation.phase_simulation import run_program
from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.compiler.blocks.builder import (
    BlockLibrary,
    alone,
    side_by_side,
)
from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.clifford_t import T_GATES, count
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering


def worth(statements):
    return count(statements, T_GATES) + len(statements) / 2**14


def built(write, sizes, ancillas, measure, style="cheap", **options):
    """Return a call and its lowering. One more qubit is there for wide gates to borrow."""
    width = sum(sizes) + ancillas
    lowering = BlockLowering(width + 1, measure)
    library = BlockLibrary(lambda *gate: lowering.price(worth, *gate), measure, style=style)
    call = alone(library, partial(write, **options), side_by_side(sizes), ancillas)
    return call._replace(lines=tuple(range(width))), lowering


def t_count(write, sizes, ancillas, **options):
    call, lowering = built(write, sizes, ancillas, True, **options)
    return count(lowering.statements(call), T_GATES)


def assert_runs_as(call, lowering, sizes, rows, both_ways=True):
    """`rows` takes the registers' values to their new ones, and to whether the sign flips."""
    starts = [0, *accumulate(sizes)]

    def planes(states):
        packed = [
            sum(v % 2**n << at for v, n, at in zip(values, sizes, starts, strict=False))
            for values in states
        ]
        return [*columns_of(packed, len(call.lines)), 0b0110 % 2 ** len(rows)]

    before, after = planes(rows), planes(values for values, _ in rows.values())
    signs = sum(flips << k for k, (_, flips) in enumerate(rows.values()))
    if not count(lowering.statements(call), ["measure"]):  # a sign then flips the last line
        end, _ = run_steps(steps_of_call(call), Sample(before, len(rows)))
        assert end == [*after[:-1], after[-1] ^ signs]
    for backwards, start, end in [(False, before, after), (True, after, before)][: 1 + both_ways]:
        sample = Sample(start, len(rows))
        found = run_program(lowering.statements(call._replace(backwards=backwards)), sample)
        assert (found.planes, found.lost) == (end, 0), backwards
        odd, quarter, half = found.phases
        assert {odd, quarter, half ^ signs} <= {0, sample.full}, backwards


def assert_does(write, sizes, meaning, least=0, sign=lambda *_: False, **options):
    """For gates that are no block. `meaning` gives the new values, or None outside its domain."""
    inputs = product(*(range(2**n) for n in sizes))
    rows = {each: (meaning(*each), bool(sign(*each))) for each in inputs if meaning(*each)}
    for ancillas, measure in product((least, least + 1, least + 3, 60), (False, True)):
        assert_runs_as(*built(write, sizes, ancillas, measure, **options), sizes, rows)
