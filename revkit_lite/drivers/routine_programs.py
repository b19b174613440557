"""A routine as a flat Clifford+T program, and under controls."""

from functools import cache
from typing import cast

import attrs

from revkit_lite.analysis.objectives import ModelName, objective_of
from revkit_lite.analysis.program_check import confirm_rows_of_program
from revkit_lite.analysis.routine_check import confirm_controlled, confirm_rows, is_exhaustive
from revkit_lite.compiler.control.choice import controlled_call
from revkit_lite.compiler.stage5_emit.targets import CliffordTarget, RoutineTarget
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.proving import after_sampling, proof_of
from revkit_lite.ir.blocks import Adding, Call, Move, Purpose, Uncompute
from revkit_lite.ir.circuit import with_ancillas
from revkit_lite.ir.clifford_t import T_GATES, CliffordT, count, depth, finished, on_fewest_qubits
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.routine import (
    Routine,
    call_of,
    checked_rows,
    compiled_of,
    controls_of,
    header_of,
    with_controls,
)
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from revkit_lite.steering.meter import Meter


def t_count_of(call: Call, measure: bool) -> int:
    """Add up the T gates of each gate's fixed form, through the calls."""
    lowering = BlockLowering(len(call.lines), measure)

    @cache
    def of_kind(purpose: Purpose, controls: int) -> int:
        return int(lowering.price(lambda gates: count(gates, T_GATES), purpose, controls))

    def t_gates(gate: Move | Uncompute) -> int:
        return 0 if isinstance(gate, Uncompute) else of_kind(gate.purpose, len(gate.controls))

    return Adding(t_gates).of(call)


def layered_depth(call: Call, measure: bool) -> int:
    """Return the least T-depth of a call on its own lines."""
    width, target = len(call.lines), CliffordTarget(objective_of("t_depth"), measure)
    programs = target.programs(call, width, width, Meter())
    return min(depth(CliffordT(width, tuple(each)), T_GATES) for each in programs)


def program_of(routine: Routine, call: CallOptions, measure: bool) -> CliffordT:
    """Return a checked program in which each gate has the form of its purpose.

    For T-depth the gates are also laid out in layers, with any further ancillas as scratch.
    """
    blocks, used = call_of(routine), routine.num_qubits
    target = CliffordTarget(call.objective, measure or compiled_of(routine).measure)
    target.check_size(blocks, width := min(used + call.ancillas, MAX_LINES))
    programs = (on_fewest_qubits(x, used) for x in target.programs(blocks, used, width, call.meter))
    best = min(programs, key=lambda program: call.objective.program(program) or 0)
    call.meter.begin("checking")
    eighths = confirm_rows_of_program(best, checked_rows(routine), call.meter.beat)
    return finished(best, eighths, with_ancillas(header_of(routine), best.num_qubits - used))


def controlled_routine(routine: Routine, count: int) -> Routine:
    """Return a checked routine with so many more controls."""
    compiled, total = compiled_of(routine), controls_of(routine) + count
    target = RoutineTarget(objective_of(cast(ModelName, compiled.objective)), compiled.measure)
    call = controlled_call(compiled, total, target.library(Meter(), MAX_LINES))
    result = with_controls(routine, call, total)
    planned, layout = compiled.planned, compiled.layout
    if is_exhaustive(layout, call, total):
        return attrs.evolve(result, verdict=confirm_controlled(planned, layout, call, total))
    sampled = confirm_rows(call_of(result), checked_rows(result))
    starts = [row.start for row in compiled.rows]
    proof = proof_of(planned, layout, call, Meter(), starts, total)
    return attrs.evolve(result, verdict=after_sampling(sampled, proof))
