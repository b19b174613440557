"""Whether a plan settles a call, or the methods for graphs of bits should be tried too."""

from functools import cached_property

from revkit_lite.analysis.realization import confirm_steps
from revkit_lite.compiler.fitting import Fit
from revkit_lite.compiler.operators.table import blaster_of
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage5_emit.targets import ToffoliTarget
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.progress import PLAN_STEP, PLAN_VERDICT, Listener, PassReport
from revkit_lite.drivers.proving import proof_of
from revkit_lite.ir.blocks import Purpose
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, graph_of, words_of
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.steps import gates_of_steps, steps_of

_FEW_ANDS = 500  # up to here the other methods are quick, and are always tried
# Products and quotients of so many ANDs, on an eighth as many lines, are left to a plan that fits.
# From the second figure on, a network is not tried even if none does.
_MANY_ANDS, _TOO_MANY_ANDS, _ANDS_PER_LINE = 4_000, 50_000, 8
_MINIMIZED = 0.6  # the share of a graph's ANDs that minimization can be expected to leave, at best


def bulk_of(function: BooleanFunction) -> int:
    """Return about how many ANDs a function's products and quotients take as bits."""
    words = words_of(function)
    return sum(map(blaster_of(words.nodes, 0).bulk, words.nodes)) if words else 0


class Planning(Fit):
    """The plan for a call, by default as Toffoli gates."""

    def __init__(
        self, plans: Readings, call: CallOptions, target: ToffoliTarget | None = None
    ) -> None:
        super().__init__(plans, target or ToffoliTarget(call.objective), call.ancillas, call.meter)
        self._function, self._layout = plans.for_bits, plans.layout

    def report(self, listener: Listener | None, cost: float) -> None:
        """Tell a listener the steps of the plan, whose result has this cost."""
        if self.placed and listener:
            for line in self.placed.account:
                listener(PassReport(PLAN_STEP + line, cost, cost))

    def prove(self, listener: Listener | None, cost: float) -> None:
        """Raise if the plan is refuted, and tell a listener the verdict and the steps.

        Up to 16 inputs the final check runs every row, and so is a proof itself.
        """
        if self.placed and self._layout.inputs > NARROW_INPUTS:
            verdict = proof_of(self.function, self._layout, self.placed.call, self._meter)
            outcome = "proved" if verdict.status == "proved" else verdict.reason
            if listener:
                listener(PassReport(PLAN_VERDICT + outcome, cost, cost))
        self.report(listener, cost)

    def is_final(self) -> bool:
        """Tell whether the methods for graphs of bits have no chance against the plan."""
        words, lines = words_of(self._function), self.width - self._layout.inputs
        if not words or not self.placed or self._function.num_inputs <= NARROW_INPUTS:
            return False
        if self.is_bulky():
            return True
        try:
            ands = graph.ands if (graph := graph_of(self._function)) else 0
        except LimitError:
            return True
        price = self.library.price
        each = price(Purpose.AND, 2) + (0 if self._layout.garbage else price(Purpose.UNAND, 2))
        if 2 * lines < ands:  # a network would have to compute most of its nodes twice
            each = max(each, 2 * price(Purpose.AND, 2))
        return ands > _FEW_ANDS and self.placed.price <= _MINIMIZED * ands * each

    @cached_property
    def _bulk(self) -> int:
        return bulk_of(self._function)

    def is_bulky(self, least: int = _MANY_ANDS) -> bool:
        """Tell whether products and quotients make the graph far too large for the lines."""
        return self._bulk > max(least, _ANDS_PER_LINE * (self.width - self._layout.inputs))

    def is_hopeless(self) -> bool:
        """Tell whether no plan will do, and no other method has a chance either."""
        if self.excess and self._layout.must_be_one_to_one:
            return True
        return not self.placed and self.is_bulky(_TOO_MANY_ANDS) and bool(self.plans)

    def gates(self) -> tuple[list[Gate], int] | None:
        """Return gates, which are not yet checked, and their number of lines, if a plan fits."""
        self._meter.begin("writing a plan")
        return self.placed and (gates_of_steps(self.steps()), self.lines)

    def confirmed(self, circuit: Circuit) -> Circuit:
        """Raise unless a circuit computes the function in its layout."""
        self._meter.begin("checking")
        steps = steps_of(circuit.gates)
        confirm_steps(self.plans.function, self._layout, steps, circuit.num_lines, self._meter.beat)
        return circuit
