"""`synthesize`: a circuit that writes a function's outputs beside its inputs."""

from typing import Literal, get_args

import attrs

from revkit_lite.analysis.costs import Model, gates_cost
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.goal import CostGoal
from revkit_lite.drivers import recipes
from revkit_lite.drivers.call import CallOptions, check_toffoli_objective, on_fewest_lines
from revkit_lite.drivers.optimize import Recipe, improved
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, distinct_names, with_ancillas
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.ops import Op, gates_of, touched
from revkit_lite.synthesis import methods
from revkit_lite.synthesis.starting_points import StartingPoints
from revkit_lite.synthesis.task import XorTask

Method = Literal["auto", "esop", "cube_reorder", "homogeneous"]

_EFFORT = 4.0  # synthesis is the whole job here, so it gets more steps than inside `optimize`
_PROMISING = 2  # a raw circuit dearer than the best by this factor is not polished


def synthesize(
    function: BooleanFunction,
    *,
    method: Method = "auto",
    objective: Model = "quantum",
    ancillas: int = 0,
    allow_garbage: bool = False,
    seed: int = 0,
) -> Circuit:
    """Return a checked circuit with input i on line i, and output j on line `inputs + j`.

    Output lines and up to `ancillas` added lines start as 0. Inputs and added lines are restored,
    unless `allow_garbage` lets them be marked as garbage instead. "auto" is never worse than a
    named method.

    >>> synthesize(BooleanFunction.from_expression("a & ~b")).gates
    (toffoli(0, ~1, 2),)
    """
    check_type("function", function, BooleanFunction)
    check_choice("method", method, get_args(Method))
    check_toffoli_objective(objective)
    call = CallOptions.checked(objective, ancillas, True, allow_garbage, seed)
    maker = _Maker(function, call)
    result = maker.automatic() if method == "auto" else maker.named(method)
    return confirm(function, result, True, call.ignore_garbage)


class _Maker:
    def __init__(self, function: BooleanFunction, call: CallOptions) -> None:
        inputs, outputs = function.num_inputs, function.num_outputs
        width = inputs + outputs + call.usable_ancillas(inputs + outputs, inputs)
        known, goal = dict.fromkeys(range(inputs, width), 0), CostGoal(call.objective, width)
        self._task = XorTask(inputs, outputs, width, known, goal, _EFFORT, call.seed)
        forms = StartingPoints(function, self._task)
        self._request = methods.SynthesisRequest(forms, call.ancillas, call.ignore_garbage)
        self._call = attrs.evolve(call, ancillas=0)
        labels = function.input_names + function.output_names
        self._empty = Circuit(
            inputs + outputs,
            names=distinct_names(labels),
            input_labels=function.input_names + ("0",) * outputs,
            output_labels=labels,
            constants=[None] * inputs + [0] * outputs,
            garbage=[call.ignore_garbage] * inputs + [False] * outputs,
        )

    def named(self, method: str) -> Circuit:
        """Return one method's circuit, lightly optimized."""
        max_controls = 2 if method == "cube_reorder" else None
        circuits = map(self._circuit, methods.NAMED[method](self._request))
        return min(
            (self._polished(c, recipes.light, max_controls) for c in circuits), key=self._rank
        )

    def automatic(self) -> Circuit:
        """Return the best of the named methods and the others, optimized further."""
        results, refusals = [], []
        for method in methods.NAMED:
            try:
                results.append(self.named(method))
            except RevkitError as refusal:
                refusals.append(refusal)
        try:
            for ops in methods.by_other_means(self._request, needed=not results):
                price = self._task.goal.total(ops)
                if all(price <= _PROMISING * self._rank(c)[0] + len(c) for c in results):
                    results.append(self._polished(self._circuit(ops), recipes.light))
        except LimitError as refusal:
            refusals.insert(0, refusal)
        if not results:
            raise refusals[0]
        best = min(results, key=self._rank)
        return min(best, self._polished(best, recipes.final), key=self._rank)

    def _rank(self, circuit: Circuit) -> tuple[float, int, int]:
        cost = gates_cost(circuit.gates, circuit.num_lines, self._call.objective)
        return cost, circuit.num_lines, len(circuit)

    def _on_lines(self, width: int) -> Circuit:
        added = width - self._empty.num_lines
        garbage = self._empty.garbage + (self._call.ignore_garbage,) * added
        return attrs.evolve(with_ancillas(self._empty, added), garbage=garbage)

    def _circuit(self, ops: list[Op]) -> Circuit:
        width = max(self._task.width, touched(ops).bit_length())
        return self._on_lines(width).with_gates(gates_of(ops))

    def _polished(
        self, circuit: Circuit, recipe: Recipe, max_controls: int | None = None
    ) -> Circuit:
        gates = improved(circuit, self._call, recipe, None, max_controls).gates
        added = circuit.num_lines - self._empty.num_lines
        trimmed = on_fewest_lines(self._empty, gates, added, self._call.objective)
        return self._on_lines(trimmed.num_lines).with_gates(trimmed.gates)
