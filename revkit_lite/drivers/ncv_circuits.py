"""Optimize a circuit that holds V gates, or that is priced by the `two_qubit` model."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from revkit_lite.analysis.costs import gates_cost
from revkit_lite.analysis.sampling import directed_sample, fired, turn
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.progress import Listener, PassReport
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.gate import V_KINDS, Gate, not_
from revkit_lite.ir.steps import KIND_OF_TURNS, NOT, steps_of
from revkit_lite.mapping import ncv_rules

# Rewrites a stretch without V gates, under a limit on controls if there is one.
StretchOptimizer = Callable[[Circuit, int | None], Sequence[Gate]]

_SAMPLE_ROWS = 256
_MIN_STRETCH = 2


def optimize_ncv(
    circuit: Circuit,
    call: CallOptions,
    optimize_stretch: StretchOptimizer,
    listener: Listener | None,
) -> Sequence[Gate]:
    """Optimize the stretches between V gates, and apply the NCV rules. Every step is exact."""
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

    cost = gates_cost(best, width, call.objective)
    for name, step in (("ncv", by_rules), ("stretches", by_stretches), ("ncv", by_rules)):
        gates, before = step(best), cost
        if (new_cost := gates_cost(gates, width, call.objective)) <= cost:
            best, cost = tuple(gates), new_cost
        if listener:
            listener(PassReport(name, before, cost))
    return best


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
