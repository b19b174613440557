"""Optimize a circuit that holds V gates, or that is priced by the `two_qubit` model."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from revkit_lite.analysis.costs import gates_cost
from revkit_lite.analysis.simulation.sampling import directed_sample, fired, turn
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.progress import Listener, PassReport
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.gate import V_KINDS, Gate, not_
from revkit_lite.ir.ops import num_controls
from revkit_lite.ir.steps import KIND_OF_TURNS, NOT, steps_of
from revkit_lite.lifting.lift import as_permutation
from revkit_lite.lifting.operations import NotLogicError
from revkit_lite.mapping import ncv, ncv_rules

# Rewrites a stretch without V gates, under a limit on controls if there is one.
StretchOptimizer = Callable[[Circuit, int | None], Sequence[Gate]]

_SAMPLE_ROWS = 256
_MIN_STRETCH = 2
_THOROUGH_GATES = 100


def optimize_ncv(
    circuit: Circuit,
    call: CallOptions,
    optimize_stretch: StretchOptimizer,
    listener: Listener | None,
    lifts: bool,
) -> Sequence[Gate]:
    """Optimize the stretches between V gates, and apply the NCV rules. Every step is exact.

    With `lifts`, the Boolean part is also read as Toffoli gates, optimized and mapped again.
    """
    width, best = circuit.num_lines, circuit.gates
    kinds = {gate.kind for gate in best}
    allowed = [turns for turns, kind in KIND_OF_TURNS.items() if turns == NOT or kind in kinds]
    elementary = all(len(gate.lines) <= 2 and not gate.negative_controls for gate in best)
    expired = call.context(circuit).goal.expired

    def by_rules(gates: Sequence[Gate]) -> list[Gate]:
        turns = ncv_rules.reduced(
            ncv_rules.turns_of(gates), call.objective == "two_qubit", allowed, expired
        )
        return ncv_rules.gates_of_turns(turns)

    def by_stretches(gates: Sequence[Gate]) -> list[Gate]:
        result: list[Gate] = []
        for boolean, stretch in _stretches(gates, width):
            if boolean and len(stretch) >= _MIN_STRETCH and not expired():
                few = elementary or call.objective == "two_qubit"
                stretch = list(optimize_stretch(Circuit(width, stretch), 1 if few else None))
            result += _positive(stretch) if elementary else stretch
        return result

    def by_lifting(gates: Sequence[Gate]) -> list[Gate]:
        logic, rest = _lifted(gates, width) if not expired() else ([], gates)
        if len(rest) == len(gates):
            return list(gates)
        # A gate on every line could not be mapped without a further line.
        logic = list(optimize_stretch(Circuit(width, logic), max(width - 2, 2)))
        if elementary or call.objective == "two_qubit":
            turns, by_pair = ncv_rules.turns_of(logic), call.objective == "two_qubit"
            if any(2 < num_controls(turn) == width - 1 for turn in turns):
                return list(gates)
            thorough = len(turns) <= _THOROUGH_GATES
            turns = ncv.mapped(turns, (1 << width) - 1, 0, by_pair, thorough, expired)
            logic = ncv_rules.gates_of_turns(turns)
        return (
            by_rules([*logic, *rest])
            if {g.kind for g in logic} <= {*kinds, "toffoli"}
            else list(gates)
        )

    cost = gates_cost(best, width, call.objective)
    steps = [("ncv", by_rules), ("stretches", by_stretches), ("ncv", by_rules)]
    for name, step in steps + [("lifting", by_lifting)] * bool(lifts and kinds & V_KINDS):
        gates, before = step(best), cost
        if (new_cost := gates_cost(gates, width, call.objective)) <= cost:
            best, cost = tuple(gates), new_cost
        if listener:
            listener(PassReport(name, before, cost))
    return best


def _lifted(gates: Sequence[Gate], width: int) -> tuple[list[Gate], Sequence[Gate]]:
    """Return Toffoli gates for the longest start that leaves all lines Boolean, and the rest."""
    parts = list(_stretches(gates, width))
    closed = (
        sum(len(stretch) for _, stretch in parts[: len(parts) - (not parts[-1][0])]) if parts else 0
    )
    for end in dict.fromkeys([len(gates), closed]):
        with suppress(NotLogicError, LimitError):
            if not (lifted := as_permutation(gates[:end])).phase:
                return lifted.gates, gates[end:]
    return [], gates


def _positive(gates: Sequence[Gate]) -> Iterator[Gate]:
    """Write each negative CNOT as a positive one and a NOT."""
    for gate in gates:
        if gate.negative_controls:
            yield from (
                Gate(gate.kind, gate.negative_controls, gate.targets),
                not_(gate.targets[0]),
            )
        else:
            yield gate


def _stretches(gates: Sequence[Gate], width: int) -> Iterator[tuple[bool, list[Gate]]]:
    """Split into stretches, marking those in which no V gate seems to be open on any line.

    A stretch keeps its unitary wherever it stands. The mark only keeps controls Boolean.
    """
    sample = directed_sample([], (None,) * width, _SAMPLE_ROWS, 0)
    high, low = sample.planes, [0] * width
    opened: set[int] = set()

    def is_boolean(gate: Gate) -> bool:
        for turns, controls, target in steps_of([gate]):
            turn(turns, fired(controls, high, sample.full), target, high, low)
            (opened.add if low[target] else opened.discard)(target)
        return not opened and gate.kind not in V_KINDS

    return ((boolean, list(stretch)) for boolean, stretch in groupby(gates, is_boolean))
