"""The routes from a function to a routine: by a plan, and for a small function by a circuit too."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import attrs

from revkit_lite.analysis.objectives import toffoli
from revkit_lite.analysis.routine_check import Checked, confirm_call
from revkit_lite.compiler.blocks.builder import OutOfAncillasError, Style
from revkit_lite.compiler.plans import Persistence
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage0_recognize.estimates import estimates
from revkit_lite.compiler.stage1_normalize.addition import adding, as_a_call
from revkit_lite.compiler.stage5_emit.flat_blocks import as_signs, with_purposes
from revkit_lite.compiler.stage5_emit.narrowing import narrowed
from revkit_lite.compiler.stage5_emit.targets import RoutineTarget
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.forms import CircuitForms
from revkit_lite.drivers.in_place import circuit_in_place
from revkit_lite.drivers.planning import Planning, bulk_of
from revkit_lite.drivers.progress import Listener
from revkit_lite.drivers.proving import after_sampling, proof_of
from revkit_lite.drivers.routine_programs import layered_depth, t_count_of
from revkit_lite.drivers.synthesize import circuit_beside
from revkit_lite.ir.blocks import (
    Block,
    Call,
    Label,
    Move,
    Site,
    Tally,
    toffoli_counter,
    whole,
)
from revkit_lite.ir.callees import Callee
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, function_of_words, words_of
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.routine import Compiled, Routine, RoutineForm, compiled_of, layout_for
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.steps import most_controls, steps_of
from revkit_lite.ir.word_operators import NESTED
from revkit_lite.mapping.nct import lines_to_add
from revkit_lite.steering.budgets import BUDGETS
from revkit_lite.steering.meter import CutOffError

_MAX_COMPETING_BITS = 1500  # of all words; the methods for bits take seconds on a larger graph
_MAX_COMPETING_ANDS = 600  # of a plan; a dearer one is arithmetic, on which those methods lose
_MAX_PROVED_BULK = 200  # ANDs of products, with more of which a polished plan is not proved
_WORTH_THE_NAMES = 0.95  # of a wide plan's cost; a circuit that saves less does not replace it
_MAX_LAYERED_GATES = 200_000  # a longer routine is not flattened to compare its T-depth


def best_routine(
    function: BooleanFunction,
    signature: Signature,
    form: RoutineForm,
    call: CallOptions,
    objective: str,
    measure: bool,
    listener: Listener | None,
) -> Routine:
    """Return the best checked routine, or say why there is none."""
    planned, garbage = function, call.ignore_garbage
    if form == "add" and not words_of(function):
        plain = attrs.evolve(call, ignore_garbage=False)
        inner = best_routine(function, signature, "output", plain, objective, measure, None)
        planned = function_of_words(as_a_call(Callee(compiled_of(inner), backwards=False)))
    search = _search_for(planned, signature, form, call, measure, listener)
    (found, planned), (verdict, rows) = search.best(signature.name)
    options = garbage, measure, objective, call.ancillas, rows
    compiled = Compiled(signature, function, planned, form, found, *options)
    return Routine(verdict, compiled, found)


def price_of_a_plan(
    function: BooleanFunction,
    signature: Signature,
    form: RoutineForm,
    call: CallOptions,
    measure: bool,
) -> float:
    """Return what the plan for a function of words costs, which is infinite if none fits."""
    placed = _search_for(function, signature, form, call, measure).plan("cheap").placed
    return placed.price if placed else math.inf


def _search_for(
    function: BooleanFunction,
    signature: Signature,
    form: RoutineForm,
    call: CallOptions,
    measure: bool,
    listener: Listener | None = None,
) -> "_Search":
    if form == "add" and (words := words_of(function)):
        function = function_of_words(adding(words, signature.outputs))
    return _Search(
        function, layout_for(function, form, call.ignore_garbage), call, measure, listener
    )


class _Found(NamedTuple):
    """Some blocks, and the function as it was read for them."""

    call: Call
    function: BooleanFunction


class _Result(NamedTuple):
    found: _Found
    checked: Checked

    @property
    def is_proved(self) -> bool:
        return self.checked.verdict.status == "proved"


class _Search:
    def __init__(
        self,
        function: BooleanFunction,
        layout: Layout,
        call: CallOptions,
        measure: bool,
        listener: Listener | None,
    ) -> None:
        self._function, self._layout, self._call, self._measure = function, layout, call, measure
        persistence = Persistence(needs_a_plan=True, is_brief=call.budget is not BUDGETS[2])
        self._plans, self._listener = Readings(function, layout, call.meter, persistence), listener
        self._toffolis = toffoli_counter(measure)
        self._best = Best[_Found](lambda found: self._rank(found.call), listener)

    @property
    def _meant(self) -> BooleanFunction:
        return self._plans.as_meant.function

    def best(self, name: str) -> _Result:
        """Return the cheapest, unless that is not proved and the plan that it has beaten is."""
        call, best = self._call, self._best
        planning = self.plan("cheap")
        planned, planned_cost = (best.found, best.cost) if best else (None, 0)
        with suppress(CutOffError):
            if call.objective.saves_layers and not call.meter.expired():
                self.plan("shallow")
            if self._is_small() if best else not planning.is_hopeless():
                with suppress(RevkitError):  # the plans' own refusal says more
                    for found in self._of_a_circuit():
                        if not planned or self._is_worth_it(found, planned_cost):
                            best.offer("circuit", _Found(found, self._meant))
        if not best:
            raise planning.refusal()
        result, is_the_plan = self._checked(best.found, name), best.found is planned
        if planned and not is_the_plan and not result.is_proved:
            fallback = self._checked(planned, name)
            if is_the_plan := fallback.is_proved:
                result = fallback
        if is_the_plan:
            planning.report(self._listener, planned_cost)
        return result

    def _checked(self, best: _Found, name: str) -> _Result:
        """Name some blocks, run them on sample rows, and prove them unless those were all rows."""
        (found, function), layout, meter = best, self._layout, self._call.meter
        own = max(layout.own_lines, found.block.clean.start)
        label, ancillas = Label(name, (own,)), max(len(found.lines) - own, 0)
        found = whole(attrs.evolve(found.block, label=label, ancillas=ancillas))
        meter.begin("checking")
        verdict, rows = confirm_call(self._function, layout, found, meter.beat)
        if verdict.status != "proved":
            starts = [row.start for row in rows]
            verdict = after_sampling(verdict, proof_of(function, layout, found, meter, starts))
        return _Result(_Found(found, function), Checked(verdict, rows))

    def _is_worth_it(self, circuit: Call, planned_cost: float) -> bool:
        """A circuit has neither names nor source lines, so it must save something to be taken."""
        share = _WORTH_THE_NAMES if self._layout.inputs > NARROW_INPUTS else 1
        return self._rank(circuit)[0] < share * planned_cost

    def _rank(self, call: Call) -> tuple[float, ...]:
        toffolis, objective = self._toffolis.of(call), self._call.objective
        t_gates = t_count_of(call, self._measure)
        if objective.saves_layers:
            is_short = call.block.tally.gates <= _MAX_LAYERED_GATES
            first = layered_depth(call, self._measure) if is_short else -len(call.lines)
        else:
            first = toffolis if objective is toffoli.OBJECTIVE else t_gates
        return first, t_gates, len(call.lines), call.block.tally.gates

    def plan(self, style: Style) -> Planning:
        """Fit the plans in one style, and offer the cheapest."""
        target = RoutineTarget(self._call.objective, self._measure, style)
        planning = Planning(self._plans, self._call, target)
        if planning.placed:
            block = planning.placed.call.block
            block = attrs.evolve(block, ancillas=planning.lines - block.clean.start)
            try:
                call = narrowed(whole(block))
            except OutOfAncillasError:  # the price of a wide gate has left a line for it to borrow
                call = narrowed(whole(attrs.evolve(block, ancillas=block.ancillas + 1)))
            self._best.offer("plan", _Found(call, planning.function))
        return planning

    def _is_small(self) -> bool:
        """Tell whether the methods for bits could beat the plan, and in about as much time."""
        if self._call.meter.expired() or not (words := words_of(self._meant)):
            return not self._call.meter.expired()
        if any(node.operator in NESTED for node in words.nodes):
            return False
        is_only_polished = self._layout.must_be_one_to_one and self._layout.inputs > NARROW_INPUTS
        if is_only_polished and bulk_of(self._meant) > _MAX_PROVED_BULK:
            return False
        costs = estimates(words)  # moving bits makes no plan longer
        pairs = zip(words.nodes, costs, strict=True)
        bits = sum(node.width for node, cost in pairs if cost or not is_only_polished)
        return (
            bits <= _MAX_COMPETING_BITS
            and 0 < self._toffolis.of(self._best.found.call) <= _MAX_COMPETING_ANDS
        )

    def _of_a_circuit(self) -> Iterator[Call]:
        """A sign is made as an oracle, whose output line then goes."""
        layout, is_phase = self._layout, self._layout.form == "phase"
        first = attrs.evolve(self._call, objective=toffoli.OBJECTIVE, ignore_garbage=layout.garbage)
        if layout.form == "in_place":
            circuit = circuit_in_place(self._meant, first, plans=self._plans)
        else:
            plans = None if is_phase else self._plans
            circuit = circuit_beside(self._meant, first, layout.form != "output", plans=plans)
        steps, width = steps_of(circuit.gates), circuit.num_lines
        left = layout.own_lines + is_phase + self._call.ancillas - width
        added = min(left, sum(len(controls) for _, controls, _ in steps), MAX_LINES - width)
        if lines_to_add(most_controls(steps), width, 0) > added:
            return
        constants = (*circuit.constants, *[0] * added)
        forms = CircuitForms(steps, constants, width, self._call.budget.learned_bits)
        for measure in (True, False) if self._measure else (False,):
            for followed in forms.of(steps, added, measure):
                moves = with_purposes(followed)
                if (gates := as_signs(moves, layout.inputs) if is_phase else moves) is not None:
                    yield self._flat(gates)

    def _flat(self, moves: list[Move]) -> Call:
        lines = (line_of(line) for move in moves for line in move.controls + move.targets)
        own = self._layout.fixed_lines
        width, words = max(max(lines, default=0) + 1, own), words_of(self._function)
        origins = (node.origin for node in reversed(words.nodes if words else ()) if node.origin)
        sites = [Site(next(origins, None), width)] * len(moves)
        tally = Tally(0, 0, len(moves))
        return whole(Block(Label("circuit", (own,)), moves, width - own, tally, sites))
