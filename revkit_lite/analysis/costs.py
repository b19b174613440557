"""`cost`."""

from collections.abc import Callable
from typing import overload

from revkit_lite.analysis.objectives import MODEL_NAMES, Model, ModelName, objective_of
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.gate import Gate


@overload
def cost(circuit: Circuit | CliffordT, model: ModelName = "quantum") -> int: ...
@overload
def cost(circuit: Circuit, model: Callable[[Gate, int], float]) -> float: ...
def cost(circuit: Circuit | CliffordT, model: Model = "quantum") -> float:
    """Price a circuit by a named model, or by a callable from (gate, number of lines).

    A `CliffordT` program has a "t_count", "t_depth", "cx", "gates" and "depth".

    >>> from revkit_lite import Circuit, cnot, toffoli
    >>> half_adder = Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)])
    >>> cost(half_adder), cost(half_adder, "quantum_peres"), cost(half_adder, "t_count")
    (6, 4, 7)
    """
    if isinstance(circuit, CliffordT):
        empty = CliffordT(0, ())
        suited = [name for name in MODEL_NAMES if objective_of(name).program(empty) is not None]
        check_choice("cost model for a Clifford+T program", model, suited)
        return objective_of(model).program(circuit) or 0
    check_type("circuit", circuit, Circuit)
    return objective_of(model, "cost model").circuit(circuit.gates, circuit.num_lines)
