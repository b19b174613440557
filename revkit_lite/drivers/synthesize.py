"""`synthesize`: a circuit that writes a function's outputs beside its inputs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Literal, get_args

import attrs

from revkit_lite.analysis.costs import Model, gates_cost
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.goal import Goal
from revkit_lite.drivers import recipes
from revkit_lite.drivers.job import Job, on_fewest_lines
from revkit_lite.drivers.optimize import improved
from revkit_lite.drivers.run import Run
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, default_names, with_ancillas
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.ops import Op, gates_of, touched
from revkit_lite.ir.tables import reed_muller, rows_of
from revkit_lite.synthesis import cube_reorder, esop, homogeneous, xor_into
from revkit_lite.synthesis.forms import Forms
from revkit_lite.synthesis.normal_form import thinned
from revkit_lite.synthesis.or_of_cubes import or_of_cubes
from revkit_lite.synthesis.task import Task, conjugated

Method = Literal["auto", "esop", "cube_reorder", "homogeneous"]

_EFFORT = 4.0
_SEARCHED_GATES = 60  # a named method's circuit is searched only up to this size
_MAX_OR_CUBES = 2000
_MAX_WALKED_INPUTS = 18
_THINNED_INPUTS = 12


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
    job = Job.checked(objective, ancillas, True, allow_garbage, seed)
    maker = _Maker(function, job)
    result = maker.automatic() if method == "auto" else maker.named(method)
    return confirm(function, result, True, job.ignore_garbage)


def check_toffoli_objective(objective: Model) -> None:
    """Refuse the one model that cannot price what synthesis makes."""
    if objective == "two_qubit":
        raise RevkitError(
            'the objective "two_qubit" is for NCV circuits; synthesize, then use to_ncv'
        )


def line_names(wanted: tuple[str, ...]) -> tuple[str, ...]:
    """Return the wanted names if they are distinct, else numbered ones."""
    return wanted if len(set(wanted)) == len(wanted) else default_names(len(wanted))


class _Maker:
    def __init__(self, function: BooleanFunction, job: Job) -> None:
        inputs, outputs = function.num_inputs, function.num_outputs
        self._job, self._added = job, job.usable_ancillas(inputs + outputs, inputs)
        width = inputs + outputs + self._added
        known = dict.fromkeys(range(inputs, width), 0)
        self._task = Task(
            inputs, outputs, width, known, Goal(job.objective, width), _EFFORT, job.seed
        )
        self._forms = Forms(function, self._task)
        labels = function.input_names + function.output_names
        self._empty = Circuit(
            inputs + outputs,
            names=line_names(labels),
            input_labels=function.input_names + ("0",) * outputs,
            output_labels=labels,
            constants=[None] * inputs + [0] * outputs,
            garbage=[job.ignore_garbage] * inputs + [False] * outputs,
        )

    def named(self, method: str) -> Circuit:
        """Return one method's circuit, lightly optimized."""
        builders = {
            "esop": self._esop,
            "cube_reorder": self._reordered,
            "homogeneous": self._homogeneous,
        }
        limit = 2 if method == "cube_reorder" else None
        return min(
            (self._finished(ops, _light, limit) for ops in builders[method]()), key=self._rank
        )

    def automatic(self) -> Circuit:
        """Return the best of the named methods and of those that only "auto" has."""
        results, refusals = [], []
        for method in ("esop", "cube_reorder", "homogeneous"):
            try:
                results.append(self.named(method))
            except RevkitError as refusal:
                refusals.append(refusal)
        try:
            for ops in self._unnamed(needed=not results):
                ceiling = 2 * min(map(self._rank, results))[0] if results else None
                if ceiling is None or self._task.goal.total(ops) <= ceiling + self._task.goal.unit:
                    results.append(self._finished(ops, _light, None))
        except LimitError:
            if not results:
                raise
        if not results:
            raise refusals[0]
        best = min(results, key=self._rank)
        return min(best, self._finished_circuit(best, _strong, None), key=self._rank)

    def _rank(self, circuit: Circuit) -> tuple[float, int, int]:
        cost = gates_cost(circuit.gates, circuit.num_lines, self._job.objective)
        return cost, circuit.num_lines, len(circuit)

    def _with_lines(self, added: int) -> Circuit:
        garbage = self._empty.garbage + (self._job.ignore_garbage,) * added
        return attrs.evolve(with_ancillas(self._empty, added), garbage=garbage)

    def _finished(
        self, ops: list[Op], recipe: Callable[[Run], object], limit: int | None
    ) -> Circuit:
        return self._finished_circuit(
            self._with_lines(
                max(self._added, touched(ops).bit_length() - self._empty.num_lines)
            ).with_gates(gates_of(ops)),
            recipe,
            limit,
        )

    def _finished_circuit(
        self, circuit: Circuit, recipe: Callable[[Run], object], limit: int | None
    ) -> Circuit:
        gates = improved(circuit, attrs.evolve(self._job, ancillas=0), recipe, None, limit).gates
        base = self._empty.num_lines
        trimmed = on_fewest_lines(self._empty, gates, circuit.num_lines - base, self._job.objective)
        return self._with_lines(trimmed.num_lines - base).with_gates(trimmed.gates)

    def _esop(self) -> Iterator[list[Op]]:
        yield esop.build(self._forms.esop, self._task)

    def _reordered(self) -> Iterator[list[Op]]:
        cubes, inputs, first = self._forms.esop, self._task.inputs, self._empty.num_lines
        needed = cube_reorder.ancillas_needed(cubes)
        if needed > self._job.ancillas:
            raise RevkitError(
                f'method "cube_reorder" needs {needed} ancillas for this function, but ancillas '
                f'is {self._job.ancillas}; allow more, or use method "esop"'
            )
        yield cube_reorder.with_reordering(cubes, inputs, first)
        if self._job.ignore_garbage:
            with suppress(LimitError):
                ops = cube_reorder.with_fresh_ancillas(cubes, inputs, first)
                check_limit(
                    "ancillas",
                    touched(ops).bit_length() - first,
                    min(self._job.ancillas, _MAX_OR_CUBES),
                )
                yield ops

    def _homogeneous(self) -> Iterator[list[Op]]:
        inputs, goal = self._task.inputs, self._task.goal
        yield homogeneous.factored(self._forms.monomials(), inputs, goal)
        if self._forms.narrow and inputs <= _THINNED_INPUTS:
            change, forms = thinned(
                [reed_muller(t, inputs) for t in self._forms.tables], inputs, goal
            )
            if change:
                yield conjugated(
                    change, homogeneous.factored([rows_of(f) for f in forms], inputs, goal)
                )

    def _unnamed(self, needed: bool) -> Iterator[list[Op]]:
        """Yield circuits by the methods that suit dense tables and sums of products."""
        forms, task = self._forms, self._task
        if forms.narrow and (xor_into.fits_tables(task) or (needed and not forms.cover)):
            check_limit("inputs of a table with no small ESOP", task.inputs, _MAX_WALKED_INPUTS)
            yield from xor_into.beyond_esop(forms.tables, task)
        if (
            forms.cover
            and forms.cover.type != "esop"
            and (needed or len(forms.cover.rows) <= _MAX_OR_CUBES)
        ):
            yield or_of_cubes(forms.cover, task)


def _light(run: Run) -> None:
    recipes.quick(run)
    if len(run.best) <= _SEARCHED_GATES:
        recipes.refine(run, run.best)


def _strong(run: Run) -> None:
    recipes.refine(run, run.best)
    if len(run.best) <= 4 * _SEARCHED_GATES:
        run.context = attrs.evolve(run.context, effort=_EFFORT)
        recipes.refine(run, run.best)
