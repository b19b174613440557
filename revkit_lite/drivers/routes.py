"""The routes from a function to a program: by a plan, by a balanced graph, and by a circuit.

As in `lowering.py`, the candidates for measurement or for a higher effort include those without.
For more ancillas that takes a synthesis for each budget, so it is done for small functions only.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

import attrs

from revkit_lite.analysis.objectives import toffoli
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.compiler.blocks.builder import Style
from revkit_lite.compiler.fitting import too_few
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage5_emit.targets import CliffordTarget
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.clifford_t import lowering_of, program_rank
from revkit_lite.drivers.in_place import circuit_in_place
from revkit_lite.drivers.lowering import ancilla_budgets
from revkit_lite.drivers.planning import Planning
from revkit_lite.drivers.progress import Listener
from revkit_lite.drivers.shallow import shallow_programs
from revkit_lite.drivers.synthesize import circuit_beside
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT, Statement, finished, on_fewest_qubits
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import MAX_STATEMENTS, check_limit
from revkit_lite.steering.meter import CutOffError

_MAX_POLISHED_STATEMENTS = 5_000  # a longer plan in place gains nothing by way of a circuit
_MAX_REPLANNED_STATEMENTS = 50_000  # a longer plan is not tried without measurement too
_SMALL_INPUTS, _SMALL_TABLE_BITS = 5, 64  # each budget takes a synthesis, so only tiny ones
_STATEMENTS_A_CONTROL = 6  # at the least, for each but a gate's first: half an AND and its erasure
_AMPLE = 256  # ancillas, for a function of so small a table


class _Found(NamedTuple):
    """A program, the ancillas that its plan or its circuit takes, and its check."""

    name: str
    program: CliffordT
    ancillas: int
    confirm: Callable[[], int]  # returns the global phase, in eighths of a turn


_Route = Callable[[CallOptions], list[_Found]]


class Routes:
    """The programs for a function, in one call."""

    def __init__(
        self,
        function: BooleanFunction,
        layout: Layout,
        call: CallOptions,
        measure: bool,
        listener: Listener | None,
    ) -> None:
        self._function, self._layout, self._call, self._measure = function, layout, call, measure
        self._plans, self._listener = Readings(function, layout, call.meter), listener
        self._best = Best[_Found](lambda found: program_rank(found.program, call), listener)
        self._is_one_short = False  # a circuit fits, but its program needs a further qubit

    def best(self) -> CliffordT:
        """Return the best checked program, or say why there is none."""
        try:
            self._search()
        except CutOffError:
            if not self._best:
                raise
        found = self._best.found
        self._call.meter.begin("checking")
        return finished(found.program, found.confirm(), self._marks(found.program.num_qubits))

    def _search(self) -> None:
        call, layout = self._call, self._layout
        is_small = (
            layout.inputs <= _SMALL_INPUTS and layout.outputs << layout.inputs <= _SMALL_TABLE_BITS
        )
        if is_small and not (call.objective.saves_cx or call.objective.saves_layers):
            for measure in (True, False) if self._measure else (False,):
                self._by_budgets(partial(self._by_a_plan, measure), call)
            for each in call.up_to_its_effort():
                self._by_budgets(self._by_a_circuit, each)
        if not self._best:  # the fewest ancillas that would do need not be a budget
            self._on_all_ancillas()

    def _marks(self, width: int) -> Circuit:
        layout, free = self._layout, self._layout.free_lines
        names = dict(zip(layout.output_lines, self._function.output_names, strict=False))
        garbage = [layout.garbage and line not in names for line in range(width)]
        if layout.form != "in_place" and not layout.garbage:
            names |= enumerate(self._function.input_names)
        labels = [names.get(line, "g" if garbage[line] else "0") for line in range(width)]
        constants = [None] * free + [0] * (width - free)
        return Circuit(width, output_labels=labels, constants=constants, garbage=garbage)

    def _offer(self, candidates: Iterable[_Found]) -> None:
        for found in candidates:
            added = max(found.program.num_qubits - self._layout.own_lines, found.ancillas)
            if added <= self._call.ancillas:
                self._best.offer(found.name, found)

    def _is_late(self) -> bool:
        return bool(self._best) and self._call.meter.expired()

    def _by_budgets(self, route: _Route, call: CallOptions) -> None:
        """Try ample ancillas, which may lead to few enough, and each budget below those."""

        def tried(ancillas: int) -> list[_Found]:
            with suppress(RevkitError):
                return [] if self._is_late() else route(attrs.evolve(call, ancillas=ancillas))
            return []

        self._offer(tried(0))
        self._offer(ample := tried(_AMPLE) if call.ancillas else [])
        wanted = max((found.ancillas for found in ample), default=0)
        for budget in takewhile(
            min(wanted - 1, call.ancillas).__ge__, islice(ancilla_budgets(), 1, None)
        ):
            self._offer(tried(budget))

    def _on_all_ancillas(self) -> None:
        call, layout, measure = self._call, self._layout, self._measure
        planning = Planning(self._plans, call, target := CliffordTarget(call.objective, measure))
        self._offer(planned := self._of(planning, target))
        length = len(planned[0].program) if planned else 0
        if measure and 0 < length <= _MAX_REPLANNED_STATEMENTS and not self._is_late():
            self._offer(self._by_a_plan(False, call))
        if not planned:
            tries_circuits = not planning.is_hopeless()
        elif layout.must_be_one_to_one:
            tries_circuits = length <= _MAX_POLISHED_STATEMENTS
        else:
            tries_circuits = not planning.is_final()
        if call.objective.saves_layers and not self._is_late():
            self._offer(self._by_a_plan(measure, call, "shallow"))
            if not planning.is_bulky():
                for program in shallow_programs(self._plans.for_bits, layout, call, measure):
                    self._offer([self._unchecked("graph", program)])
                    tries_circuits = False
        for each in call.up_to_its_effort() if tries_circuits else ():
            with suppress(RevkitError, CutOffError):  # the plans' own refusal says more
                self._offer([] if self._is_late() else self._by_a_circuit(each))
            if call.meter.expired():
                break
        if not self._best:
            is_one_short = self._is_one_short and self._fits_with_one_more()
            raise too_few(call.ancillas, call.ancillas + 1) if is_one_short else planning.refusal()

    def _fits_with_one_more(self) -> bool:
        more = attrs.evolve(self._call, ancillas=self._call.ancillas + 1)
        with suppress(RevkitError):
            widths = (found.program.num_qubits for found in self._by_a_circuit(more))
            return any(width <= self._layout.own_lines + more.ancillas for width in widths)
        return False

    def _unchecked(self, name: str, program: CliffordT, planning: Planning | None = None) -> _Found:
        def confirm() -> int:
            if planning:
                planning.prove(self._listener, self._best.cost)
            logic, beat = planning.steps() if planning else [], self._call.meter.beat
            return confirm_program(self._function, self._layout, program, logic, beat)

        return _Found(name, program, program.num_qubits - self._layout.own_lines, confirm)

    def _of(self, fit: Planning, target: CliffordTarget) -> list[_Found]:
        if not fit.placed:
            return []
        written = target.programs(fit.placed.call, fit.lines, fit.width, self._call.meter)
        programs = (on_fewest_qubits(each, self._layout.fixed_lines) for each in written)
        return [self._unchecked("plan", program, fit) for program in programs]

    def _by_a_plan(self, measure: bool, call: CallOptions, style: Style = "cheap") -> list[_Found]:
        target = CliffordTarget(call.objective, measure, style)
        return self._of(Planning(self._plans, call, target), target)

    def _by_a_circuit(self, call: CallOptions) -> list[_Found]:
        """Both stages check their results. A sign is kicked back from an ancilla in the state |->.

        The lowering may use all the ancillas that the circuit leaves.
        """
        layout, kicks_back = self._layout, self._layout.form == "phase"
        if kicks_back > call.ancillas:
            self._is_one_short = True
            return []
        objective = call.objective if call.objective.saves_cx else toffoli.OBJECTIVE
        first = attrs.evolve(
            call,
            objective=objective,
            ancillas=call.ancillas - kicks_back,
            ignore_garbage=layout.garbage,
        )
        plans = None if kicks_back else self._plans
        if layout.form == "in_place":
            circuit = circuit_in_place(self._function, first, plans=plans)
        else:
            circuit = circuit_beside(self._function, first, layout.form != "output", plans=plans)
        least = _STATEMENTS_A_CONTROL * sum(max(len(g.controls) - 1, 0) for g in circuit.gates)
        check_limit("statements of a program", least, MAX_STATEMENTS)
        taken = circuit.num_lines - layout.own_lines
        left = max(self._call.ancillas - taken, 0)
        lowering = lowering_of(circuit, attrs.evolve(call, ancillas=left), self._measure)
        call.meter.begin("lowering a circuit")
        lowered = lowering.best()
        minus = [Statement(name, (layout.inputs,)) for name in ("x", "h") if kicks_back]
        statements = [*minus, *lowered.statements, *reversed(minus)]
        program = on_fewest_qubits(statements, layout.fixed_lines)
        self._is_one_short |= program.num_qubits > layout.own_lines + self._call.ancillas
        return [_Found("circuit", program, taken, partial(lowering.confirm, lowered))]
