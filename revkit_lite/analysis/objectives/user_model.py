"""A user's callable from (gate, number of lines) to a price."""

import math
import numbers
from collections.abc import Callable, Sequence

from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.ops import Op, gate_of_op


class UserModel(Objective):
    """Asks about every gate, since the price may depend on anything."""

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
