"""Synthesize, optimize, map and verify reversible circuits.

The names in `__all__` are the public API. Submodules are private.
"""

from revkit_lite import compiler as _compiler  # noqa: F401  (these two fill in from_python)
from revkit_lite import tracing as _tracing  # noqa: F401
from revkit_lite.analysis.equivalence import equivalent
from revkit_lite.analysis.simulation.circuits import permutation, simulate
from revkit_lite.batch import optimize_many
from revkit_lite.drawing.comparison import compare
from revkit_lite.drawing.diagrams import draw
from revkit_lite.drivers.clifford_t import to_clifford_t
from revkit_lite.drivers.controlled import controlled
from revkit_lite.drivers.costs import cost
from revkit_lite.drivers.in_place import synthesize_permutation
from revkit_lite.drivers.mapping import to_nct, to_ncv
from revkit_lite.drivers.optimize import apply_templates, optimize, remove_identities, run_passes
from revkit_lite.drivers.programs import synthesize_clifford_t
from revkit_lite.drivers.progress import PassReport
from revkit_lite.drivers.routines import compile_function
from revkit_lite.drivers.synthesize import synthesize
from revkit_lite.formats.files import dumps, loads, loads_function, read, read_function, write
from revkit_lite.interop.cirq import from_cirq, to_cirq
from revkit_lite.interop.qiskit import from_qiskit, to_qiskit
from revkit_lite.interop.routines import to_pennylane, to_qualtran
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.gate import (
    Gate,
    cnot,
    fredkin,
    not_,
    peres,
    peres_inverse,
    toffoli,
    v,
    v_dagger,
)
from revkit_lite.ir.routine import Routine
from revkit_lite.ir.types import Bytes, Fixed, Int, Mod, UInt
from revkit_lite.ir.verdict import Verdict
from revkit_lite.transpiler import qiskit_pass

__version__ = "0.3.0"

__all__ = [
    "BooleanFunction",
    "Bytes",
    "Circuit",
    "CliffordT",
    "Fixed",
    "Gate",
    "Int",
    "LimitError",
    "Mod",
    "PassReport",
    "RevkitError",
    "Routine",
    "UInt",
    "Verdict",
    "apply_templates",
    "cnot",
    "compare",
    "compile_function",
    "controlled",
    "cost",
    "draw",
    "dumps",
    "equivalent",
    "fredkin",
    "from_cirq",
    "from_qiskit",
    "loads",
    "loads_function",
    "not_",
    "optimize",
    "optimize_many",
    "peres",
    "peres_inverse",
    "permutation",
    "qiskit_pass",
    "read",
    "read_function",
    "remove_identities",
    "run_passes",
    "simulate",
    "synthesize",
    "synthesize_clifford_t",
    "synthesize_permutation",
    "to_cirq",
    "to_clifford_t",
    "to_nct",
    "to_ncv",
    "to_pennylane",
    "to_qiskit",
    "to_qualtran",
    "toffoli",
    "v",
    "v_dagger",
    "write",
]
