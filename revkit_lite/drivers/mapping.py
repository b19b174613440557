"""`to_nct` and `to_ncv`."""

from itertools import groupby
from typing import Literal, get_args

from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.goal import CostGoal
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.cubes import mask_of
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS
from revkit_lite.ir.ops import Turn, gates_of, ops_of
from revkit_lite.ir.steps import NOT
from revkit_lite.mapping import nct, ncv, ncv_rules
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.polarity import without_nots
from revkit_lite.passes.templates import cancel

NcvObjective = Literal["gates", "two_qubit"]

_SHORT = 100  # gates; up to here, each placement of the NOT gates is mapped


def _needs_a_line(turns: list[Turn], usable: int) -> bool:
    return any(care.bit_count() > 2 and not usable & ~(care | 1 << t) for t, care, _, _ in turns)


def to_nct(circuit: Circuit) -> Circuit:
    """Return the same function in Toffoli gates of at most two controls, of either polarity.

    Idle lines are borrowed and restored. If a wider gate touches every line, one line is added.

    >>> from revkit_lite import toffoli
    >>> len(to_nct(Circuit(5, [toffoli(0, 1, 2, 3)])))
    4
    """
    check_type("circuit", circuit, Circuit)
    for position, gate in enumerate(circuit.gates):
        if gate.kind in V_KINDS:
            raise RevkitError(f"gate {position}, {gate!r}, is no NCT gate; use to_ncv")
    added = _needs_a_line(ncv_rules.turns_of(circuit.gates), (1 << circuit.num_lines) - 1)
    width = circuit.num_lines + added
    ops = nct.lowered(ops_of(circuit.gates), width, circuit.num_lines if added else None)
    ops = cancel(ops, PassContext(CostGoal("gates", width, max_controls=2)))
    return confirm(circuit, with_ancillas(circuit, added).with_gates(gates_of(ops)))


def to_ncv(circuit: Circuit, *, objective: NcvObjective = "gates") -> Circuit:
    """Return the same unitary in NOT, CNOT, V and V-dagger gates with positive controls.

    Idle lines are borrowed and restored. If a gate of three or more controls touches every line,
    one line is added.

    >>> from revkit_lite import cnot, toffoli
    >>> len(to_ncv(Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)])))
    4
    """
    check_type("circuit", circuit, Circuit)
    check_choice("objective", objective, get_args(NcvObjective))
    turns, by_pair = ncv_rules.turns_of(circuit.gates), objective == "two_qubit"
    # A line that V gates act on may not be Boolean when it would be borrowed.
    usable = (1 << circuit.num_lines) - 1 & ~mask_of(t[0] for t in turns if t[3] != NOT)
    added = _needs_a_line(turns, usable)
    clean = added << circuit.num_lines
    starts = [_with_nots_last(turns)]
    if len(turns) <= _SHORT:
        starts += [turns, ncv_rules.inverse(_with_nots_last(ncv_rules.inverse(turns)))]
    distinct = [start for index, start in enumerate(starts) if start not in starts[:index]]
    results = [ncv.mapped(start, usable | clean, clean, by_pair) for start in distinct]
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
