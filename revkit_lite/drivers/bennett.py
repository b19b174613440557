"""Work in place by way of an inverse: compute the result beside the input, and erase the input.

That is the method of Bennett, "Logical Reversibility of Computation".
"""

from collections.abc import Callable
from contextlib import suppress

import attrs

from revkit_lite.analysis.routine_check import confirm_call
from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, Lines, alone
from revkit_lite.compiler.stage0_recognize.inverses import (
    check_as_a_preimage,
    check_on_samples,
    proof_of_inverse,
)
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.proving import after_sampling
from revkit_lite.drivers.routine_programs import t_count_of
from revkit_lite.ir.blocks import Label, whole
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import BooleanFunction, words_of
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.routine import Routine, RoutineForm, compiled_of
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.verdict import proved
from revkit_lite.steering.meter import CutOffError

Compile = Callable[[BooleanFunction, Signature, RoutineForm, CallOptions], Routine]


def best_with_an_inverse(
    compile_one: Compile,
    there: tuple[BooleanFunction, Signature],
    back: tuple[BooleanFunction, Signature],
    call: CallOptions,
) -> Routine:
    """Return the better of that, and of the function's own steps in place if it has such."""
    (function, signature), words = there, words_of(there[0])
    check_on_samples(function, back[0])
    if words and not words.asserts and signature.inputs == signature.outputs:
        check_as_a_preimage(function, back[0])
    size, found, refusal = function.num_inputs, list[Routine](), None
    fewer = attrs.evolve(call, ancillas=max(call.ancillas - size, 0), ignore_garbage=False)
    try:
        if call.ancillas < size:
            raise LimitError(f"there are only {call.ancillas}")
        forwards, backwards = (compile_one(*each, "output", fewer) for each in (there, back))
    except LimitError as error:
        refusal = LimitError(f"by way of inverse=, the result takes {size} ancillas first; {error}")
    else:
        found.append(_joined(forwards, backwards, call))
    with suppress(RevkitError, CutOffError):
        if not (found and call.meter.expired()):
            found.append(compile_one(*there, "in_place", call))
    if refusal and not found:
        raise refusal
    return min(found, key=_rank)


def _rank(routine: Routine) -> tuple[bool, int, int]:
    compiled = compiled_of(routine)
    t_gates = t_count_of(compiled.call, compiled.measure)
    return routine.verdict.status != "proved", t_gates, routine.num_qubits


def _joined(forwards: Routine, backwards: Routine, call: CallOptions) -> Routine:
    """Each half has its own proof, so that of the whole needs only that they are inverses."""
    first, second = compiled_of(forwards), compiled_of(backwards)
    size, name = first.inputs, first.signature.name
    verdicts = [
        proof_of_inverse(first.planned, second.planned, call.meter),
        forwards.verdict,
        backwards.verdict,
    ]

    def write(b: Builder, x: Lines) -> None:
        with b.ancillas(size) as y:
            b.call(first.call.block, x, y)
            b.call(second.call.block, y, x, backwards=True)
            b.move(y, x)

    ancillas = max(forwards.num_qubits, backwards.num_qubits) - size
    block = alone(BlockLibrary(lambda *_: 0, first.measure), write, [range(size)], ancillas).block
    both = whole(attrs.evolve(block, label=Label(name, (size,))))
    call.meter.begin("checking")
    verdict, rows = confirm_call(
        first.function, Layout("in_place", size, size), both, call.meter.beat
    )
    if verdict.status != "proved":
        whole_proof = proved("the function, its inverse, and that one undoes the other are proved")
        proof = next((each for each in verdicts if each.status != "proved"), whole_proof)
        verdict = after_sampling(verdict, proof)
    compiled = attrs.evolve(
        first, form="in_place", call=both, most_ancillas=call.ancillas, rows=rows
    )
    return Routine(verdict, compiled, both)
