"""`cost`."""

from collections.abc import Callable
from typing import Any, overload

from revkit_lite.analysis.objectives import (
    MODEL_NAMES,
    Model,
    ModelName,
    objective_of,
    t_count,
    toffoli,
)
from revkit_lite.drivers.clifford_t import to_clifford_t
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.flat_routines import flat_circuit
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.routine import Routine, call_of, compiled_of, toffoli_count


class _Default(str):
    """A name that the caller did not give, so that a routine can have another."""


_USUAL: Any = _Default("quantum")


@overload
def cost(circuit: Circuit | CliffordT | Routine, model: ModelName = ...) -> int: ...
@overload
def cost(circuit: Circuit | Routine, model: Callable[[Gate, int], float]) -> float: ...
def cost(circuit: Circuit | CliffordT | Routine, model: Model = _USUAL) -> float:
    """Price a circuit by a named model, or by a callable from (gate, number of lines).

    The usual model is "quantum", and for a `Routine` "toffoli". That and a routine's "t_count" are
    added up through its calls, at any size. Any other model flattens it first.
    A `CliffordT` program has a "t_count", "t_depth", "cx", "gates" and "depth".

    >>> from revkit_lite import Circuit, cnot, toffoli
    >>> half_adder = Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)])
    >>> cost(half_adder), cost(half_adder, "quantum_peres"), cost(half_adder, "t_count")
    (6, 4, 7)
    """
    if isinstance(circuit, Routine):
        return _of_a_routine(circuit, "toffoli" if model is _USUAL else model)
    if isinstance(circuit, CliffordT):
        empty = CliffordT(0, ())
        suited = [name for name in MODEL_NAMES if objective_of(name).program(empty) is not None]
        check_choice("cost model for a Clifford+T program", model, suited)
        return objective_of(model).program(circuit) or 0
    check_type("circuit", circuit, Circuit)
    return objective_of(model, "cost model").circuit(circuit.gates, circuit.num_lines)


def _of_a_routine(routine: Routine, model: Model) -> float:
    from revkit_lite.drivers.routine_programs import t_count_of

    objective = objective_of(model, "cost model")
    compiled = compiled_of(routine)
    if objective is toffoli.OBJECTIVE:
        return toffoli_count(routine)
    if objective is t_count.OBJECTIVE:
        return t_count_of(call_of(routine), compiled.measure)
    if objective.saves_layers or objective.saves_cx:
        layered = objective.saves_layers and compiled.objective == model
        program = to_clifford_t(routine, objective="t_depth" if layered else "t_count", effort=0)
        return objective.program(program) or 0
    flat = flat_circuit(routine)
    return objective.circuit(flat.gates, flat.num_lines)
