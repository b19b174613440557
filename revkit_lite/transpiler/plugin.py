"""`transpile(circuit, init_method="revkit")`. Qiskit finds this by its entry point."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import attrs

from revkit_lite.analysis.objectives import Model
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.ir.arguments import import_extra
from revkit_lite.steering.budgets import BRISK
from revkit_lite.transpiler.baseline import CX_BASIS, Baseline
from revkit_lite.transpiler.chip import Chip, basis_of, renaming_stage
from revkit_lite.transpiler.passes import FITS, pass_class
from revkit_lite.transpiler.replacing import Replacer

_EFFORTS: dict[int, Effort] = {1: 0, 2: 1, 3: 1}  # level 0 asks for no optimization
_DEFAULT_LEVEL = 2  # as in `transpile`
_CLIFFORD_T = ("cx", "h", "s", "sdg", "t", "tdg", "x", "z")
_PRESETS = "qiskit.transpiler.preset_passmanagers."


class InitStage:
    """Qiskit's own init stage, with the reversible stretches rewritten first."""

    def pass_manager(self, pass_manager_config: Any, optimization_level: int | None = None) -> Any:
        """Return the stage, as `PassManagerStagePlugin` asks."""
        config = pass_manager_config
        level = _DEFAULT_LEVEL if optimization_level is None else optimization_level
        clifford_t = _is_clifford_t(config)
        stage = _own_stage(config, level, clifford_t)
        if not level or _is_faulty():
            return stage
        basis = basis_of(config)
        only = None if not basis or _is_universal(basis) else basis
        baseline: Baseline | None = None  # with none, Toffoli gates stay whole
        if "ccx" not in basis and not only and (basis or config.coupling_map):
            baseline = Baseline(
                level,
                _CLIFFORD_T if clifford_t else CX_BASIS,
                bool(config.qubits_initially_zero),
                config.hls_config,
            )
        objective: Model = "t_count" if clifford_t else "cx"
        call = CallOptions.checked(objective, _EFFORTS[level])
        if baseline and not clifford_t and call.budget.searches:
            call = attrs.evolve(call, budget=BRISK)
        transpiler = import_extra("qiskit.transpiler", "qiskit")
        if baseline and not clifford_t and _needs_routing(config.coupling_map):
            replacer = Replacer(call, baseline, is_routed=True, native=basis)
            first = pass_class()(replacer, Chip(config, level, replacer, baseline))
            rest = [_when(_fits, renaming_stage()), _when(_does_not_fit, stage)]
            return transpiler.PassManager([first, *rest])
        replacer = Replacer(call, baseline, only, native=basis if baseline else None)
        manager = transpiler.PassManager(pass_class()(replacer))
        return manager + stage if stage else manager


def _is_faulty() -> bool:
    """Before 2.0.3, Qiskit's `ElidePermutations` misreads the permutations that we write."""
    version = re.findall(r"\d+", import_extra("qiskit", "qiskit").__version__)
    return tuple(map(int, version[:3])) < (2, 0, 3)


def _needs_routing(coupling_map: Any) -> bool:
    if coupling_map is None:
        return False
    return len(set(map(frozenset, coupling_map.get_edges()))) < math.comb(coupling_map.size(), 2)


def _fits(properties: Any) -> bool:
    return bool(properties[FITS])


def _does_not_fit(properties: Any) -> bool:
    """Qiskit's own stage turns gates into renamings, which would undo a fit."""
    return not properties[FITS]


def _when(condition: Callable[[Any], bool], stage: Any) -> Any:
    controller = import_extra("qiskit.passmanager", "qiskit").ConditionalController
    return controller(stage.to_flow_controller(), condition=condition)


@lru_cache(maxsize=16)
def _is_universal(basis: frozenset[str]) -> bool:
    """Tell whether Qiskit can spell in this basis all that a replacement may hold."""
    qiskit = import_extra("qiskit", "qiskit")
    standard = import_extra("qiskit.circuit.library", "qiskit").get_standard_gate_name_mapping()
    probe = qiskit.QuantumCircuit(3)
    for name in (*_CLIFFORD_T, "cz", "ccx"):
        probe.append(standard[name], range(standard[name].num_qubits))
    try:
        qiskit.transpile(probe, basis_gates=sorted(basis & standard.keys()), optimization_level=0)
    except (qiskit.QiskitError, ValueError):
        return False
    return not basis.isdisjoint(standard)


def _own_stage(config: Any, level: int, clifford_t: bool) -> Any:
    """Newer versions have another stage for Clifford+T, whose options a plug-in must convert."""
    builtin = import_extra(_PRESETS + "builtin_plugins", "qiskit")
    options = getattr(builtin, "PassManagerCliffordTConfig", None)
    if clifford_t and (convert := getattr(options, "_from_legacy_config", None)):
        return builtin.CliffordTInitPassManager().pass_manager(convert(config), level)
    return builtin.DefaultInitPassManager().pass_manager(config, level)


def _is_clifford_t(config: Any) -> bool:
    """Qiskit has had a pipeline for such a basis since its version 2.1."""
    test = getattr(import_extra(_PRESETS + "common", "qiskit"), "is_clifford_t_basis", None)
    return bool(test and test(config.basis_gates, config.target))
