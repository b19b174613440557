"""Synthesize, optimize, map and verify reversible circuits."""

from revkit_lite.analysis.costs import cost
from revkit_lite.analysis.simulation import permutation, simulate
from revkit_lite.formats.files import dumps, loads, loads_function, read, read_function, write
from revkit_lite.ir.circuit import Circuit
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

__version__ = "0.1.0"
from revkit_lite.analysis.equivalence import equivalent
from revkit_lite.drivers.optimize import optimize, remove_identities, apply_templates, run_passes
from revkit_lite.drivers.synthesize import synthesize
from revkit_lite.drivers.in_place import synthesize_permutation
from revkit_lite.drivers.mapping import to_nct, to_ncv
