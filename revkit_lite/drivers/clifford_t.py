"""`to_clifford_t`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple, get_args

from revkit_lite.analysis.program_check import confirmed_phase
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.optimize import Effort
from revkit_lite.drivers.progress import PassReport, Progress, listening
from revkit_lite.drivers.recipes import RECIPES
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import T_GATES, CliffordT, Statement, count
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.ops import ops_of_steps, steps_of_ops
from revkit_lite.ir.steps import NOT, Step, steps_of, support_of
from revkit_lite.mapping import nct
from revkit_lite.mapping.clifford_t.lowering import lowered
from revkit_lite.mapping.holding import simplified, with_held_products
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.cx_savings import arranged_for_cx
from revkit_lite.passes.templates import cancel
from revkit_lite.steering.goal import CostGoal

CliffordObjective = Literal["t_count", "cx"]
# By effort: up to so many gates, holding products on spare lines is compared with not holding them.
_SHORT = {0: 0, 1: 2000, 2: 20_000}


class Lowered(NamedTuple):
    """Steps with their wide gates opened, and the statements made of them."""

    opened: list[Step]
    statements: list[Statement]


def to_clifford_t(
    circuit: Circuit,
    *,
    objective: CliffordObjective = "t_count",
    ancillas: int = 0,
    measure: bool = False,
    assume_constants: bool = False,
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> CliffordT:
    """Return a checked program that is the circuit exactly, up to one global phase.

    Up to `ancillas` added qubits start and end as 0; one is added in any case if a gate of three or
    more controls touches every line. With `measure`, qubits are erased by measurement, which takes
    no T gate. `assume_constants` relies on the circuit's constant inputs. This lowers the gates as
    they are, so `optimize` comes first.

    >>> from revkit_lite import cost, toffoli
    >>> gate = Circuit(3, [toffoli(0, 1, 2)])
    >>> cost(to_clifford_t(gate), "t_count"), cost(to_clifford_t(gate), "cx")
    (7, 6)
    >>> to_clifford_t(gate, ancillas=1, measure=True)
    <CliffordT: qubits 4, T-count 4, T-depth 4, CX count 5, measurements 1>
    """
    check_type("circuit", circuit, Circuit)
    check_choice("objective", objective, get_args(CliffordObjective))
    check_choice("effort", effort, RECIPES)
    call = CallOptions.checked(objective, ancillas, assume_constants, time_limit=time_limit)
    steps, width = steps_of(circuit.gates), circuit.num_lines
    most = max((len(controls) for _, controls, _ in steps), default=0)
    useful = max(most - 2, 0) + sum(len(controls) - 1 for _, controls, _ in steps if controls)
    added = max(min(call.ancillas, useful, MAX_LINES - width), most == width - 1 > 2)
    constants = (circuit.constants if assume_constants else (None,) * width) + (0,) * added
    expired, results = CostGoal(objective, 0, call.deadline).expired, list[Lowered]()

    def rank(result: Lowered) -> tuple[int, ...]:
        statements = result.statements
        costs = count(statements, T_GATES), count(statements, ("cx", "cz"))
        return (*(costs if objective == "t_count" else costs[::-1]), len(statements))

    starts = [steps]
    if objective == "cx":
        starts += rearranged(steps, CostGoal("cx", width, call.deadline), effort)
    several = len(steps) <= _SHORT[effort]
    with listening(progress) as listener:
        for variant in (v for s in starts for v in variants(s, constants, bool(measure), several)):
            statements = lowered(variant, constants, bool(measure), objective == "cx")
            results.append(Lowered(variant, statements))
            if listener:
                costs = [rank(result)[0] for result in results]
                listener(PassReport("clifford_t", min(costs[:-1] or costs), min(costs)))
            if expired():
                break
    best = min(results, key=rank) if len(results) > 1 else results[0]
    confirmed_phase(steps, *best, constants)
    return _on_fewest_qubits(best.statements, circuit)


def rearranged(steps: Sequence[Step], goal: CostGoal, effort: Effort) -> list[list[Step]]:
    """Return another arrangement that promises fewer CX gates, if a short search finds one."""
    if not effort or any(turns != NOT for turns, _, _ in steps):
        return []
    ops = ops_of_steps(steps)
    return [steps_of_ops(new)] if (new := arranged_for_cx(ops, goal, effort)) != ops else []


def variants(
    steps: Sequence[Step], constants: Sequence[int | None], measure: bool, several: bool
) -> Iterator[list[Step]]:
    """Yield the steps with at most two controls each, and with products held where that pays."""
    steps = simplified(steps, constants) if constants.count(None) < len(constants) else steps
    used = set(support_of(steps))
    spare = [line for line, value in enumerate(constants) if value is not None and line not in used]
    most = max((len(controls) for _, controls, _ in steps), default=0)
    # A ladder needs just one clean line. Erasing by measurement needs one for each product.
    rungs = spare[: max(min(most - 2, len(spare) - measure), most > 2)]
    width = max(used.union(rungs), default=0) + 1 if spare else len(constants)
    known = {x: value for x, value in enumerate(constants[:width]) if value is not None}
    known = {line: value for line, value in known.items() if line in used or line in rungs}
    narrow = simplified(with_ladders(steps, width, known) if most > 2 else steps, constants)
    free = spare[len(rungs) :]
    if free and len(held := with_held_products(narrow, constants, free, measure)) > len(narrow):
        yield simplified(held, constants)
        if measure or not several:
            return
    yield narrow


def with_ladders(steps: Sequence[Step], width: int, known: dict[int, int]) -> list[Step]:
    """Open the wide gates, and cancel what neighbouring ladders share."""
    result: list[Step] = []
    context = PassContext(CostGoal("toffoli", width, max_controls=2))
    targets = {target for _, _, target in steps}
    unchanged = {line: value for line, value in known.items() if line not in targets}
    for plain, stretch in groupby(steps, key=lambda step: step[0] == NOT):
        if plain:
            ops = nct.lowered(ops_of_steps(stretch), width, known)
            result += steps_of_ops(cancel(ops, context))
        else:
            result += stretch
        known = unchanged
    return result


def _on_fewest_qubits(statements: list[Statement], circuit: Circuit) -> CliffordT:
    width = circuit.num_lines
    added = sorted({qubit for each in statements for qubit in each.qubits if qubit >= width})
    if added and added[-1] >= width + len(added):
        moved = dict(zip([*range(width), *added], range(width + len(added)), strict=True))
        statements = [
            Statement(
                name, tuple([moved[qubit] for qubit in qubits]), condition and moved[condition]
            )
            for name, qubits, condition in statements
        ]
    return CliffordT(width + len(added), tuple(statements), circuit.measurements)
