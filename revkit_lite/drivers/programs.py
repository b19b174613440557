"""`synthesize_clifford_t`: from a function to a program in one call."""

from typing import get_args

from revkit_lite.drivers.call import CallOptions, Effort, refusing_when_cut_off
from revkit_lite.drivers.clifford_t import CliffordObjective
from revkit_lite.drivers.in_place import check_shape
from revkit_lite.drivers.progress import Progress, listening
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.layout import Form, Layout


def synthesize_clifford_t(
    function: BooleanFunction,
    *,
    form: Form = "oracle",
    objective: CliffordObjective = "t_count",
    ancillas: int = 0,
    measure: bool = False,
    allow_garbage: bool = False,
    effort: Effort = 1,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = None,
) -> CliffordT:
    """Return a checked program for a function, with input i on qubit i.

    `form` is "oracle" for x, y to x, y ^ f(x); "output" for x, 0 to x, f(x); "in_place" for x to
    f(x); or "phase" for a sign where f(x) is 1. Up to `ancillas` further qubits start and end as 0.
    With `allow_garbage`, all but the outputs may end as anything.

    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 256), [8, 8], [8, 8])
    >>> synthesize_clifford_t(add, form="in_place", ancillas=7, measure=True)
    <CliffordT: qubits 23, T-count 28, ...>
    """
    from revkit_lite.drivers.routes import Routes

    check_type("function", function, BooleanFunction)
    check_choice("form", form, get_args(Form))
    check_choice("objective", objective, get_args(CliffordObjective))
    call = CallOptions.checked(objective, effort, ancillas, True, allow_garbage, seed, time_limit)
    layout, call = _layout(function, form, call), call.with_a_cutoff()
    with listening(progress, call.meter) as listener, refusing_when_cut_off():
        return Routes(function, layout, call, bool(measure), listener).best()


def _layout(function: BooleanFunction, form: Form, call: CallOptions) -> Layout:
    if form == "phase" and function.num_outputs != 1:
        raise RevkitError(f'the form "phase" needs one output, not {function.num_outputs}')
    if form == "in_place":
        check_shape(function, call)
    garbage = call.ignore_garbage and form != "phase"
    return Layout(form, function.num_inputs, function.num_outputs, garbage)
