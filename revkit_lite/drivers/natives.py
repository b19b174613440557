"""The ways to write a stretch of logic and phases in a chip's gates, for the plug-in to judge."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from revkit_lite.algebra.tables import firing_rows, full_table, to_array, variable_tables
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.lowering import Lowering
from revkit_lite.drivers.optimize import optimized
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.clifford_t import T_GATES, WIDE, Statement
from revkit_lite.ir.gate import Gate, line_of
from revkit_lite.ir.natives import Native, negated, phase_on
from revkit_lite.ir.ops import gates_of, ops_of, run_ops
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.operations import HALF, Phase
from revkit_lite.mapping.chips.layers import CubeAngles, Layer, layers_of
from revkit_lite.mapping.chips.multiplexing import cx_estimate, multiplexed, multiplexed_within
from revkit_lite.mapping.chips.spectrum import spectrum_of, toured
from revkit_lite.steering.budgets import BUDGETS
from revkit_lite.synthesis.cubes.kickback import Kickback, kickbacks

_NEAR = 1.6  # a way with so many times the CX gates may still be the best after routing
_MAX_FOLLOWED_LINES = 11  # for the phase of a whole stretch on every row
_LOGIC_GAIN = 2  # optimizing seldom makes the gates of a Boolean phase cheaper than by this factor


class Stretch(NamedTuple):
    """Operations on `lines` own and borrowed lines. Then `clean` more start and end as 0."""

    operations: tuple[Gate | Phase, ...]
    lines: int
    clean: int


class Decompositions:
    """Lowers stretches of one shape. T gates come first unless the call's objective is "cx".

    >>> marked = Stretch((Phase(HALF, (0, ~1, 2, 3)), Phase(HALF, (~0, 1, 2, ~3))), 4, 0)
    >>> ways = Decompositions(marked, CallOptions.checked("cx"))
    >>> ways.rank(ways.all()[0])
    (9,)
    """

    def __init__(self, stretch: Stretch, call: CallOptions, is_routed: bool = False) -> None:
        self._stretch, self._call, self._is_routed = stretch, call, is_routed
        self._width, self._any_angle = stretch.lines + stretch.clean, call.objective.saves_cx

    def rank(self, gates: Sequence[Native]) -> tuple[int, ...]:
        """Return what is least for the best. A wide gate takes about as many T as CX gates."""
        cx_gates = cx_estimate(gates, self._width)
        if self._any_angle:
            return (cx_gates,)
        wide = cx_estimate([gate for gate in gates if gate.name == WIDE], self._width)
        return sum([gate.name in T_GATES for gate in gates]) + wide, cx_gates

    def all(self) -> list[list[Native]]:
        """Return the best way, and if it is to be routed, the others that come near it."""
        operations = self._stretch.operations
        logic = [each for each in operations if isinstance(each, Gate)]
        if len(logic) == len(operations):
            found = self._of_logic(logic)
        else:
            found = list(self._with_phases(layers_of(operations), logic))
        best, *others = sorted(found, key=self.rank)
        most = _NEAR * self.rank(best)[0] if self._is_routed else 0
        return [best, *(way for way in others if way != best and self.rank(way)[0] < most)]

    def _best_of_logic(self, gates: list[Gate]) -> list[Native]:
        if all(len(gate.lines) < 3 for gate in gates):
            return multiplexed([Layer([], ops_of(gates))], self._width)
        return min(self._of_logic(gates), key=self.rank)

    def _of_logic(self, gates: list[Gate]) -> list[list[Native]]:
        before = Circuit(self._stretch.lines, gates)
        after = optimized(before, attrs.evolve(self._call, ancillas=self._stretch.clean))
        found = [self._lowered(after, self._call)]
        if self._is_routed:  # as it was written, it may suit the chip
            found.append(self._lowered(before, attrs.evolve(self._call, budget=BUDGETS[0])))
        for circuit in dict.fromkeys([after, before] if self._any_angle else []):
            if any(len(gate.lines) > 3 for gate in circuit.gates):
                limit = min(map(self.rank, found))[0] * (_NEAR if self._is_routed else 1)
                way = multiplexed_within(limit, layers_of(circuit.gates), self._width)
                found += [] if way is None else [way]
        return found

    def _lowered(self, circuit: Circuit, call: CallOptions) -> list[Native]:
        constants = with_ancillas(Circuit(self._stretch.lines), self._stretch.clean).constants
        lowering = Lowering(
            steps_of(circuit.gates),
            constants[: circuit.num_lines],
            attrs.evolve(call, ancillas=self._width - circuit.num_lines),
            self.rank,
        )
        # Qiskit opens a lone wide gate in fewer CX gates, but shares nothing between neighbours.
        found = lowering.best(leaves_wide=self._any_angle)
        return [*found.statements, *phase_on((), -lowering.confirm(found) * math.pi / 4)]

    def _with_phases(self, layers: list[Layer], logic: list[Gate]) -> Iterator[list[Native]]:
        yield [
            gate
            for phases, ops in layers
            for gate in self._of_phases(phases) + self._best_of_logic(gates_of(ops))
        ]
        if self._any_angle and len(layers) > 1:
            yield multiplexed(layers, self._width)
            if self._stretch.lines <= _MAX_FOLLOWED_LINES:
                yield self._all_phases_first(layers) + self._best_of_logic(logic)

    def _all_phases_first(self, layers: list[Layer]) -> list[Native]:
        count = self._stretch.lines
        planes, full = list(variable_tables(count)), full_table(count)
        table = np.zeros(1 << count, np.uint64)
        for phases, ops in layers:
            for cube, angle in phases:
                table += to_array(firing_rows(*cube, planes, full), len(table)) * np.uint64(angle)
            planes = run_ops(ops, planes, full)
        return toured(spectrum_of(table))

    def _of_phases(self, phases: CubeAngles) -> list[Native]:
        signs, goal = (
            [cube for cube, angle in phases if angle == HALF],
            self._call.goal(self._width),
        )
        if not self._any_angle:
            return self._of_kickbacks(kickbacks(signs, goal))
        whole = multiplexed([Layer(phases, [])], self._width)
        if all(care.bit_count() < 3 for care, _ in signs):
            return whole
        parts = list(kickbacks(signs, goal))
        if _LOGIC_GAIN * self.rank(whole)[0] <= sum(goal.total(part.ops) for part in parts):
            return whole
        others = Layer([(cube, angle) for cube, angle in phases if angle != HALF], [])
        gates = multiplexed([others], self._width) + self._of_kickbacks(parts)
        return min(whole, gates, key=self.rank)

    def _of_kickbacks(self, parts: Iterable[Kickback]) -> list[Native]:
        gates: list[Native] = []
        for literal, ops in parts:
            if literal is None:
                gates += phase_on((), math.pi)
            else:
                turn = Statement("h", (line_of(literal),))
                gates += negated([literal], [turn, *self._best_of_logic(gates_of(ops)), turn])
        return gates
