"""`synthesize_clifford_t`: from a function to a program in one call."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, get_args

import attrs

from revkit_lite.analysis.objectives import toffoli
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.drivers.clifford_t import CliffordObjective, program_of, program_rank
from revkit_lite.drivers.in_place import check_shape, circuit_in_place
from revkit_lite.drivers.progress import Progress, listening
from revkit_lite.drivers.synthesize import circuit_beside
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.clifford_t import CliffordT, Statement
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.layout import Form, Layout

if TYPE_CHECKING:
    from revkit_lite.synthesis.functions.plans import Plans

_MAX_POLISHED_STATEMENTS = 5_000  # a longer plan in place gains nothing by way of a circuit


class _OneShortError(LimitError):
    """A circuit fits, but its program needs a further qubit."""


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
    from revkit_lite.analysis.layout_check import confirm_program
    from revkit_lite.drivers.planning import ProgramPlanning, too_few

    check_type("function", function, BooleanFunction)
    check_choice("form", form, get_args(Form))
    check_choice("objective", objective, get_args(CliffordObjective))
    call = CallOptions.checked(objective, effort, ancillas, True, allow_garbage, seed, time_limit)
    layout = _layout(function, form, call)
    with listening(progress) as listener:
        best = Best[CliffordT](lambda program: program_rank(program, call), listener)
        planning = ProgramPlanning(function, layout, call, listener, bool(measure))
        if (planned := planning.program()) is not None:
            best.offer("plan", planned)
        if planned is None:
            tries_circuits = not planning.is_hopeless()
        elif form == "in_place" and not layout.garbage:
            tries_circuits = len(planned) <= _MAX_POLISHED_STATEMENTS
        else:
            tries_circuits = not planning.is_final()
        plans = None if form == "phase" else planning.plans
        by_a_circuit = partial(_by_way_of_a_circuit, function, layout, bool(measure), plans)
        if tries_circuits and not (best and call.meter.expired()):
            try:
                best.offer("circuit", by_a_circuit(call))
            except _OneShortError:
                if not best and _fits_with_one_more(by_a_circuit, call):
                    raise too_few(call.ancillas, call.ancillas + 1) from None
            except RevkitError:
                pass  # the plans' own refusal says more
        if not best:
            raise planning.refusal()
        if best.found is planned:
            planning.report(best.cost)
            confirm_program(function, layout, best.found)
    return best.found


def _layout(function: BooleanFunction, form: Form, call: CallOptions) -> Layout:
    if form == "phase" and function.num_outputs != 1:
        raise RevkitError(f'the form "phase" needs one output, not {function.num_outputs}')
    if form == "in_place":
        check_shape(function, call)
    garbage = call.ignore_garbage and form != "phase"
    return Layout(form, function.num_inputs, function.num_outputs, garbage)


def _fits_with_one_more(make: Callable[[CallOptions], CliffordT], call: CallOptions) -> bool:
    try:
        make(attrs.evolve(call, ancillas=call.ancillas + 1))
    except RevkitError:
        return False
    return True


def _by_way_of_a_circuit(
    function: BooleanFunction, layout: Layout, measure: bool, plans: Plans | None, call: CallOptions
) -> CliffordT:
    """Both stages check their results. A sign is kicked back from an ancilla in the state |->."""
    width = layout.own_lines + call.ancillas
    kicks_back = layout.form == "phase"
    if kicks_back > call.ancillas:
        raise _OneShortError("no qubit is left to kick a sign back")
    objective = call.objective if call.objective.saves_cx else toffoli.OBJECTIVE
    first = attrs.evolve(
        call,
        objective=objective,
        ancillas=call.ancillas - kicks_back,
        ignore_garbage=layout.garbage,
    )
    if layout.form == "in_place":
        circuit = circuit_in_place(function, first, plans=plans)
    else:
        circuit = circuit_beside(function, first, oracle=layout.form != "output", plans=plans)
    program = program_of(circuit, attrs.evolve(call, ancillas=width - circuit.num_lines), measure)
    if program.num_qubits > width:
        raise _OneShortError("a wide gate has no qubit to borrow")
    minus = [Statement(name, (layout.inputs,)) for name in ("x", "h") if kicks_back]
    return CliffordT(program.num_qubits, (*minus, *program.statements, *reversed(minus)))
