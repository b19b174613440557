"""What an objective tells the rest of the library."""

import math
import numbers
from collections import Counter
from collections.abc import Callable, Sequence
from operator import attrgetter

from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import PERES_KINDS, V_KINDS, Gate, Kind
from revkit_lite.ir.ops import Op, gate_of_op

Correction = Callable[[Sequence[Op]], float]


class Objective:
    """A cost, and the methods that suit it. A subclass overrides what differs from these defaults.

    Passes steer by a sum of prices over ops, plus a correction. `circuit` has the last word.
    """

    by_shape = True  # a gate's price depends on its kind and its controls, not on its lines
    free_linear = False  # NOT and CNOT gates are free, so tensor rank and networks come first
    by_pair = False  # it counts runs on a pair of lines, so it prices NCV circuits only
    counts_ncv_gates = False  # in an NCV circuit, every gate costs about 1
    saves_cx = False  # lowering should save CX gates before T gates
    saves_layers = False  # lowering should put T gates side by side, on further qubits
    by_lowering = False  # the last choice among circuits is by their programs
    paying_kinds: frozenset[Kind] = PERES_KINDS | {"fredkin"}  # passes steer towards these
    peres_saving = 0  # on a Toffoli gate beside a CNOT, if the two could be a Peres gate
    correction: Correction | None = None  # for a cost that is no sum over gates

    def toffoli(self, controls: int, free: int, all_negative: bool) -> float:
        """Price a Toffoli gate, given how many lines it leaves free."""
        raise NotImplementedError

    def gate(self, gate: Gate, width: int) -> float:
        """Price a gate: V as a CNOT, and a Fredkin or Peres gate as its parts."""
        controls, free = len(gate.controls), width - len(gate.controls) - len(gate.targets)
        if gate.kind == "toffoli" or gate.kind in V_KINDS:
            return self.toffoli(controls, free, max(gate.controls, default=-1) < 0)
        cnots = 2 if gate.kind == "fredkin" else 1
        return self.toffoli(controls + 1, free, False) + cnots * self.toffoli(1, width - 2, False)

    def op(self, op: Op, width: int) -> float:
        """Return the price by which passes steer."""
        controls = op[1].bit_count()
        return self.toffoli(controls, width - controls - 1, not op[2])

    def circuit(self, gates: Sequence[Gate], width: int) -> float:
        """Price gates on `width` lines."""
        shapes = list(map(attrgetter("kind", "controls"), gates))
        typical = dict(zip(shapes, gates, strict=True))
        return sum([n * self.gate(typical[shape], width) for shape, n in Counter(shapes).items()])

    def program(self, program: CliffordT) -> int | None:
        """Price a Clifford+T program, if that has a meaning."""
        return None

    def arranged(self, ops: list[Op]) -> list[Op]:
        """Return the ops in the cheapest order that commuting allows."""
        return ops


class UserModel(Objective):
    """A user's callable from (gate, number of lines) to a price, which may depend on anything."""

    by_shape = False

    def __init__(self, model: Callable[[Gate, int], float]) -> None:
        self._model = model

    def gate(self, gate: Gate, width: int) -> float:
        price = self._model(gate, width)
        if isinstance(price, numbers.Integral) and price >= 0:
            return int(price)
        if isinstance(price, numbers.Real) and 0 <= float(price) < math.inf:
            return float(price)
        raise RevkitError(f"the cost model gave {price!r} for {gate!r}; it must be finite and >= 0")

    def op(self, op: Op, width: int) -> float:
        return self.gate(gate_of_op(op), width)

    def circuit(self, gates: Sequence[Gate], width: int) -> float:
        return sum([self.gate(gate, width) for gate in gates])
