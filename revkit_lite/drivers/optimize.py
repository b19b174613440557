"""`optimize`, and the entry points that run single passes."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import get_args

import attrs

from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.marks import warn_of_doubtful_garbage
from revkit_lite.analysis.objectives import Model
from revkit_lite.drivers import recipes
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.drivers.catalog import PassName
from revkit_lite.drivers.clifford_t import lowering_of
from revkit_lite.drivers.ncv_circuits import optimize_ncv
from revkit_lite.drivers.progress import Listener, PassReport, Progress, listening
from revkit_lite.drivers.run import Recipe, improved
from revkit_lite.ir.arguments import as_tuple, check_choice, check_type
from revkit_lite.ir.circuit import Circuit, has_v_gates
from revkit_lite.ir.errors import RevkitError, VerificationError
from revkit_lite.passes.identities import without_identities
from revkit_lite.steering.budgets import Budget
from revkit_lite.steering.meter import Meter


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
    a progress bar. For "t_count" and "t_depth", the last choice is by the lowered programs.

    >>> from revkit_lite import cost, toffoli
    >>> circuit = Circuit(4, [toffoli(0, 1, 3), toffoli(0, 2, 3)])
    >>> cost(circuit), cost(optimize(circuit))
    (10, 7)
    """
    call = CallOptions.checked(
        objective, effort, ancillas, assume_constants, ignore_garbage, seed, time_limit
    )
    check_type("circuit", circuit, Circuit)
    if ignore_garbage:
        warn_of_doubtful_garbage(circuit)
    with listening(progress, call.meter, partial(call.cost, circuit)) as listener:
        if call.objective.by_lowering:
            return _by_programs(circuit, call, listener)
        return optimized(circuit, call, listener)


def _by_programs(circuit: Circuit, call: CallOptions, listener: Listener | None) -> Circuit:
    """Choose among the input and the results of each effort by what `to_clifford_t` makes of them.

    The choice is lowered no dearer than the input, both at this effort and at the default one.
    """
    own, *lower = call.up_to_its_effort()
    first = optimized(circuit, own, listener)
    others = [optimized(circuit, each) for each in lower if not call.meter.expired()]
    found = list(dict.fromkeys([first, *others, circuit]))
    if len(found) == 1 or call.meter.expired():
        return first

    @cache
    def rank(index: int, budget: Budget) -> tuple[float, ...]:
        result, width = found[index], circuit.num_lines
        known = result.constants[:width] if call.assume_constants else (None,) * width
        result = attrs.evolve(result, constants=known + result.constants[width:])
        left = call.ancillas - (result.num_lines - width)
        options = attrs.evolve(call, budget=budget, ancillas=left, assume_constants=True)
        return lowering_of(result, options, False).best().rank[:1]

    budgets = [call.budget, Budget()] if call.budget.searches else [Budget(), call.budget]
    safe = (
        index
        for index in range(len(found))
        if all(rank(index, budget) <= rank(found.index(circuit), budget) for budget in budgets)
    )
    best = found[min(safe, key=lambda index: (rank(index, budgets[0]), call.cost(found[index])))]
    if listener and best is not first:
        listener(PassReport("lowering", call.cost(first), call.cost(best)))
    return best


def optimized(circuit: Circuit, call: CallOptions, listener: Listener | None = None) -> Circuit:
    """Remove identities, run the passes, and check the result."""
    shorter = _without_identities(circuit, call, listener)
    result = _with_recipe(shorter, call, recipes.optimize, listener, lifts=call.budget.searches)
    return confirm(circuit, result, call.assume_constants, call.ignore_garbage)


def remove_identities(circuit: Circuit) -> Circuit:
    """Remove every run of gates that computes the identity, and change nothing else.

    >>> from revkit_lite import cnot, not_
    >>> remove_identities(Circuit(2, [not_(0), *[cnot(0, 1), cnot(1, 0)] * 3])).gates
    (not_(0),)
    """
    check_type("circuit", circuit, Circuit)
    return circuit.with_gates(without_identities(circuit.gates, circuit.num_lines, Meter()))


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
        objective, 1, ancillas, assume_constants, ignore_garbage, seed, time_limit
    )
    check_type("circuit", circuit, Circuit)
    if ignore_garbage:
        warn_of_doubtful_garbage(circuit)
    steps = (passes,) if isinstance(passes, str) else as_tuple("passes", passes)
    for step in steps:
        if not callable(step):
            check_choice("pass", step, get_args(PassName))
    result = circuit
    with listening(progress, Meter()) as listener:  # one report for each pass, and no other
        for step in steps:
            left = attrs.evolve(
                call, ancillas=call.ancillas - (result.num_lines - circuit.num_lines)
            )
            if callable(step):
                result = _custom(step, result, call, listener)
            elif step == "identities":
                result = _without_identities(result, call, listener)
            else:
                result = _with_recipe(result, left, recipes.single(step), listener)  # type: ignore[arg-type]
    return confirm(circuit, result, call.assume_constants, call.ignore_garbage)


def _with_recipe(
    circuit: Circuit,
    call: CallOptions,
    recipe: Recipe,
    listener: Listener | None,
    lifts: bool = False,
) -> Circuit:
    if has_v_gates(circuit.gates) or call.objective.by_pair:
        return optimize_ncv(circuit, call, recipe, listener, lifts)
    return improved(circuit, call, recipe, listener)


def _without_identities(circuit: Circuit, call: CallOptions, listener: Listener | None) -> Circuit:
    gates = without_identities(circuit.gates, circuit.num_lines, call.meter)
    result = circuit if len(gates) == len(circuit) else circuit.with_gates(gates)
    if result is not circuit and call.cost(result) > call.cost(circuit):
        result = circuit  # a removed gate was half of a Peres pair
    if listener:
        listener(PassReport("identities", call.cost(circuit), call.cost(result)))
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
        listener(PassReport(name, call.cost(circuit), call.cost(result)))
    return result
