"""`synthesize`: a circuit that writes a function's outputs beside its inputs."""

from __future__ import annotations

import math
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, Literal, get_args

import attrs

from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.objectives import Model
from revkit_lite.drivers import recipes
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions, Effort, on_fewest_lines, refusing_when_cut_off
from revkit_lite.drivers.progress import Listener, Progress, listening
from revkit_lite.drivers.run import Recipe, improved
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, distinct_names, with_ancillas
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, words_of
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.layout import Form, Layout
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.ops import gates_of
from revkit_lite.ir.steps import Step, gates_of_steps, steps_of
from revkit_lite.steering.meter import CutOffError, OutOfTimeError
from revkit_lite.synthesis.functions import methods
from revkit_lite.synthesis.functions.starting_points import StartingPoints
from revkit_lite.synthesis.graphs import network
from revkit_lite.synthesis.task import XorTask

if TYPE_CHECKING:
    from revkit_lite.compiler.readings import Readings

Method = Literal["auto", "esop", "cube_reorder", "homogeneous", "network"]

_PROMISING = 2  # a raw circuit dearer than the best by this factor is not polished
_MAX_POLISHED_GATES, _MAX_POLISHED_LINES = 3000, 400  # of a network, which has little to gain
_NETWORKS = 3  # how many graphs' circuits are priced in full
_ALWAYS_NETWORK_INPUTS, _ALWAYS_NETWORK_BITS = 6, 128  # so small a table takes no time


def synthesize(
    function: BooleanFunction,
    *,
    method: Method = "auto",
    objective: Model = "quantum",
    ancillas: int = 0,
    allow_garbage: bool = False,
    seed: int = 0,
    oracle: bool = False,
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Return a checked circuit with input i on line i, and output j on line `inputs + j`.

    Output lines must start as 0, unless `oracle` is set: then they take any y to y XOR f(x), as
    phase kickback needs. Up to `ancillas` added lines start as 0. Inputs and added lines are
    restored, unless `allow_garbage` lets them be marked as garbage instead. `effort`, `time_limit`
    and `progress` are as for `optimize`; a first circuit is still sought for a few seconds past
    the limit.

    >>> synthesize(BooleanFunction.from_expression("a & ~b")).gates
    (toffoli(0, ~1, 2),)
    """
    check_type("function", function, BooleanFunction)
    check_choice("method", method, get_args(Method))
    call = CallOptions.checked(objective, effort, ancillas, True, allow_garbage, seed, time_limit)
    call = call.for_toffolis().with_a_cutoff()
    with listening(progress, call.meter) as listener, refusing_when_cut_off():
        return circuit_beside(function, call, bool(oracle), method, listener)


def circuit_beside(
    function: BooleanFunction,
    call: CallOptions,
    oracle: bool,
    method: Method = "auto",
    listener: Listener | None = None,
    plans: Readings | None = None,
) -> Circuit:
    """Return what `synthesize` does. A traced function is planned first, on its words."""
    if method != "auto" or not words_of(function):
        return _from_bits(_Maker(function, call, oracle, listener), method)
    from revkit_lite.compiler.readings import Readings
    from revkit_lite.drivers.planning import Planning

    form: Form = "oracle" if oracle else "output"
    layout = Layout(form, function.num_inputs, function.num_outputs, call.ignore_garbage)
    plans = Readings(function, layout, call.meter) if plans is None else plans
    maker = _Maker(
        plans.for_bits if plans.function is function else function, call, oracle, listener
    )
    planning = Planning(plans, call)
    if planning.is_hopeless():
        raise planning.refusal()
    if found := planning.gates():
        planned = maker.offer_plan(*found)
        is_final = call.meter.expired() or planning.is_final()
        result = planned if is_final else _from_bits(maker, method)
        if result == planned:
            planning.prove(listener, call.cost(planned))
            planning.confirmed(planned)
        return result
    try:
        return _from_bits(maker, method)
    except (LimitError, CutOffError) as error:
        enough = error.enough if isinstance(error, _TooFewAncillasError) else math.inf
        is_cut_off = isinstance(error, CutOffError) and bool(plans)
        if is_cut_off or (planning.fewest_ancillas or math.inf) < enough:
            raise planning.refusal() from None
        raise


def _from_bits(maker: _Maker, method: Method) -> Circuit:
    try:
        return maker.checked(maker.best(method))
    except CutOffError:
        raise
    except OutOfTimeError:
        maker = maker.past_the_deadline()
        return maker.checked(maker.best(method, first_will_do=True))


class _TooFewAncillasError(LimitError):
    """No network fits."""

    enough: float = math.inf


class _NoScheduleError(LimitError):
    """No plan fits the ancillas. How many would do is worked out only if nothing else succeeds."""


class _Maker:
    def __init__(
        self, function: BooleanFunction, call: CallOptions, oracle: bool, listener: Listener | None
    ) -> None:
        inputs, outputs = function.num_inputs, function.num_outputs
        self._function, self._call, self._listener = function, call, listener
        self._best = Best(self._rank, listener)
        self._planned: Circuit | None = None
        labels = function.input_names + function.output_names
        self._empty = Circuit(
            inputs + outputs,
            names=distinct_names(labels),
            input_labels=labels if oracle else function.input_names + ("0",) * outputs,
            output_labels=labels,
            constants=[None] * inputs + [None if oracle else 0] * outputs,
            garbage=[call.ignore_garbage] * inputs + [False] * outputs,
        )
        self._inputs, self._oracle = inputs, oracle
        task = self._task(call.usable_ancillas(inputs + outputs, inputs))
        self._starts = StartingPoints(function, task)
        self._request = methods.SynthesisRequest(self._starts, call.ancillas, call.ignore_garbage)
        self._proved: list[Step] | None = None
        self._refusals: list[RevkitError] = []
        self._restores = not call.ignore_garbage
        self._is_settled = False

    def past_the_deadline(self) -> _Maker:
        """Start afresh, with the options under which a first circuit is still finished."""
        return _Maker(self._function, self._call.past_the_deadline(), self._oracle, self._listener)

    def offer_plan(self, gates: list[Gate], width: int) -> Circuit:
        """Take gates as the first candidate, and return their circuit. The caller checks it."""
        self._planned = self._circuit(gates, width)
        self._best.offer("plan", self._planned)
        return self._planned

    def _task(self, ancillas: int, call: CallOptions | None = None) -> XorTask:
        inputs, ports, call = self._inputs, self._empty.num_lines, call or self._call
        width = min(ports + ancillas, MAX_LINES)
        known = dict.fromkeys(range(ports if self._oracle else inputs, width), 0)
        goal, xor, graphs = call.goal(width), call.budget.xor, call.budget.graphs
        return XorTask(inputs, ports - inputs, width, known, goal, xor, call.seed, graphs)

    def _methods(self, method: str) -> list[str]:
        """Return what to try, the likeliest to succeed first."""
        if method != "auto":
            return [method]
        flat = [*methods.NAMED, "others"]
        if self._starts.graph or self._call.objective.free_linear:
            return ["network", *flat]
        outputs = self._empty.num_lines - self._inputs
        suits = self._call.ancillas or outputs << self._inputs <= _ALWAYS_NETWORK_BITS
        return [*flat, "network"] if suits else flat

    def best(self, method: str, first_will_do: bool = False) -> Circuit:
        """Return the best circuit of a method, or of all, and for "auto" optimize it further."""
        best = self._best
        for name in self._methods(method):
            try:
                self._attempt(name)
            except OutOfTimeError:
                if not best:
                    raise
            if best and (first_will_do or self._is_settled):
                break
        if not best:
            self._last_resort()
        finishes = self._call.budget.searches and method == "auto"
        if finishes and (is_small(best.found) or not self._starts.graph):
            best.offer("polish", self._polished(best.found, recipes.final))
        return best.found

    def checked(self, circuit: Circuit) -> Circuit:
        """Apply the final check, unless this is the plan, or these very gates have had a proof."""
        is_proved = self._inputs > NARROW_INPUTS and self._proved is not None
        if circuit is self._planned or (is_proved and steps_of(circuit.gates) == self._proved):
            return circuit
        self._call.meter.begin("checking")
        return confirm(self._function, circuit, True, self._call.ignore_garbage, self._oracle)

    def _settles(self, circuit: Circuit) -> bool:
        """With lines to spare, a network beats the flat methods, but for a few solutions."""
        call, inputs = self._call, self._inputs
        spare = circuit.num_lines - self._empty.num_lines < call.ancillas
        if not (spare and call.objective.free_linear and inputs > _ALWAYS_NETWORK_INPUTS):
            return False
        ones = map(int.bit_count, self._starts.on_sets)
        cubes = sum(min(count, (1 << inputs) - count) for count in ones)
        toffolis = sum(len(gate.controls) > 1 for gate in circuit.gates)
        return not 0 < cubes * inputs < toffolis

    def _attempt(self, name: str) -> None:
        best, goal = self._best, self._starts.task.goal
        goal.meter.begin(name)
        try:
            if name == "network":
                self._network(self._call.ancillas)
            elif name == "others":
                for ops in methods.by_other_means(self._request, best.cost if best else None):
                    if not best or goal.total(ops) <= _PROMISING * best.cost + len(best.found):
                        best.offer(name, self._polished(self._circuit(gates_of(ops))))
            else:
                max_controls = 2 if name == "cube_reorder" else None
                for ops in methods.NAMED[name](self._request):
                    circuit = self._circuit(gates_of(ops))
                    best.offer(name, self._polished(circuit, max_controls=max_controls))
        except RevkitError as refusal:
            # Past the limits of the most general flat method, the others' refusals say less.
            leads = name == "others" and isinstance(refusal, LimitError) and not self._starts.graph
            self._refusals.insert(0 if leads else len(self._refusals), refusal)

    @cached_property
    def _graphs(self) -> list[Graph]:
        return network.candidates(*self._starts.graphs(), self._task(0))

    @cached_property
    def _lines_wanted(self) -> list[int]:
        bare = self._task(0)
        return [network.lines_wanted(graph, bare, self._restores) for graph in self._graphs]

    def _network(self, ancillas: int) -> None:
        task = self._task(ancillas and min(ancillas, max(self._lines_wanted)))
        found = islice(network.circuits(self._graphs, task, self._restores), _NETWORKS)
        made = ((self._circuit(gates_of_steps(each.steps), 0), each) for each in found)
        if (winner := min(made, key=lambda pair: self._rank(pair[0]), default=None)) is None:
            raise _NoScheduleError
        best, emitted = winner
        if emitted.graph is self._starts.graph and not emitted.has_patches:
            self._proved = emitted.steps
        best = self._polished(best) if is_small(best) else best
        self._is_settled = self._settles(best)
        self._best.offer("network", best)

    def _last_resort(self) -> None:
        """No method gave a circuit. Say why, unless a plan is found on fewer lines after all."""
        if not isinstance(self._refusals[0], _NoScheduleError):
            raise self._refusals[0]
        task_with = partial(
            self._task, call=attrs.evolve(self._call, meter=self._call.meter.for_advice())
        )
        enough = network.fewest_ancillas(self._graphs, task_with, self._restores)
        if enough > self._call.ancillas:
            error = _TooFewAncillasError(
                f"the function's network does not fit in {self._call.ancillas} ancillas; {enough} "
                f"ancillas would do, and with {self._lines_wanted[0]} nothing is computed twice"
            )
            error.enough = enough
            raise error
        self._network(enough)

    def _rank(self, circuit: Circuit) -> tuple[float, ...]:
        """Where CNOT gates are free, a tie goes to fewer of them, and else to fewer lines."""
        cost, gates, lines = self._call.cost(circuit), len(circuit), circuit.num_lines
        return (cost, gates, lines) if self._call.objective.free_linear else (cost, lines, gates)

    def _on_lines(self, width: int) -> Circuit:
        added = width - self._empty.num_lines
        garbage = self._empty.garbage + (self._call.ignore_garbage,) * added
        return attrs.evolve(with_ancillas(self._empty, added), garbage=garbage)

    def _circuit(self, gates: list[Gate], width: int | None = None) -> Circuit:
        least = max(self._starts.task.width if width is None else width, self._empty.num_lines)
        used = 1 + max((max(gate.lines) for gate in set(gates)), default=0)
        return self._on_lines(max(least, used)).with_gates(gates)

    def _polished(
        self, circuit: Circuit, recipe: Recipe = recipes.light, max_controls: int | None = None
    ) -> Circuit:
        if circuit.num_lines > max(_MAX_POLISHED_LINES, self._starts.task.width):
            return circuit
        call = attrs.evolve(self._call, ancillas=0)
        gates = improved(circuit, call, recipe, None, max_controls).gates
        added = circuit.num_lines - self._empty.num_lines
        trimmed = on_fewest_lines(self._empty, gates, added, call.objective)
        return self._on_lines(trimmed.num_lines).with_gates(trimmed.gates)


def is_small(circuit: Circuit) -> bool:
    """Tell whether a network or a plan is worth polishing."""
    return len(circuit) <= _MAX_POLISHED_GATES and circuit.num_lines <= _MAX_POLISHED_LINES
