"""What a plan can be written as: Toffoli gates, Clifford+T or a routine. Each has its prices."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import attrs

from revkit_lite.analysis.objectives import toffoli
from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.compiler.blocks.builder import BlockLibrary, Style
from revkit_lite.ir.blocks import Call, Flattener, Move, Purpose, Uncompute, toffolis_in
from revkit_lite.ir.clifford_t import CX_GATES, T_GATES, Statement, count
from revkit_lite.ir.limits import MAX_GATES, MAX_STATEMENTS, check_limit
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from revkit_lite.mapping.clifford_t.layers import in_layers
from revkit_lite.steering.goal import CostGoal
from revkit_lite.steering.meter import Meter

_TIE_BREAK = 2.0**-14  # the price of a statement, beside that of a T or CX gate
_SHORTER = "more ancillas, or more time, may give a shorter one"


@attrs.frozen
class ToffoliTarget:
    """Toffoli gates, at the prices of an objective."""

    objective: Objective

    def library(self, meter: Meter, width: int) -> BlockLibrary:
        """Return an empty library for a circuit of so many lines."""
        goal = CostGoal(self.objective, width, meter, None)
        return BlockLibrary(lambda _, controls: goal.weight(controls), False, meter)

    def check_size(self, call: Call, width: int) -> None:
        """Raise if a call is too long to be written."""
        check_limit("gates of a plan", call.block.tally.gates, MAX_GATES, _SHORTER)


@attrs.frozen
class CliffordTarget(ToffoliTarget):
    """Blocks are priced by their T gates even for T-depth, which is no sum."""

    measure: bool
    style: Style = "cheap"

    def _lowering(self, width: int) -> BlockLowering:
        return BlockLowering(width, self.measure, self.objective.saves_cx)

    def library(self, meter: Meter, width: int) -> BlockLibrary:
        counted = CX_GATES if self.objective.saves_cx else T_GATES

        def worth(statements: Sequence[Statement]) -> float:
            return count(statements, counted) + _TIE_BREAK * len(statements)

        price = partial(self._lowering(width).price, worth)
        return BlockLibrary(price, self.measure, meter, self.style)

    def check_size(self, call: Call, width: int) -> None:
        super().check_size(call, width)
        length = self._lowering(width).length(call)
        check_limit("statements of a plan", length, MAX_STATEMENTS, _SHORTER)

    def programs(
        self, call: Call, used: int, width: int, meter: Meter
    ) -> Iterator[list[Statement]]:
        """Yield a call's statements, and for T-depth also in layers, on the qubits past `used`."""
        meter.begin("writing a plan")
        yield self._lowering(width).statements(call, meter.beat)
        if self.objective.saves_layers and not meter.expired():
            moves = Flattener[Move | Uncompute](lambda move: [move]).items(call)
            yield from in_layers(moves, used, width, self.measure)


@attrs.frozen
class RoutineTarget(ToffoliTarget):
    """Blocks that stay nested, at any size. T gates break a tie in Toffoli gates."""

    measure: bool
    style: Style = "cheap"

    def library(self, meter: Meter, width: int) -> BlockLibrary:
        lowering = BlockLowering(width, self.measure)

        def price(purpose: Purpose, controls: int) -> float:
            lines = controls + (purpose is not Purpose.SIGN)
            if lines > 3:
                return 4 * (lines - 3) * price(Purpose.FLIP, 2) if lines < width else math.inf
            gate = Move(purpose, tuple(range(controls)), (controls,))
            statements = lowering.gate(gate)
            t_gates = count(statements, T_GATES) + _TIE_BREAK * len(statements)
            if self.objective is not toffoli.OBJECTIVE:
                return t_gates
            return toffolis_in(gate, self.measure) + _TIE_BREAK * t_gates

        vents = self.measure and self.objective is toffoli.OBJECTIVE
        return BlockLibrary(price, self.measure, meter, self.style, vents)

    def check_size(self, call: Call, width: int) -> None:
        """Nothing is written."""
