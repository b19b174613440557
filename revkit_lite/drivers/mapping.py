"""`to_nct` and `to_ncv`."""

from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import Literal, get_args

import attrs

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.drivers import recipes
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions, Effort, on_fewest_lines
from revkit_lite.drivers.progress import Progress, listening
from revkit_lite.drivers.run import PassRun
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS
from revkit_lite.ir.ops import Turn, gates_of, lines_mask, num_controls, ops_of
from revkit_lite.ir.steps import NOT, gates_of_steps, steps_of
from revkit_lite.mapping import nct, ncv, ncv_rules
from revkit_lite.passes.polarity import without_nots
from revkit_lite.steering.meter import OutOfTimeError

NcvObjective = Literal["gates", "two_qubit"]

_MAX_MASKED_LINES = 2048  # on more, the masks of ops take more memory than cancelling is worth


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
    call = CallOptions.checked("toffoli", effort, ancillas, assume_constants, time_limit=time_limit)
    for position, gate in enumerate(circuit.gates):
        if gate.kind in V_KINDS:
            raise RevkitError(f"gate {position}, {gate!r}, is no NCT gate; use to_ncv")
    steps, width = steps_of(circuit.gates), circuit.num_lines
    most = max((len(controls) for _, controls, _ in steps), default=0)
    with listening(progress, call.meter) as listener:
        if most <= 2 and width > _MAX_MASKED_LINES:
            plain = len(steps) == len(circuit)
            return circuit if plain else confirm(circuit, circuit.with_gates(gates_of_steps(steps)))
        added = nct.lines_to_add(most, width, min(call.ancillas, most - 2))
        context = call.context(circuit, added, max_controls=2)
        ops = nct.lowered(ops_of(circuit.gates), context.width, context.known)
        run = PassRun(gates_of(ops), attrs.evolve(context, kinds=frozenset()), listener)
        with suppress(OutOfTimeError):
            recipes.after_opening(run, call.budget)
    result = on_fewest_lines(circuit, run.result(), added, call.objective)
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
    call = CallOptions.checked(objective, effort, time_limit=time_limit)
    turns, by_pair, meter = ncv_rules.turns_of(circuit.gates), call.objective.by_pair, call.meter
    # A line that V gates act on may not be Boolean when it would be borrowed.
    usable = (1 << circuit.num_lines) - 1 & ~mask_of(t[0] for t in turns if t[3] != NOT)
    added = any(num_controls(turn) > 2 and not usable & ~lines_mask(turn) for turn in turns)
    clean = added << circuit.num_lines
    starts, thorough = [_with_nots_last(turns)], len(turns) <= call.budget.ncv_gates
    if thorough:
        starts += [turns, ncv_rules.inverse(_with_nots_last(ncv_rules.inverse(turns)))]
    with listening(progress, call.meter) as listener:
        best = Best(partial(ncv.rank, by_pair=by_pair), listener)
        for index, start in enumerate(starts):
            if start not in starts[:index] and not (best and meter.expired()):
                mapped = ncv.mapped(start, usable | clean, clean, by_pair, thorough, meter)
                best.offer("ncv", mapped)
    gates = ncv_rules.gates_of_turns(best.found)
    return confirm(circuit, with_ancillas(circuit, added).with_gates(gates))


def _with_nots_last(turns: list[Turn]) -> list[Turn]:
    """Absorb NOT gates into polarities, which are free in NCV, between one V gate and the next."""
    result: list[Turn] = []
    for plain, stretch in groupby(turns, key=lambda turn: turn[3] == NOT):
        result += (
            [(*op, NOT) for op in without_nots([t[:3] for t in stretch])] if plain else stretch
        )
    return result
