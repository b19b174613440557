"""`to_clifford_t`."""

from typing import Literal, get_args

import attrs

from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.drivers.lowering import Lowering
from revkit_lite.drivers.progress import Progress, listening
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.clifford_t import (
    CX_GATES,
    T_GATES,
    CliffordT,
    Statement,
    count,
    finished,
    on_fewest_qubits,
)
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.routine import Routine
from revkit_lite.ir.steps import most_controls, steps_of
from revkit_lite.mapping.nct import lines_to_add

CliffordObjective = Literal["t_count", "t_depth", "cx"]


def to_clifford_t(
    circuit: Circuit | Routine,
    *,
    objective: CliffordObjective = "t_count",
    ancillas: int = 0,
    measure: bool = False,
    assume_constants: bool = False,
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> CliffordT:
    """Return a checked program that is the circuit exactly, with the global phase that it states.

    Up to `ancillas` added qubits start and end as 0; one is added in any case if a gate of three or
    more controls touches every line. With `measure`, qubits are erased by measurement, which takes
    no T gate. `assume_constants` relies on the circuit's constant inputs. Effort 0 is quick, 1 also
    searches for fewer T gates, and 2 for longer. None changes the logic, so `optimize` comes first.
    A routine is flattened gate by gate, and measures if it was compiled to.

    >>> from revkit_lite import cost, toffoli
    >>> gate = Circuit(3, [toffoli(0, 1, 2)])
    >>> cost(to_clifford_t(gate), "t_count"), cost(to_clifford_t(gate), "cx")
    (7, 6)
    >>> to_clifford_t(gate, ancillas=1, measure=True)
    <CliffordT: qubits 4, T-count 4, T-depth 4, CX count 5, measurements 1>
    """
    check_type("circuit", circuit, Routine if isinstance(circuit, Routine) else Circuit)
    check_choice("objective", objective, get_args(CliffordObjective))
    call = CallOptions.checked(objective, effort, ancillas, assume_constants, time_limit=time_limit)
    if isinstance(circuit, Routine):
        from revkit_lite.drivers.routine_programs import program_of

        with listening(progress, call.meter):
            return program_of(circuit, call, bool(measure))
    lowering = lowering_of(circuit, call, bool(measure))
    with listening(progress, call.meter) as listener:
        eighths = lowering.confirm(found := lowering.best(listener))
    program = on_fewest_qubits(found.statements, circuit.num_lines, circuit.measurements)
    marks = attrs.evolve(circuit, gates=(), constants=_relied_on(circuit, call))
    return finished(program, eighths, with_ancillas(marks, program.num_qubits - circuit.num_lines))


def _relied_on(circuit: Circuit, call: CallOptions) -> tuple[int | None, ...]:
    return circuit.constants if call.assume_constants else (None,) * circuit.num_lines


def program_rank(program: CliffordT, call: CallOptions) -> tuple[int, ...]:
    """Return the objective's price of a program, and then what breaks ties."""
    price, statements = call.objective.program(program) or 0, program.statements
    return price, count(statements, T_GATES), count(statements, CX_GATES), len(statements)


def lowering_of(circuit: Circuit, call: CallOptions, measure: bool) -> Lowering:
    """Return the lowering of a circuit, whose programs `program_rank` judges."""
    most = min(circuit.num_lines + max(call.ancillas, 1), MAX_LINES + 1)

    def rank(statements: list[Statement]) -> tuple[int, ...]:
        return program_rank(CliffordT(most, tuple(statements)), call)

    least = lines_to_add(most_controls(steps := steps_of(circuit.gates)), circuit.num_lines, 0)
    return Lowering(steps, _relied_on(circuit, call), call, rank, measure, least)
