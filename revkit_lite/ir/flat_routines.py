"""A routine as a flat circuit, for the tools that know only those."""

from revkit_lite.ir.block_rewrites import coherent, with_signs_as_flips
from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.circuit import Circuit, with_lines
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.routine import Routine, call_of, compiled_of, header_of
from revkit_lite.ir.steps import gates_of_steps


def flat_circuit(routine: Routine) -> Circuit:
    """Return a routine's gates, with each erasure as a Toffoli gate.

    A circuit has no signs, so a phase oracle flips one more, last line instead.

    >>> from revkit_lite import compile_function
    >>> flat_circuit(compile_function(lambda a, b: a & b, [1, 1], form="phase")).gates
    (toffoli(0, 1, 2),)
    """
    call, header = call_of(routine), header_of(routine)
    check_limit("gates of a flat routine", call.block.tally.gates, MAX_GATES, "keep it nested")
    call = coherent(call)
    if compiled_of(routine).form == "phase":
        call, header = with_signs_as_flips(call), with_lines(header, 1, "sign")
    return header.with_gates(gates_of_steps(steps_of_call(call)))
