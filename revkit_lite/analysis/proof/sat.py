"""Hand what the graph could not prove to CaDiCaL, through the optional python-sat package."""

import time
from queue import SimpleQueue
from threading import Thread

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.analysis.proof.graph import FALSE, MiterGraph
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.errors import MissingExtraError
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided

# The solver cannot be interrupted, so it runs in slices and the clock is read between them.
_SLICE_CONFLICTS = 500
# Proposed merges may use this share of the time, at one slice each.
_MERGING_SHARE = 0.8
_OUT_OF_TIME = "the SAT solver reached the time limit"


def _variable(literal: int) -> int:
    return -(literal // 2 * 2 + 1) if is_negated(literal) else literal + 1


class _SatSolver:
    """Node n is variable 2n + 1, and the AND of its factors is variable 2n + 2."""

    def __init__(self, deadline: float) -> None:
        self.backend = import_extra("pysat.solvers", "sat").Solver(name="cadical195")
        self.backend.add_clause([-_variable(FALSE)])
        self._encoded = {0}
        self._deadline = deadline
        now = time.monotonic()
        self._merging_deadline = now + _MERGING_SHARE * (deadline - now)
        self._slices: SimpleQueue[list[int] | None] = SimpleQueue()  # assumptions, or None to end
        self._answers: SimpleQueue[bool | Exception | None] = SimpleQueue()
        self._thread = Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Wait for the running slice, and free the solver."""
        self._slices.put(None)
        self._thread.join()

    def _serve(self) -> None:
        """Solve and clean up on a thread that Ctrl-C does not reach.

        On the main thread, python-sat takes Ctrl-C for itself while it solves, and frees the solver
        twice if Ctrl-C cuts its clean-up short. An executor's locks can stay held after Ctrl-C.
        """
        with self.backend:
            while (assumptions := self._slices.get()) is not None:
                try:
                    self.backend.conf_budget(_SLICE_CONFLICTS)
                    self._answers.put(self.backend.solve_limited(assumptions))
                except Exception as error:
                    self._answers.put(error)

    def _slice(self, assumptions: list[int]) -> bool | None:
        self._slices.put(assumptions)
        if isinstance(answer := self._answers.get(), Exception):
            raise answer
        return answer

    def _encode(self, graph: MiterGraph, literals: list[int]) -> None:
        add = self.backend.add_clause
        while literals:
            node = node_of(literals.pop())
            definition = graph.definitions[node]
            if node in self._encoded or definition is None:
                continue
            self._encoded.add(node)
            literals += [definition[0], *definition[1]]
            out, base = 2 * node + 1, _variable(definition[0])
            factors = [_variable(factor) for factor in definition[1]]
            term = factors[0] if len(factors) == 1 else out + 1
            if len(factors) > 1:
                add([term, *(-factor for factor in factors)])
                for factor in factors:
                    add([-term, factor])
            for sign in (1, -1):
                add([-out, sign * base, sign * term])
                add([out, -sign * base, sign * term])

    def differ(
        self, graph: MiterGraph, first: int, second: int, persist: bool = True
    ) -> bool | None:
        """Tell whether two literals can differ; None if time or the one slice ran out."""
        self._encode(graph, [first, second])
        for sign in (1, -1):
            assumptions = [sign * _variable(first), -sign * _variable(second)]
            answer = None
            while answer is None:
                if time.monotonic() >= self._deadline:
                    return None
                answer = self._slice(assumptions)
                if answer is None and not persist:
                    return None
            if answer:
                return True
            self.backend.add_clause([-assumption for assumption in assumptions])
        return False

    def merges(self, graph: MiterGraph, first: int, second: int) -> bool:
        """Tell whether two literals are quickly shown equal."""
        in_time = time.monotonic() < self._merging_deadline
        return in_time and self.differ(graph, first, second, persist=False) is False


def by_sat(miter: Miter, sample: Sample, deadline: float) -> Verdict:
    """Decide the miter before `deadline`, a reading of `time.monotonic`, if the solver can."""
    if time.monotonic() >= deadline:
        return undecided(_OUT_OF_TIME)
    try:
        solver = _SatSolver(deadline)
    except MissingExtraError:
        return undecided("a proof needs the SAT solver; install the extra revkit-lite[sat]")
    try:
        return _decided(MiterGraph(miter, sample, solver.merges, deadline), solver)
    finally:
        solver.close()


def _decided(graph: MiterGraph, solver: _SatSolver) -> Verdict:
    for literal in sorted(graph.must_be_false):
        if (answer := solver.differ(graph, literal, FALSE)) is not False:
            return undecided("a control or an output is not Boolean" if answer else _OUT_OF_TIME)
    for pair in graph.unproved:
        if (answer := solver.differ(graph, *pair)) is None:
            return undecided(_OUT_OF_TIME)
        if answer:
            true = {-_variable(FALSE), *solver.backend.get_model()}
            values = [_variable(literal) in true for literal in graph.inputs]
            return refuted(sum(value << line for line, value in enumerate(values)))
    return proved("the SAT solver found no differing input")
