"""What the three synthesizers share: make a function's plans, fit one, check it, or say why not."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from revkit_lite.analysis.layout_check import confirm_steps
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.progress import PLAN_STEP, Listener, PassReport
from revkit_lite.ir.blocks import Call, Discard, Flattener, Move, Purpose, steps_of_call
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import (
    CX_GATES,
    T_GATES,
    CliffordT,
    Statement,
    count,
    on_fewest_qubits,
)
from revkit_lite.ir.errors import LimitError, RevkitError, dropped_assertions
from revkit_lite.ir.function import NARROW_INPUTS, graph_of, structure_of, words_of
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES, MAX_STATEMENTS, check_limit
from revkit_lite.ir.steps import Step, gates_of_steps, steps_of
from revkit_lite.ir.word_graph import bulk
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from revkit_lite.mapping.clifford_t.layers import in_layers
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.blocks.builder import Style, Workshop
from revkit_lite.synthesis.functions.plans import Plans
from revkit_lite.synthesis.plans.placing import Placed

_TIE_BREAK = 2.0**-14  # the price of a statement, beside that of a T or CX gate
_SHORTER = "more ancillas, or more time, may give a shorter one"
_FEW_ANDS = 500  # up to here the other methods are quick, and are always tried
# Products and quotients of so many ANDs, on an eighth as many lines, are left to a plan that fits.
# From the second figure on, a network is not tried even if none does.
_MANY_ANDS, _TOO_MANY_ANDS, _ANDS_PER_LINE = 4_000, 50_000, 8
_MINIMIZED = 0.6  # the share of a graph's ANDs that minimization can be expected to leave, at best


def too_few(ancillas: int, enough: int | None) -> LimitError:
    """Return the error for too few ancillas."""
    unknown = "time_limit left no time to find how many would do"
    advice = unknown if enough is None else f"{enough} ancillas would do"
    return LimitError(f"no plan fits in {ancillas} ancillas; {advice}")


class Planning(ABC):
    """The cheapest of some plans that fits a call's ancillas."""

    def __init__(self, plans: Plans, call: CallOptions, listener: Listener | None) -> None:
        self.plans, self._call, self._listener = plans, call, listener
        self._function, self._layout = plans.function, plans.layout
        self._width = min(plans.layout.own_lines + call.ancillas, MAX_LINES)
        self._workshop = self._workshop_for(call.meter, self._width)
        self._placed = self.plans.cheapest(self._workshop, self._width)
        self._excess: LimitError | None = None  # of a plan that fits, but is too long to write
        try:
            if self._placed:
                self._check_size(self._placed.call)
        except LimitError as error:
            self._placed, self._excess = None, error

    @abstractmethod
    def _workshop_for(self, meter: Meter, width: int) -> Workshop:
        """Return a workshop with the prices of the result."""

    def _check_size(self, call: Call) -> None:
        check_limit("gates of a plan", call.block.tally.gates, MAX_GATES, _SHORTER)

    def report(self, cost: float) -> None:
        """Tell the listener the steps of the plan, whose result has this cost."""
        if self._placed and self._listener:
            for line in self._placed.account:
                self._listener(PassReport(PLAN_STEP + line, cost, cost))

    def steps(self) -> list[Step]:
        """Return what the plan does to basis states, or nothing if none fits."""
        return steps_of_call(self._placed.call, self._call.meter.beat) if self._placed else []

    def _lines(self, placed: Placed) -> int:
        return max(len(placed.call.lines), self._layout.own_lines)

    def is_final(self) -> bool:
        """Tell whether the methods for graphs of bits have no chance against the plan."""
        words, lines = words_of(self._function), self._width - self._layout.inputs
        if not words or not self._placed or self._function.num_inputs <= NARROW_INPUTS:
            return False
        if self.is_bulky():
            return True
        try:
            ands = graph.ands if (graph := graph_of(self._function)) else 0
        except LimitError:
            return True
        price = self._workshop.price
        each = price(Purpose.AND, 2) + price(Purpose.UNAND, 2) * (not self._layout.garbage)
        if 2 * lines < ands:  # a network would have to compute most of its nodes twice
            each = max(each, 2 * price(Purpose.AND, 2))
        return ands > _FEW_ANDS and self._placed.price <= _MINIMIZED * ands * each

    @cached_property
    def _bulk(self) -> int:
        words = words_of(self._function)
        return sum(bulk(words.nodes, node) for node in words.nodes) if words else 0

    def is_bulky(self, least: int = _MANY_ANDS) -> bool:
        """Tell whether products and quotients make the graph far too large for the lines."""
        return self._bulk > max(least, _ANDS_PER_LINE * (self._width - self._layout.inputs))

    def is_hopeless(self) -> bool:
        """Tell whether no plan will do, and no other method has a chance either."""
        if self._excess and self._layout.must_be_one_to_one:
            return True
        return not self._placed and self.is_bulky(_TOO_MANY_ANDS) and bool(self.plans)

    @cached_property
    def fewest_ancillas(self) -> int | None:
        """How many ancillas a plan needs, when none fits, if there is a plan and time to tell."""
        if not self.plans or self._excess:
            return None
        workshop_for = partial(self._workshop_for, self._call.for_advice().meter)
        lines = self.plans.fewest_lines(workshop_for, self._width)
        return lines and lines - self._layout.own_lines

    def refusal(self) -> RevkitError:
        """Return the error for a function of which no plan fits."""
        if self._excess:
            return self._excess
        if self.plans:
            return too_few(self._call.ancillas, self.fewest_ancillas)
        advice = "allow_garbage=True keeps what is lost on further lines" + dropped_assertions()
        if pair := self.plans.collision:
            return RevkitError(f"the function is not one to one: {pair} give the same; {advice}")
        if obstacle := self.plans.obstacle:
            return RevkitError(f"no way to work in place was found: {obstacle}; {advice}")
        if words_of(self._function) or structure_of(self._function):
            return LimitError("its words are too wide, or its XORs too long, to be planned")
        return LimitError(f"in-place synthesis of a table takes at most {NARROW_INPUTS} lines")


class CircuitPlanning(Planning):
    """For Toffoli gates."""

    def _workshop_for(self, meter: Meter, width: int) -> Workshop:
        goal = self._call.goal(width)
        return Workshop(lambda _, controls: goal.weight(controls), False, meter)

    def gates(self) -> tuple[list[Gate], int] | None:
        """Return gates, which are not yet checked, and their number of lines, if a plan fits."""
        placed = self._placed
        self._call.meter.begin("writing a plan")
        return placed and (gates_of_steps(self.steps()), self._lines(placed))

    def confirmed(self, circuit: Circuit) -> Circuit:
        """Raise unless a circuit computes the function in its layout."""
        (meter := self._call.meter).begin("checking")
        steps = steps_of(circuit.gates)
        confirm_steps(self._function, self._layout, steps, circuit.num_lines, meter.beat)
        return circuit


class ProgramPlanning(Planning):
    """For Clifford+T. Blocks are priced by their T gates even for T-depth, which is no sum."""

    def __init__(
        self,
        plans: Plans,
        call: CallOptions,
        listener: Listener | None,
        measure: bool,
        style: Style = "cheap",
    ) -> None:
        self._measure, self._style = measure, style
        super().__init__(plans, call, listener)

    def _lowering(self, width: int) -> BlockLowering:
        return BlockLowering(width, self._measure, self._call.objective.saves_cx)

    def _workshop_for(self, meter: Meter, width: int) -> Workshop:
        counted = CX_GATES if self._call.objective.saves_cx else T_GATES

        def worth(statements: Sequence[Statement]) -> float:
            return count(statements, counted) + _TIE_BREAK * len(statements)

        price = partial(self._lowering(width).price, worth)
        return Workshop(price, self._measure, meter, self._style)

    def _check_size(self, call: Call) -> None:
        super()._check_size(call)
        length = self._lowering(self._width).length(call)
        check_limit("statements of a plan", length, MAX_STATEMENTS, _SHORTER)

    def programs(self) -> Iterator[CliffordT]:
        """Yield programs, which are not yet checked, if a plan fits."""
        if not self._placed:
            return
        call, own = self._placed.call, self._layout.fixed_lines
        (meter := self._call.meter).begin("writing a plan")
        yield on_fewest_qubits(self._lowering(self._width).statements(call, meter.beat), own)
        if self._call.objective.saves_layers and not meter.expired():
            moves = Flattener[Move | Discard](lambda move: [move]).items(call)
            for statements in in_layers(
                moves, self._lines(self._placed), self._width, self._measure
            ):
                yield on_fewest_qubits(statements, own)
