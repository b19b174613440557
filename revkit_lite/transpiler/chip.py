"""Choose among the versions of a circuit by their two-qubit gates on the chip, and their errors."""

import copy
import math
from functools import cached_property
from typing import Any, NamedTuple

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.interop.qiskit_operations import is_whole
from revkit_lite.ir.arguments import import_extra
from revkit_lite.transpiler.baseline import CONTROL_FLOW, Baseline, counts_of, run_or_none
from revkit_lite.transpiler.fitting import Fitting
from revkit_lite.transpiler.natives import OPEN_BASIS
from revkit_lite.transpiler.prospects import may_gain
from revkit_lite.transpiler.reliability import Loss, is_calibrated, loss_on
from revkit_lite.transpiler.replacing import Replacer
from revkit_lite.transpiler.rewriting import DagRewriter

_LIKE_CX = {"cx", "cz", "ecr"}
_SMALL = 9  # on more qubits, Qiskit's router may do better than ours
_CLEAR_WIN = 0.95  # of what Qiskit takes


class Choice(NamedTuple):
    """A `qiskit.QuantumCircuit`, and what it comes to. One that `fits` needs no routing."""

    cost: float  # in two-qubit gates
    loss: Loss = Loss()
    circuit: Any = None
    fits: bool = False

    def beats(self, other: "Choice") -> bool:
        """Tell whether this is better, and by no measure worse."""
        is_no_worse = self.cost <= other.cost and self.loss.is_within(other.loss)
        return is_no_worse and (self.cost, self.loss) != (other.cost, other.loss)


_NONE = Choice(math.inf, Loss(math.inf, math.inf))


def _best(*choices: Choice) -> Choice:
    return min(choices, key=lambda choice: (choice.loss.total, choice.cost))


class Chip:
    """Has the pipeline that Qiskit would run, with the same options and seed."""

    def __init__(self, config: Any, level: int, replacer: Replacer, baseline: Baseline) -> None:
        self._config, self._level, self._replacer, self._baseline = (
            config,
            level,
            replacer,
            baseline,
        )
        self._basis = basis_of(config)
        self._neighbours = [0] * config.coupling_map.size()
        for pair in config.coupling_map.get_edges():
            for wire in pair:
                self._neighbours[wire] |= mask_of(pair) ^ 1 << wire
        self._is_calibrated = is_calibrated(config.target)
        # Then a circuit that fits stays as it is, and its two-qubit gates are all that counts.
        is_default = config.layout_method in (None, "default") and config.approximation_degree == 1
        entanglers = _entanglers(config)
        is_like_cx = bool(entanglers) and entanglers <= _LIKE_CX
        self._is_plain = is_default and is_like_cx and not self._is_calibrated

    def chosen(self, dag: Any) -> tuple[Any, bool]:
        """Return the best version of a DAG, and whether it fits already."""
        if not may_gain(dag):
            return dag, False
        converters = import_extra("qiskit.converters", "qiskit")
        given, rewriter = converters.dag_to_circuit(dag), DagRewriter(self._replacer)
        circuits = (
            given if version is dag else converters.dag_to_circuit(version)
            for version in rewriter.versions(dag)
        )
        best = _NONE
        # Routing only adds gates, so a result below Qiskit's count without it has won.
        if self._is_plain and (coupled := self._baseline.cost(given)):
            best = self._best_of(next(circuits), given, _NONE)
            if best.cost <= _CLEAR_WIN * coupled[0]:
                return converters.circuit_to_dag(best.circuit, False), best.fits
        if (theirs := self._outcome(self._pipeline, given)) is _NONE:
            return rewriter.rewritten(dag), False
        best = best if best.beats(theirs) else _NONE
        while best.cost > _CLEAR_WIN * theirs.cost and (other := next(circuits, None)) is not None:
            best = _best(best, self._best_of(other, given, theirs))
        if best is _NONE:
            return dag, False
        return converters.circuit_to_dag(best.circuit, False), best.fits

    def _best_of(self, circuit: Any, given: Any, theirs: Choice) -> Choice:
        """Route one version, by our search, by Qiskit's, or by both. It must beat `theirs`."""
        best, fitting = _NONE, self._fitting(circuit)
        if fitting and fitting.cx_gates >= theirs.cost:
            return best
        if fitting and (found := self._fitted(fitting, given, theirs.cost)).beats(theirs):
            best = found
            if len(fitting.qubits) <= _SMALL:
                return best
        found = _NONE if circuit is given else self._outcome(self._pipeline, circuit)
        return _best(best, found) if found.beats(theirs) else best

    def _fitting(self, circuit: Any) -> Fitting | None:
        """A gate of the chip's own would be lost by opening it, and control flow is not routed."""
        names = circuit.count_ops().keys()
        library = import_extra("qiskit.circuit.library", "qiskit")
        own = (names & self._basis) - library.get_standard_gate_name_mapping().keys()
        if own or names & {*CONTROL_FLOW, "store"} or self._config.routing_method == "none":
            return None
        opened = circuit if names <= {*OPEN_BASIS} else self._baseline.opened(circuit, OPEN_BASIS)
        return None if opened is None else Fitting(opened)

    def _fitted(self, fitting: Fitting, given: Any, limit: float) -> Choice:
        if (layout := self._config.initial_layout) is not None:
            if isinstance(layout, import_extra("qiskit.transpiler", "qiskit").Layout):
                layout = map(layout.get_virtual_bits().get, given.qubits)
            layout = [int(wire) if is_whole(wire) else None for wire in layout]
            if not self._is_complete(layout, given):
                return _NONE
        breadth = self._replacer.call.budget.route_breadth
        if (found := fitting.fitted(tuple(self._neighbours), layout, breadth, limit)) is None:
            return _NONE
        if self._is_plain:
            return Choice(found.cx_gates, Loss(), found.circuit, True)
        return self._outcome(self._after_fitting, found.circuit)._replace(fits=True)

    def _is_complete(self, layout: Any, given: Any) -> bool:
        """Qiskit has its own words for any other layout."""
        wires = range(len(self._neighbours))
        return len(layout) == given.num_qubits and all(wire in wires for wire in layout)

    def _outcome(self, pipeline: Any, circuit: Any) -> Choice:
        if (result := run_or_none(pipeline, circuit)) is None:
            return _NONE
        loss = loss_on(self._config.target, result) if self._is_calibrated else Loss()
        return Choice(counts_of(result).cx_gates, loss, circuit)

    @cached_property
    def _pipeline(self) -> Any:
        presets = import_extra("qiskit.transpiler.preset_passmanagers", "qiskit")
        config = copy.copy(self._config)
        config.init_method = None
        return getattr(presets, f"level_{self._level}_pass_manager")(config)

    @cached_property
    def _after_fitting(self) -> Any:
        transpiler = import_extra("qiskit.transpiler", "qiskit")
        stages = {name: getattr(self._pipeline, name) for name in self._pipeline.stages}
        return transpiler.StagedPassManager(**stages | {"init": renaming_stage()})


def basis_of(config: Any) -> frozenset[str]:
    """Return the names of the gates that a `PassManagerConfig` allows, if it says."""
    return frozenset(config.basis_gates or getattr(config.target, "operation_names", ()))


def _entanglers(config: Any) -> set[str]:
    """Return the names of the target's two-qubit gates. Some pairs may have only one of them."""
    library = import_extra("qiskit.circuit.library", "qiskit")
    known = dict(library.get_standard_gate_name_mapping())
    for name in getattr(config.target, "operation_names", ()):
        known[name] = config.target.operation_from_name(name)
    return {name for name in basis_of(config) if getattr(known.get(name), "num_qubits", 0) == 2}


def renaming_stage() -> Any:
    """Return the stage that takes the permutation gates of a fitted circuit into its layout."""
    passes = import_extra("qiskit.transpiler.passes", "qiskit")
    return import_extra("qiskit.transpiler", "qiskit").PassManager(passes.ElidePermutations())
