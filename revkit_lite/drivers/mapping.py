"""`to_nct` and `to_ncv`."""

from contextlib import suppress
from itertools import groupby
from typing import Literal, get_args

import attrs

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.drivers.call import CallOptions, on_fewest_lines
from revkit_lite.drivers.optimize import Effort, Recipe
from revkit_lite.drivers.progress import PassReport, Progress, listening
from revkit_lite.drivers.recipes import RECIPES
from revkit_lite.drivers.run import PassRun
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.ops import Turn, gates_of, ops_of
from revkit_lite.ir.steps import NOT, gates_of_steps, steps_of
from revkit_lite.mapping import nct, ncv, ncv_rules
from revkit_lite.passes.polarity import without_nots
from revkit_lite.steering.goal import OutOfTimeError

NcvObjective = Literal["gates", "two_qubit"]

# By effort: up to so many gates, the search is thorough and tries each placement of the NOT gates.
_SHORT = {0: 0, 1: 100, 2: 1000}
_MAX_MASKED_LINES = 2048  # on more, the masks of ops take more memory than cancelling is worth
_AFTER_LOWERING: dict[int, Recipe] = {
    0: lambda run: run.through(run.best, "polarity"),
    1: lambda run: run.through(run.best, "cancel"),
    2: RECIPES[1],
}


def _needs_a_line(turns: list[Turn], usable: int) -> bool:
    return any(care.bit_count() > 2 and not usable & ~(care | 1 << t) for t, care, _, _ in turns)


def to_nct(
    circuit: Circuit,
    *,
    ancillas: int = 0,
    assume_constants: bool = False,
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Return the same function in Toffoli gates of at most two controls, of either polarity.

    A gate of c controls takes 2c - 3 of them on a clean line, which `ancillas` or the circuit's
    constants can give, and 4c - 8 on a borrowed one. If a wide gate touches every line, one line
    is added in any case. Effort 1 also cancels gates, and effort 2 lowers the Toffoli count.

    >>> from revkit_lite import toffoli
    >>> wide = Circuit(7, [toffoli(0, 1, 2, 3, 4, 5)])
    >>> len(to_nct(wide)), len(to_nct(wide, ancillas=1))
    (12, 7)
    """
    check_type("circuit", circuit, Circuit)
    check_choice("effort", effort, RECIPES)
    call = CallOptions.checked("toffoli", ancillas, assume_constants, time_limit=time_limit)
    for position, gate in enumerate(circuit.gates):
        if gate.kind in V_KINDS:
            raise RevkitError(f"gate {position}, {gate!r}, is no NCT gate; use to_ncv")
    steps, width = steps_of(circuit.gates), circuit.num_lines
    most = max((len(controls) for _, controls, _ in steps), default=0)
    with listening(progress) as listener:
        if most <= 2 and width > _MAX_MASKED_LINES:
            plain = len(steps) == len(circuit)
            return circuit if plain else confirm(circuit, circuit.with_gates(gates_of_steps(steps)))
        added = max(min(call.ancillas, most - 2, MAX_LINES - width), most == width - 1 > 2)
        context = call.context(circuit, added, max_controls=2)
        ops = nct.lowered(ops_of(circuit.gates), context.width, context.known)
        run = PassRun(gates_of(ops), attrs.evolve(context, kinds=frozenset()), listener)
        with suppress(OutOfTimeError):
            _AFTER_LOWERING[effort](run)
    result = on_fewest_lines(circuit, run.result(), added, "toffoli")
    return confirm(circuit, result, call.assume_constants)


def to_ncv(
    circuit: Circuit,
    *,
    objective: NcvObjective = "gates",
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Return the same unitary in NOT, CNOT, V and V-dagger gates with positive controls.

    Idle lines are borrowed and restored. If a gate of three or more controls touches every line,
    one line is added. `effort` widens the search, which ends at `time_limit`.

    >>> from revkit_lite import cnot, toffoli
    >>> len(to_ncv(Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)])))
    4
    """
    check_type("circuit", circuit, Circuit)
    check_choice("objective", objective, get_args(NcvObjective))
    check_choice("effort", effort, RECIPES)
    expired = CallOptions.checked(objective, time_limit=time_limit).context(circuit).goal.expired
    turns, by_pair = ncv_rules.turns_of(circuit.gates), objective == "two_qubit"
    # A line that V gates act on may not be Boolean when it would be borrowed.
    usable = (1 << circuit.num_lines) - 1 & ~mask_of(t[0] for t in turns if t[3] != NOT)
    added = _needs_a_line(turns, usable)
    clean = added << circuit.num_lines
    starts, thorough = [_with_nots_last(turns)], len(turns) <= _SHORT[effort]
    if thorough:
        starts += [turns, ncv_rules.inverse(_with_nots_last(ncv_rules.inverse(turns)))]
    results: list[list[Turn]] = []
    with listening(progress) as listener:
        for index, start in enumerate(starts):
            if start not in starts[:index] and not (results and expired()):
                results.append(ncv.mapped(start, usable | clean, clean, by_pair, thorough, expired))
                if listener:
                    costs = [ncv.rank(result, by_pair)[not by_pair] for result in results]
                    listener(PassReport("ncv", min(costs[:-1] or costs), min(costs)))
    best = min(results, key=lambda result: ncv.rank(result, by_pair))
    return confirm(
        circuit, with_ancillas(circuit, added).with_gates(ncv_rules.gates_of_turns(best))
    )


def _with_nots_last(turns: list[Turn]) -> list[Turn]:
    """Absorb NOT gates into polarities, which are free in NCV, between one V gate and the next."""
    result: list[Turn] = []
    for plain, stretch in groupby(turns, key=lambda turn: turn[3] == NOT):
        result += (
            [(*op, NOT) for op in without_nots([t[:3] for t in stretch])] if plain else stretch
        )
    return result
