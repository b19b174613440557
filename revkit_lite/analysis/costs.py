"""Cost models. docs/costs.md defines each."""

import math
import numbers
from collections import Counter
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Literal, get_args, overload

from revkit_lite.ir import clifford_t
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import PERES_KINDS, V_KINDS, Gate

ModelName = Literal[
    "quantum", "quantum_peres", "gates", "two_qubit", "toffoli", "t_count", "depth", "cx"
]
MODEL_NAMES: tuple[ModelName, ...] = get_args(ModelName)
Model = ModelName | Callable[[Gate, int], float]

PERES_COST = 4
_PERES_CX = 5
PERES_SAVING = 2  # a Toffoli gate and a CNOT cost 6 apart


def quantum_cost(controls: int, free: int, all_negative: bool) -> int:
    """Price a Toffoli gate by RevLib's table, given how many lines it leaves free."""
    surcharge = min(controls, 2)
    if controls <= 3:
        base = (1, 1, 5, 13)[controls]
    elif free >= controls - 2:
        base = 12 * controls - 22
    elif free == 0 or controls == 4:
        base = (2 << controls) - 3
    else:
        base, surcharge = {5: 52, 6: 80, 7: 100}.get(controls, 24 * controls - 64), 4
    return base + surcharge * all_negative


def toffoli_count(controls: int, free: int, all_negative: bool) -> int:
    """Count two-control gates in Barenco's ladders. A gate with no free line is lent one."""
    if controls <= 2:
        return controls // 2
    if free >= controls - 2 or controls == 3:
        return 4 * (controls - 2)
    return 10 if controls == 4 else 8 * (controls - 3)


def t_count(controls: int, free: int, all_negative: bool) -> int:
    """Count T gates, after Maslov, "Advantages of Using Relative-Phase Toffoli Gates"."""
    if controls <= 2:
        return 7 * (controls // 2)
    return (8 if free >= (controls - 1) // 2 else 16) * (controls - 1)


def cx_count(controls: int, free: int, all_negative: bool) -> int:
    """Estimate the CX gates of a lone gate that may borrow its free lines, as Qiskit opens it."""
    if controls <= 3:
        return (0, 1, 6, 14)[controls]
    if free >= controls - 2 or (free and controls == 4):
        return 8 * controls - 12
    return 12 * controls - 18 if free else max(36, 44 * controls - 140)


TOFFOLI_PRICES: dict[str, Callable[[int, int, bool], int]] = {
    "quantum": quantum_cost,
    "quantum_peres": quantum_cost,
    "toffoli": toffoli_count,
    "t_count": t_count,
    "cx": cx_count,
}


def counts_toffolis(model: Model) -> bool:
    """Tell whether CNOT gates are free under a model, so that only the AND structure matters."""
    return model in ("toffoli", "t_count")


def gate_cost(gate: Gate, width: int, model: Model) -> float:
    """Price one gate by itself. Models that count gates, runs or layers give 1."""
    if not isinstance(model, str):
        return _checked(model(gate, width), gate)
    price = TOFFOLI_PRICES.get(model)
    if price is None:
        return 1
    controls = len(gate.controls)
    if gate.kind == "toffoli":
        return price(controls, width - controls - 1, not controls or max(gate.controls) < 0)
    quantum = price is quantum_cost
    if price is cx_count:  # a Peres gate hides its CNOT, and a Fredkin gate has two
        if gate.kind == "fredkin":
            return price(controls + 1, width - controls - 2, False) + 2
        return 2 * controls if gate.kind in V_KINDS else _PERES_CX
    if gate.kind in V_KINDS:
        return int(quantum)
    if quantum and gate.kind in PERES_KINDS:
        return PERES_COST
    return price(controls + 1, width - controls - 2, False) + 2 * quantum


def _checked(price: float, gate: Gate) -> float:
    if isinstance(price, numbers.Integral) and price >= 0:
        return int(price)
    if isinstance(price, numbers.Real) and 0 <= float(price) < math.inf:
        return float(price)
    raise RevkitError(f"the cost model gave {price!r} for {gate!r}; it must be finite and >= 0")


def _form_peres(first: Gate, second: Gate) -> bool:
    wide, narrow = (first, second) if len(first.controls) == 2 else (second, first)
    return (
        first.kind == second.kind == "toffoli"
        and len(narrow.controls) == 1
        and narrow.controls[0] >= 0
        and wide.controls == tuple(sorted(narrow.controls + narrow.targets))
    )


def _peres_pairs(gates: Sequence[Gate]) -> int:
    pairs, position = 0, 1
    while position < len(gates):
        paired = _form_peres(gates[position - 1], gates[position])
        pairs += paired
        position += 1 + paired
    return pairs


def _depth(gates: Sequence[Gate], width: int) -> int:
    layers = [0] * width
    for gate in gates:
        lines = gate.lines
        layer = 1 + max([layers[line] for line in lines])
        for line in lines:
            layers[line] = layer
    return max(layers, default=0)


def count_runs(operands: Sequence[Sequence[int]]) -> int:
    """Count runs of gates on one pair of lines. A one-line gate joins any run on its line."""
    run_on: dict[int, int] = {}
    alone = set()
    runs = 0
    for lines in operands:
        if len(lines) == 1:
            alone.add(lines[0])
        elif run_on.get(lines[0], -1) != run_on.get(lines[1]):
            runs += 1
            run_on[lines[0]] = run_on[lines[1]] = runs
    return runs + len(alone - run_on.keys())


def _two_qubit(gates: Sequence[Gate]) -> int:
    operands = [gate.lines for gate in gates]
    for position, lines in enumerate(operands):
        if len(lines) > 2:
            raise RevkitError(
                f"gate {position}, {gates[position]!r}, acts on more than two lines, so the "
                "two_qubit model cannot price it; map the circuit with to_ncv first"
            )
    return count_runs(operands)


def check_model(model: Model, what: str = "cost model") -> None:
    """Raise unless `model` is a known name or a callable."""
    if not callable(model):
        check_choice(what, model, MODEL_NAMES)


def gates_cost(gates: Sequence[Gate], width: int, model: Model) -> float:
    """Price gates on `width` lines."""
    if model == "depth":
        return _depth(gates, width)
    if model == "two_qubit":
        return _two_qubit(gates)
    if isinstance(model, str):  # a named model sees only a gate's kind and its controls
        shapes = list(map(attrgetter("kind", "controls"), gates))
        typical = dict(zip(shapes, gates, strict=True))
        total = sum([n * gate_cost(typical[s], width, model) for s, n in Counter(shapes).items()])
    else:
        total = sum([gate_cost(gate, width, model) for gate in gates])
    return total - PERES_SAVING * _peres_pairs(gates) if model == "quantum_peres" else total


_PROGRAM_COSTS: dict[str, Callable[[CliffordT], int]] = {
    "t_count": lambda program: clifford_t.count(program.statements, clifford_t.T_GATES),
    "cx": lambda program: clifford_t.count(program.statements, ("cx", "cz")),
    "gates": len,
    "depth": clifford_t.depth,
}


@overload
def cost(circuit: Circuit | CliffordT, model: ModelName = "quantum") -> int: ...
@overload
def cost(circuit: Circuit, model: Callable[[Gate, int], float]) -> float: ...
def cost(circuit: Circuit | CliffordT, model: Model = "quantum") -> float:
    """Price a circuit by a named model, or by a callable from (gate, number of lines).

    A `CliffordT` program has a "t_count", "cx", "gates" and "depth".

    >>> from revkit_lite import Circuit, cnot, toffoli
    >>> half_adder = Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)])
    >>> cost(half_adder), cost(half_adder, "quantum_peres"), cost(half_adder, "t_count")
    (6, 4, 7)
    """
    if isinstance(circuit, CliffordT):
        check_choice("cost model for a Clifford+T program", model, _PROGRAM_COSTS)
        return _PROGRAM_COSTS[str(model)](circuit)
    check_type("circuit", circuit, Circuit)
    check_model(model)
    return gates_cost(circuit.gates, circuit.num_lines, model)
