"""One run of passes over a circuit, which remembers the best result so far."""

from collections.abc import Sequence

from revkit_lite.analysis.costs import gates_cost
from revkit_lite.drivers.catalog import PASSES, PassName
from revkit_lite.drivers.progress import Listener, PassReport
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.ops import Op, ops_of
from revkit_lite.passes import compound
from revkit_lite.passes.context import PassContext

# Where prices only approximate the objective, short circuits are priced exactly after each pass.
_ALWAYS_CONVERTED = 200


class PassRun:
    """Applies passes to ops, and keeps the cheapest circuit that it is shown."""

    def __init__(
        self, gates: Sequence[Gate], context: PassContext, listener: Listener | None = None
    ) -> None:
        self.context = context
        self.best = ops_of(gates)
        self._listener = listener
        self._correction = compound.correction(context)
        self._best_price = self.price(self.best)
        self._gates, self._cost = gates, self._cost_of(gates)
        self._converted = self._correction is None

    def price(self, ops: list[Op]) -> float:
        """Return what the passes steer by."""
        total = self.context.goal.total(ops)
        return total + self._correction(ops) if self._correction else total

    def _cost_of(self, gates: Sequence[Gate]) -> float:
        return gates_cost(gates, self.context.width, self.context.goal.model)

    def result(self) -> Sequence[Gate]:
        """Return the best gates. The objective itself, not the price, has the last word."""
        if not self._converted:
            gates = compound.to_gates(self.best, self.context)
            if (cost := self._cost_of(gates)) <= self._cost:
                self._gates, self._cost = gates, cost
            self._converted = True
        return self._gates

    def offer(self, name: str, ops: list[Op], price: float | None = None) -> None:
        """Consider the outcome of a pass."""
        before, price = self._cost, self.price(ops) if price is None else price
        if price <= self._best_price and ops is not self.best:
            self.best, self._best_price, self._converted = ops, price, False
        if self._listener or (self._correction and len(ops) <= _ALWAYS_CONVERTED):
            self.result()
        if self._listener:
            self._listener(PassReport(name, before, self._cost))

    def through(self, ops: list[Op], *names: PassName) -> list[Op]:
        """Apply passes in order, keeping each one's outcome only if it is no dearer."""
        price = self.price(ops)
        for name in names:
            self.context.goal.poll()
            outcome = PASSES[name](ops, self.context)
            if outcome != ops and (new_price := self.price(outcome)) <= price:
                ops, price = outcome, new_price
            self.offer(name, ops, price)
        return ops
