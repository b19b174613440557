"""`to_clifford_t`, and the pipeline that it shares with the Qiskit plug-in."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, get_args

from revkit_lite.analysis.program_check import confirmed_phase
from revkit_lite.analysis.values import simplified
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.drivers.progress import Listener, Progress, listening
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CX_GATES, T_GATES, CliffordT, Statement, count
from revkit_lite.ir.ops import ops_of_steps, steps_of_ops
from revkit_lite.ir.steps import NOT, Step, steps_of
from revkit_lite.mapping.clifford_t.lowering import lowered
from revkit_lite.mapping.nct import lines_to_add
from revkit_lite.passes.cx_savings import arranged_for_cx
from revkit_lite.passes.opening import openings

CliffordObjective = Literal["t_count", "cx"]


def to_clifford_t(
    circuit: Circuit,
    *,
    objective: CliffordObjective = "t_count",
    ancillas: int = 0,
    measure: bool = False,
    assume_constants: bool = False,
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> CliffordT:
    """Return a checked program that is the circuit exactly, up to one global phase.

    Up to `ancillas` added qubits start and end as 0; one is added in any case if a gate of three or
    more controls touches every line. With `measure`, qubits are erased by measurement, which takes
    no T gate. `assume_constants` relies on the circuit's constant inputs. This lowers the gates as
    they are, so `optimize` comes first.

    >>> from revkit_lite import cost, toffoli
    >>> gate = Circuit(3, [toffoli(0, 1, 2)])
    >>> cost(to_clifford_t(gate), "t_count"), cost(to_clifford_t(gate), "cx")
    (7, 6)
    >>> to_clifford_t(gate, ancillas=1, measure=True)
    <CliffordT: qubits 4, T-count 4, T-depth 4, CX count 5, measurements 1>
    """
    check_type("circuit", circuit, Circuit)
    check_choice("objective", objective, get_args(CliffordObjective))
    call = CallOptions.checked(objective, effort, ancillas, assume_constants, time_limit=time_limit)
    with listening(progress) as listener:
        return program_of(circuit, call, bool(measure), listener)


def program_rank(program: CliffordT, call: CallOptions) -> tuple[int, ...]:
    """Return the objective's price of a program, and then what breaks ties."""
    price, statements = call.objective.program(program) or 0, program.statements
    return price, count(statements, T_GATES), count(statements, CX_GATES), len(statements)


def program_of(
    circuit: Circuit, call: CallOptions, measure: bool, listener: Listener | None = None
) -> CliffordT:
    """Return what `to_clifford_t` does."""
    steps, width = steps_of(circuit.gates), circuit.num_lines
    sizes = [len(controls) for _, controls, _ in steps if controls]
    most = max(sizes, default=0)
    useful = max(most - 2, 0) + sum(sizes) - len(sizes)  # for a ladder, and for every product
    added = lines_to_add(most, width, min(call.ancillas, useful))
    constants = (circuit.constants if call.assume_constants else (None,) * width) + (0,) * added

    def rank(statements: list[Statement]) -> tuple[int, ...]:
        return program_rank(CliffordT(len(constants), tuple(statements)), call)

    best = Lowering(call, constants, rank, measure).best(steps, width, listener)
    return _on_fewest_qubits(best.statements, circuit)


class Lowered(NamedTuple):
    """Steps with their wide gates opened, and the statements made of them."""

    opened: list[Step]
    statements: list[Statement]
    phase: int = 0  # once they are checked: their global phase, in eighths of a turn


class Lowering(NamedTuple):
    """Arrange, open, lower, choose and check. `constants` has an entry for every usable qubit."""

    call: CallOptions
    constants: Sequence[int | None]
    rank: Callable[[list[Statement]], tuple[int, ...]]
    measure: bool = False
    leaves_wide: bool = False  # also try leaving the wide gates for another tool to open

    def best(self, steps: list[Step], width: int, listener: Listener | None = None) -> Lowered:
        """Return the best program for the steps of a circuit of `width` lines."""
        starts = self._arrangements(steps, width)
        best = Best[Lowered](lambda each: self.rank(each.statements), listener)
        for opened in (opened for start in starts for opened in self._openings(start)):
            statements = lowered(opened, self.constants, self.measure, self.call.objective.saves_cx)
            best.offer("clifford_t", Lowered(opened, statements))
            if self.call.meter.expired():
                break
        opened, statements, _ = best.found
        return best.found._replace(phase=confirmed_phase(steps, opened, statements, self.constants))

    def _arrangements(self, steps: list[Step], width: int) -> list[list[Step]]:
        """Return the steps, and an order that promises fewer CX gates if those count."""
        moves = self.call.budget.cx_moves if self.call.objective.saves_cx else 0
        if not moves or any(turns != NOT for turns, _, _ in steps):
            return [steps]
        ops = ops_of_steps(steps)
        other = arranged_for_cx(ops, self.call.goal(width), moves)
        return [steps] if other == ops else [steps, steps_of_ops(other)]

    def _openings(self, steps: list[Step]) -> Iterator[list[Step]]:
        compares = len(steps) <= self.call.budget.compared_gates
        yield from openings(steps, self.constants, self.measure, compares)
        if self.leaves_wide and any(len(controls) > 2 for _, controls, _ in steps):
            yield simplified(steps, self.constants)


def _on_fewest_qubits(statements: list[Statement], circuit: Circuit) -> CliffordT:
    width = circuit.num_lines
    added = sorted({qubit for each in statements for qubit in each.qubits if qubit >= width})
    if added and added[-1] >= width + len(added):
        moved = dict(zip([*range(width), *added], range(width + len(added)), strict=True))
        statements = [
            Statement(
                name, tuple([moved[qubit] for qubit in qubits]), condition and moved[condition]
            )
            for name, qubits, condition in statements
        ]
    return CliffordT(width + len(added), tuple(statements), circuit.measurements)
