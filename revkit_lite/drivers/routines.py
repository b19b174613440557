"""`compile_function`: from a Python function to a routine."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable
from functools import partial
from itertools import accumulate
from typing import Any, Literal, get_args

from revkit_lite.drivers.call import CallOptions, Effort, refusing_when_cut_off
from revkit_lite.drivers.progress import Progress, listening
from revkit_lite.ir.arguments import check_choice
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, function_of_words, words_of
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.routine import Routine, RoutineForm
from revkit_lite.ir.signature import Signature, signature_of, types_given, with_outputs
from revkit_lite.ir.types import Fixed, bits_of, scalars_of, type_text, value_count

RoutineObjective = Literal["toffoli", "t_count", "t_depth"]


def compile_function(
    function: Callable[..., Any] | BooleanFunction,
    inputs: Iterable[Any] | None = None,
    outputs: Iterable[Any] | None = None,
    *,
    form: RoutineForm = "oracle",
    objective: RoutineObjective = "toffoli",
    ancillas: int | None = None,
    measure: bool = False,
    allow_garbage: bool = False,
    assume_assertions: bool = False,
    error: float | None = None,
    inverse: Callable[..., Any] | BooleanFunction | None = None,
    effort: Effort = 1,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Routine:
    """Return a checked routine for a function: nested blocks, which are counted at any size.

    `inputs` has a type for each parameter, and `outputs` one for each result. Both default to the
    function's `Annotated` hints. `form` is "oracle" for x, y to x, y ^ f(x); "output" for x, 0 to
    x, f(x); "add" for x, y to x, y + f(x); "in_place" for x to f(x); or "phase" for a sign where
    f(x) is 1. `ancillas` is the most further qubits, and None takes as many as pay. With `measure`,
    an AND is erased by measurement, which takes no Toffoli gate. `error` is how far a `Fixed`
    result may be from the exact value. With an `inverse`, which takes the results back to the
    arguments, any function that is one to one works in place.

    >>> from revkit_lite import Mod, cost
    >>> p = 2**255 - 19
    >>> add = compile_function(lambda x, y: (x, (x + y) % p), [Mod(p)] * 2, form="in_place")
    >>> add(p - 1, 5)[1], [each.name for each in add.registers], cost(add) < 2100
    (4, ['x', 'y'], True)
    """
    from revkit_lite.drivers.bennett import best_with_an_inverse
    from revkit_lite.drivers.routine_routes import best_routine

    check_choice("form", form, get_args(RoutineForm))
    check_choice("objective", objective, get_args(RoutineObjective))
    most, garbage = MAX_LINES if ancillas is None else ancillas, allow_garbage and form != "phase"
    call = CallOptions.checked(objective, effort, most, True, garbage, seed, time_limit)
    signature = _signature(function, inputs, outputs, form)
    _check_shape(signature, form, call.ignore_garbage)
    _check_error(signature, error)
    if inverse is not None:
        _check_inverse(inverse, signature, form)
        undoing = _signature(inverse, signature.outputs, signature.inputs, form)
    with listening(progress, call.meter) as listener, refusing_when_cut_off():
        call.meter.begin("tracing")
        best = partial(best_routine, objective=objective, measure=bool(measure), listener=listener)
        allowed = None if error is None or inverse is not None else float(error)
        traced = _traced(function, signature, bool(assume_assertions), call, allowed)
        if inverse is not None:  # its assertions are proved of the results
            back = _traced(inverse, undoing, True, call), undoing
            return best_with_an_inverse(best, (traced, signature), back, call.with_a_cutoff())
        call = call.with_a_cutoff()
        if not allowed:
            return best(traced, signature, form, call)
        from revkit_lite.drivers.approximating import best_approximant, with_its_bound

        near = best_approximant(traced, signature, form, call, bool(measure), allowed)
        routine = best(near.function, signature, form, call)
        return with_its_bound(routine, near.error) if near.error else routine


def _signature(function: Any, inputs: Any, outputs: Any, form: RoutineForm) -> Signature:
    of = _signature_of_bits if isinstance(function, BooleanFunction) else signature_of
    return of(function, inputs, outputs, form)


def _traced(
    function: Any,
    signature: Signature,
    assumes: bool,
    call: CallOptions,
    error: float | None = None,
) -> BooleanFunction:
    if isinstance(function, BooleanFunction):
        return function
    from revkit_lite.compiler.stage0_recognize.helpers import HelperMeanings
    from revkit_lite.compiler.stage0_recognize.judging import Judge
    from revkit_lite.tracing.trace import trace_typed

    recognize = HelperMeanings(Judge(call.meter))
    return function_of_words(*trace_typed(function, signature, assumes, error, recognize))


def _check_inverse(inverse: object, signature: Signature, form: str) -> None:
    if not callable(inverse):
        raise RevkitError(f"inverse must be a function or None, not {inverse!r}")
    if form != "in_place":
        raise RevkitError(f'inverse serves only the form "in_place", and not "{form}"')
    if (inputs := bits_of(signature.inputs)) != (outputs := bits_of(signature.outputs)):
        raise RevkitError(
            f"{signature.name}: with an inverse, the results need as many bits as the parameters, "
            f"not {outputs} and {inputs}"
        )


def _signature_of_bits(
    function: BooleanFunction, inputs: Any, outputs: Any, form: str
) -> Signature:
    """Types only name and group a `BooleanFunction`'s bits. Those of a traced one are its own."""
    words = words_of(function)
    if inputs is None:
        inputs = words.parameters if words and all(words.parameters) else [function.num_inputs]
    types = types_given("inputs", inputs, lambda count: [f"x{k}" for k in range(count)])
    starts = list(accumulate(map(bits_of, types), initial=0))
    if starts.pop() != function.num_inputs:
        raise RevkitError(
            f"inputs has {bits_of(types)} bits, but the function {function.num_inputs}"
        )
    names = [function.input_names[start].partition("[")[0] for start in starts]
    if not words or list(words.parameters) != list(map(bits_of, types)):
        names = ["x"] if len(types) == 1 else [f"x{k}" for k in range(len(types))]
    if outputs is None:
        outputs = words.output_widths if words else [function.num_outputs]
        outputs = types if form == "in_place" and sum(outputs) == bits_of(types) else outputs
    signature = with_outputs(Signature("function", tuple(names), types, ()), outputs)
    if (count := bits_of(signature.outputs)) != function.num_outputs:
        raise RevkitError(f"outputs has {count} bits, but the function {function.num_outputs}")
    for name, kind in zip(signature.results, signature.outputs, strict=True):
        if any(value_count(each) < 1 << each.bits for each in scalars_of(kind)):
            raise RevkitError(
                f"{name} is a {type_text(kind)}, which the bits of a BooleanFunction need not fit; "
                "give the Python function itself"
            )
    return signature


def _check_shape(signature: Signature, form: str, garbage: bool) -> None:
    name, inputs, outputs = signature.name, bits_of(signature.inputs), bits_of(signature.outputs)
    if form == "phase" and outputs != 1:
        raise RevkitError(f'{name}: the form "phase" needs a result of one bit, not of {outputs}')
    if form == "phase" and not inputs:
        raise RevkitError(f'{name}: the form "phase" needs at least one parameter')
    if form == "in_place" and inputs != outputs and not garbage:
        raise RevkitError(
            f"{name}: in place, the results need as many bits as the parameters, not {outputs} and "
            f"{inputs}; allow garbage, or use a form that adds lines for them"
        )


def _check_error(signature: Signature, error: object) -> None:
    """No result can be nearer than its own rounding."""
    if error is None:
        return
    if not isinstance(error, numbers.Real) or not 0 < float(error) < math.inf:
        raise RevkitError(f"error must be a positive number or None, not {error!r}")
    for name, kind in zip(signature.results, signature.outputs, strict=True):
        for each in scalars_of(kind):
            if isinstance(each, Fixed) and float(error) < math.ldexp(0.5, -each.fraction_bits):
                raise RevkitError(
                    f"{signature.name}: error={error!r} is less than rounding {name} to "
                    f"{type_text(each)} can give; allow more, or give it more fraction bits"
                )
