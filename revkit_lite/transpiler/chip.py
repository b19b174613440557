"""Choose among the versions of a circuit by their two-qubit gates on the chip."""

import copy
import math
from functools import cached_property
from typing import Any, NamedTuple

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.ir.arguments import import_extra
from revkit_lite.transpiler.fitting import Fitting
from revkit_lite.transpiler.natives import OPEN_BASIS
from revkit_lite.transpiler.replacing import Replacer
from revkit_lite.transpiler.rewriting import DagRewriter
from revkit_lite.transpiler.rival import CONTROL_FLOW, Rival, counts_of, run_or_none
from revkit_lite.transpiler.stretches import may_gain

_LIKE_CX = {"cx", "cz", "ecr"}
_SMALL = 9  # on more qubits, Qiskit's router may do better than ours
_CLEAR_WIN = 0.95  # of what Qiskit takes


class Choice(NamedTuple):
    """A `qiskit.QuantumCircuit` and its two-qubit gates. One that `fits` needs no routing."""

    cost: float
    circuit: Any = None
    fits: bool = False


class Chip:
    """Has the pipeline that Qiskit would run, with the same options and seed."""

    def __init__(self, config: Any, level: int, replacer: Replacer, rival: Rival) -> None:
        self._config, self._level, self._replacer, self._rival = config, level, replacer, rival
        self._basis = basis_of(config)
        self._neighbours = [0] * config.coupling_map.size()
        for pair in config.coupling_map.get_edges():
            for wire in pair:
                self._neighbours[wire] |= mask_of(pair) ^ 1 << wire
        # Then a circuit that fits stays as it is, and keeps its number of two-qubit gates.
        is_default = config.layout_method in (None, "default") and config.approximation_degree == 1
        entanglers = _entanglers(config)
        self._is_plain = is_default and bool(entanglers) and entanglers <= _LIKE_CX

    def chosen(self, dag: Any) -> tuple[Any, bool]:
        """Return the cheapest version of a DAG, and whether it fits already."""
        if not may_gain(dag):
            return dag, False
        converters = import_extra("qiskit.converters", "qiskit")
        given, rewriter = converters.dag_to_circuit(dag), DagRewriter(self._replacer)
        if (coupled := self._rival.cost(given)) is None:
            return rewriter.rewritten(dag), False
        circuits = (
            given if version is dag else converters.dag_to_circuit(version)
            for version in rewriter.versions(dag)
        )
        best = self._best_of(next(circuits), given, math.inf)
        # Routing only adds gates, so a result below Qiskit's count without it has won.
        if not self._is_plain or best.cost > _CLEAR_WIN * coupled[0]:
            theirs = self._cost(self._pipeline, given)
            while best.cost > _CLEAR_WIN * theirs and (other := next(circuits, None)) is not None:
                found = self._best_of(other, given, min(best.cost, theirs))
                best = found if found.cost < best.cost else best
            if best.cost >= theirs:
                return dag, False
        return converters.circuit_to_dag(best.circuit, False), best.fits

    def _best_of(self, circuit: Any, given: Any, limit: float) -> Choice:
        """Route one version, by our search, by Qiskit's, or by both."""
        best, fitting = Choice(math.inf), self._fitting(circuit)
        if fitting and fitting.cx_gates >= limit:
            return best
        if fitting and (found := self._fitted(fitting, given, limit)):
            best = found
            if len(fitting.qubits) <= _SMALL:
                return best
        cost = math.inf if circuit is given else self._cost(self._pipeline, circuit)
        return Choice(cost, circuit) if cost < best.cost else best

    def _fitting(self, circuit: Any) -> Fitting | None:
        """A gate of the chip's own would be lost by opening it, and control flow is not routed."""
        names = circuit.count_ops().keys()
        library = import_extra("qiskit.circuit.library", "qiskit")
        own = (names & self._basis) - library.get_standard_gate_name_mapping().keys()
        if own or names & {*CONTROL_FLOW, "store"} or self._config.routing_method == "none":
            return None
        opened = circuit if names <= {*OPEN_BASIS} else self._rival.opened(circuit, OPEN_BASIS)
        return None if opened is None else Fitting(opened)

    def _fitted(self, fitting: Fitting, given: Any, limit: float) -> Choice | None:
        layout = self._config.initial_layout
        if layout is not None and not isinstance(layout, list | tuple):
            layout = [layout.get_virtual_bits().get(qubit) for qubit in given.qubits]
        if layout is not None and not self._is_complete(layout, given):
            return None
        breadth = self._replacer.call.budget.route_breadth
        if (found := fitting.fitted(tuple(self._neighbours), layout, breadth, limit)) is None:
            return None
        cost = found.cx_gates if self._is_plain else self._cost(self._after_fitting, found.circuit)
        return Choice(cost, found.circuit, True)

    def _is_complete(self, layout: Any, given: Any) -> bool:
        """Qiskit has its own words for any other layout."""
        wires = range(len(self._neighbours))
        return len(layout) == given.num_qubits and all(wire in wires for wire in layout)

    @staticmethod
    def _cost(pipeline: Any, circuit: Any) -> float:
        result = run_or_none(pipeline, circuit)
        return math.inf if result is None else counts_of(result).cx_gates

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
