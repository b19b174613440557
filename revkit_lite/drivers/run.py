"""One run of passes over a circuit, which remembers the best result so far."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from revkit_lite.drivers.call import CallOptions, on_fewest_lines
from revkit_lite.drivers.catalog import PASSES, PassName
from revkit_lite.drivers.progress import Listener, PassReport
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.ops import Op, ops_of
from revkit_lite.passes import compound
from revkit_lite.passes.context import PassContext
from revkit_lite.steering.budgets import Budget
from revkit_lite.steering.meter import OutOfTimeError

# Where prices only approximate the objective, short circuits are priced exactly after each pass.
_ALWAYS_CONVERTED = 200
_MAX_HELD_ANDS = 256  # every added line makes the passes slower


class PassRun:
    """Applies passes to ops, and keeps the cheapest circuit that it is shown."""

    def __init__(
        self, gates: Sequence[Gate], context: PassContext, listener: Listener | None = None
    ) -> None:
        self.context = context
        self.best = ops_of(gates)
        self._listener = listener
        self._correction = compound.correction(context)
        self._recent: deque[tuple[list[Op], float]] = deque(maxlen=4)
        self._best_price = self.price(self.best)
        self._gates, self._cost = gates, self._cost_of(gates)
        self._converted, self._reported = self._correction is None, self._cost

    def price(self, ops: list[Op]) -> float:
        """Return what the passes steer by."""
        for known, price in self._recent:
            if known is ops:
                return price
        price = self.context.goal.total(ops) + (self._correction(ops) if self._correction else 0)
        self._recent.appendleft((ops, price))
        return price

    def _cost_of(self, gates: Sequence[Gate]) -> float:
        return self.context.goal.objective.circuit(gates, self.context.width)

    def _converted_best(self) -> tuple[Sequence[Gate], float]:
        """The objective itself, not the price, has the last word."""
        if not self._converted:
            gates = compound.to_gates(self.best, self.context)
            if (cost := self._cost_of(gates)) <= self._cost:
                return gates, cost
        return self._gates, self._cost

    def result(self) -> Sequence[Gate]:
        """Return the best gates, and keep them against later circuits of a lower price only."""
        self._gates, self._cost = self._converted_best()
        self._converted = True
        return self._gates

    def offer(self, name: str, ops: list[Op], price: float | None = None) -> None:
        """Consider the outcome of a pass. A listener is told the cost, and changes nothing."""
        price = self.price(ops) if price is None else price
        if changed := price <= self._best_price and ops is not self.best:
            self.best, self._best_price, self._converted = ops, price, False
        if self._correction and len(ops) <= _ALWAYS_CONVERTED:
            self.result()
        if self._listener:
            before = self._reported
            self._reported = self._converted_best()[1] if changed else before
            self._listener(PassReport(name, before, self._reported))

    def through(self, ops: list[Op], *names: PassName) -> list[Op]:
        """Apply passes in order, keeping each one's outcome only if it is no dearer."""
        price = self.price(ops)
        for name in names:
            self.context.goal.meter.begin(name)
            self.context.goal.meter.poll()
            outcome = PASSES[name](ops, self.context)
            if outcome != ops and (new_price := self.price(outcome)) <= price:
                ops, price = outcome, new_price
            self.offer(name, ops, price)
        return ops


Recipe = Callable[[PassRun, Budget], object]


def improved(
    circuit: Circuit,
    call: CallOptions,
    recipe: Recipe,
    listener: Listener | None = None,
    max_controls: int | None = None,
) -> Circuit:
    """Return the best that a recipe makes of a circuit without V gates. It is not yet checked."""
    if not circuit.gates:
        return circuit
    longest = max(len(gate.controls) for gate in circuit.gates) + 1 if call.ancillas else 0
    if call.ancillas and call.objective.free_linear:  # a line for each AND can pay
        longest += min(sum(len(gate.controls) > 1 for gate in circuit.gates), _MAX_HELD_ANDS)
    added = call.usable_ancillas(circuit.num_lines, longest)
    run = PassRun(circuit.gates, call.context(circuit, added, max_controls), listener)
    with suppress(OutOfTimeError):
        recipe(run, call.budget)
    result = on_fewest_lines(circuit, run.result(), added, call.objective)
    return result if not added or call.cost(result) <= call.cost(circuit) else circuit
