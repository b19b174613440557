"""`optimize`, and the entry points that run single passes."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Literal, get_args

import attrs

from revkit_lite.analysis.costs import Model, counts_toffolis, gates_cost
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.marks import warn_of_doubtful_garbage
from revkit_lite.drivers.call import CallOptions, on_fewest_lines
from revkit_lite.drivers.catalog import PassName
from revkit_lite.drivers.ncv_circuits import optimize_ncv
from revkit_lite.drivers.progress import Listener, PassReport, Progress, listening
from revkit_lite.drivers.recipes import RECIPES
from revkit_lite.drivers.run import PassRun
from revkit_lite.ir.arguments import as_tuple, check_choice, check_type
from revkit_lite.ir.circuit import Circuit, has_v_gates
from revkit_lite.ir.errors import RevkitError, VerificationError
from revkit_lite.ir.gate import Gate
from revkit_lite.passes.identities import without_identities
from revkit_lite.steering.goal import OutOfTimeError

_MAX_HELD_ANDS = 256

Effort = Literal[0, 1, 2]
Recipe = Callable[[PassRun], object]


def optimize(
    circuit: Circuit,
    *,
    objective: Model = "quantum",
    effort: Effort = 1,
    ancillas: int = 0,
    assume_constants: bool = False,
    ignore_garbage: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Return a circuit that does the same and costs no more.

    By default every line keeps its function on every input. `assume_constants` and
    `ignore_garbage` trust the circuit's marks instead, and `ancillas` allows up to that many added
    lines, which start and end as 0. Effort 0 applies pair rules, 1 also synthesizes parts afresh,
    and 2 searches for longer. After `time_limit` seconds the best circuit so far is checked and
    returned. `progress` is a callable that is given a `PassReport` after each pass, or True for
    a progress bar.

    >>> from revkit_lite import cost, toffoli
    >>> circuit = Circuit(4, [toffoli(0, 1, 3), toffoli(0, 2, 3)])
    >>> cost(circuit), cost(optimize(circuit))
    (10, 7)
    """
    check_choice("effort", effort, RECIPES)
    call = CallOptions.checked(
        objective, ancillas, assume_constants, ignore_garbage, seed, time_limit
    )
    check_type("circuit", circuit, Circuit)
    if ignore_garbage:
        warn_of_doubtful_garbage(circuit)
    with listening(progress) as listener:
        shorter = _without_identities(circuit, call, listener)
        result = improved(shorter, call, RECIPES[effort], listener)
    return confirm(circuit, result, call.assume_constants, call.ignore_garbage)


def remove_identities(circuit: Circuit) -> Circuit:
    """Remove every run of gates that computes the identity, and change nothing else.

    >>> from revkit_lite import cnot, not_
    >>> remove_identities(Circuit(2, [not_(0), *[cnot(0, 1), cnot(1, 0)] * 3])).gates
    (not_(0),)
    """
    check_type("circuit", circuit, Circuit)
    return circuit.with_gates(without_identities(circuit.gates, circuit.num_lines))


def apply_templates(circuit: Circuit, *, objective: Model = "quantum") -> Circuit:
    """Apply Rahman and Rice's templates across commuting gates, wherever the objective falls.

    >>> from revkit_lite import toffoli
    >>> apply_templates(Circuit(3, [toffoli(0, 1, 2), toffoli(0, ~1, 2)])).gates
    (cnot(0, 2),)
    """
    return run_passes(circuit, ["cancel", "templates"], objective=objective)


def run_passes(
    circuit: Circuit,
    passes: Iterable[PassName | Callable[[Circuit], Circuit]],
    *,
    objective: Model = "quantum",
    ancillas: int = 0,
    assume_constants: bool = False,
    ignore_garbage: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Run a list of passes in order: built-in ones by name, or callables from circuit to circuit.

    The options are those of `optimize`. A built-in pass never raises the cost. A callable's result
    is kept whatever it costs, once it has passed the same check as that of `optimize`.

    >>> from revkit_lite import toffoli
    >>> circuit = Circuit(4, [toffoli(0, 1, 2), toffoli(0, 1, 3)])
    >>> reports = []
    >>> _ = run_passes(circuit, ["cancel", "templates"], progress=reports.append)
    >>> [(report.name, report.gain) for report in reports]
    [('cancel', 0), ('templates', 3)]
    """
    call = CallOptions.checked(
        objective, ancillas, assume_constants, ignore_garbage, seed, time_limit
    )
    check_type("circuit", circuit, Circuit)
    if ignore_garbage:
        warn_of_doubtful_garbage(circuit)
    steps = (passes,) if isinstance(passes, str) else as_tuple("passes", passes)
    for step in steps:
        if not callable(step):
            check_choice("pass", step, get_args(PassName))
    result = circuit
    with listening(progress) as listener:
        for step in steps:
            left = attrs.evolve(
                call, ancillas=call.ancillas - (result.num_lines - circuit.num_lines)
            )
            if callable(step):
                result = _custom(step, result, call, listener)
            elif step == "identities":
                result = _without_identities(result, call, listener)
            else:
                result = improved(result, left, _single(step), listener)  # type: ignore[arg-type]
    return confirm(circuit, result, call.assume_constants, call.ignore_garbage)


def improved(
    circuit: Circuit,
    call: CallOptions,
    recipe: Recipe,
    listener: Listener | None = None,
    max_controls: int | None = None,
) -> Circuit:
    """Return the best circuit that a recipe finds, without the final check."""
    if has_v_gates(circuit.gates) or call.objective == "two_qubit":
        objective = "gates" if call.objective == "two_qubit" else call.objective
        if objective in ("gates", "quantum") and _is_ncv(circuit):
            objective = "quantum_peres"  # what its Toffoli gates will take when mapped again
        exact = CallOptions(objective, seed=call.seed, deadline=call.deadline)

        def optimize_stretch(stretch: Circuit, limit: int | None) -> Sequence[Gate]:
            return improved(stretch, exact, recipe, None, limit).gates

        lifts = recipe in (RECIPES[1], RECIPES[2])
        return circuit.with_gates(optimize_ncv(circuit, call, optimize_stretch, listener, lifts))
    if not circuit.gates:
        return circuit
    longest = max(len(gate.controls) for gate in circuit.gates) + 1 if call.ancillas else 0
    if call.ancillas and counts_toffolis(call.objective):  # a line for each AND can pay
        longest += min(sum(len(gate.controls) > 1 for gate in circuit.gates), _MAX_HELD_ANDS)
    added = call.usable_ancillas(circuit.num_lines, longest)
    run = PassRun(circuit.gates, call.context(circuit, added, max_controls), listener)
    with suppress(OutOfTimeError):
        recipe(run)
    result = on_fewest_lines(circuit, run.result(), added, call.objective)
    return result if not added or _cost(result, call) <= _cost(circuit, call) else circuit


def _is_ncv(circuit: Circuit) -> bool:
    return all(len(gate.lines) <= 2 for gate in circuit.gates)


def _cost(circuit: Circuit, call: CallOptions) -> float:
    return gates_cost(circuit.gates, circuit.num_lines, call.objective)


def _single(name: PassName) -> Recipe:
    return lambda run: run.through(run.best, name)


def _without_identities(circuit: Circuit, call: CallOptions, listener: Listener | None) -> Circuit:
    gates = without_identities(circuit.gates, circuit.num_lines, call.context(circuit).goal.expired)
    result = circuit if len(gates) == len(circuit) else circuit.with_gates(gates)
    if result is not circuit and _cost(result, call) > _cost(circuit, call):
        result = circuit  # a removed gate was half of a Peres pair
    if listener:
        listener(PassReport("identities", _cost(circuit, call), _cost(result, call)))
    return result


def _custom(
    step: Callable[[Circuit], Circuit],
    circuit: Circuit,
    call: CallOptions,
    listener: Listener | None,
) -> Circuit:
    name = getattr(step, "__name__", repr(step))
    result = step(circuit)
    check_type(f"the result of pass {name}", result, Circuit)
    try:
        confirm(circuit, result, call.assume_constants, call.ignore_garbage)
    except VerificationError:
        raise RevkitError(f"pass {name} changed the function of the circuit") from None
    if listener:
        listener(PassReport(name, _cost(circuit, call), _cost(result, call)))
    return result
