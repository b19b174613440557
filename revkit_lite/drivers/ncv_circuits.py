"""Optimize a circuit that holds V gates, or whose objective prices only NCV gates."""

from collections.abc import Iterator, Sequence
from itertools import count

from revkit_lite.analysis.objectives import quantum_peres
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.progress import Listener
from revkit_lite.drivers.run import Recipe, improved
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.gate import V_KINDS, Gate, not_
from revkit_lite.ir.ops import num_controls
from revkit_lite.ir.steps import KIND_OF_TURNS, NOT
from revkit_lite.lifting.v_stretches import lifted_start, stretches
from revkit_lite.mapping import ncv, ncv_rules


def optimize_ncv(
    circuit: Circuit, call: CallOptions, recipe: Recipe, listener: Listener | None, lifts: bool
) -> Circuit:
    """Optimize the stretches between V gates, and apply the NCV rules. Every step is exact.

    With `lifts`, the Boolean part is also read as Toffoli gates, optimized and mapped again.
    """
    width, objective, meter = circuit.num_lines, call.objective, call.meter
    kinds = {gate.kind for gate in circuit.gates}
    allowed = [turns for turns, kind in KIND_OF_TURNS.items() if turns == NOT or kind in kinds]
    narrow = all(len(gate.lines) <= 2 for gate in circuit.gates)
    elementary = narrow and not any(gate.negative_controls for gate in circuit.gates)
    stays_ncv = elementary or objective.by_pair
    # Toffoli gates that will be mapped again are priced by the NCV gates that they take.
    inner = quantum_peres.OBJECTIVE if narrow and objective.counts_ncv_gates else objective
    exact = CallOptions(inner, call.budget, meter, seed=call.seed)

    def optimized(gates: Sequence[Gate], max_controls: int | None) -> Sequence[Gate]:
        return improved(Circuit(width, gates), exact, recipe, None, max_controls).gates

    def by_rules(gates: Sequence[Gate]) -> list[Gate]:
        turns = ncv_rules.reduced(ncv_rules.turns_of(gates), objective.by_pair, allowed, meter)
        return ncv_rules.gates_of_turns(turns)

    def by_stretches(gates: Sequence[Gate]) -> Iterator[Gate]:
        for is_boolean, stretch in stretches(gates, width):
            if is_boolean and len(stretch) > 1 and not meter.expired():
                stretch = list(optimized(stretch, 1 if stays_ncv else None))
            yield from _positive(stretch) if elementary else stretch

    def by_lifting(gates: Sequence[Gate]) -> Sequence[Gate]:
        start, rest = lifted_start(gates, width) if not meter.expired() else ([], gates)
        if len(rest) == len(gates):
            return gates
        logic = optimized(start, max(width - 2, 2))  # a gate on every line would need one more
        if stays_ncv:
            turns, every = ncv_rules.turns_of(logic), (1 << width) - 1
            if any(2 < num_controls(turn) == width - 1 for turn in turns):
                return gates
            wide_beam = len(turns) <= call.budget.ncv_gates
            turns = ncv.mapped(turns, every, 0, objective.by_pair, wide_beam, meter)
            logic = ncv_rules.gates_of_turns(turns)
        has_new_kinds = {gate.kind for gate in logic} - kinds - {"toffoli"}
        return gates if has_new_kinds else by_rules([*logic, *rest])

    latest = count(0, -1)  # a tie goes to the later circuit, on which the next step may gain
    best = Best(lambda each: (call.cost(each), next(latest)), listener, circuit)
    best.offer("ncv", circuit.with_gates(by_rules(best.found.gates)))
    best.offer("stretches", circuit.with_gates(by_stretches(best.found.gates)))
    best.offer("ncv", circuit.with_gates(by_rules(best.found.gates)))
    if lifts and kinds & V_KINDS:
        best.offer("lifting", circuit.with_gates(by_lifting(best.found.gates)))
    return best.found


def _positive(gates: Sequence[Gate]) -> Iterator[Gate]:
    """Write each negative CNOT as a positive one and a NOT."""
    for gate in gates:
        if gate.negative_controls:
            yield Gate(gate.kind, gate.negative_controls, gate.targets)
            yield not_(gate.targets[0])
        else:
            yield gate
