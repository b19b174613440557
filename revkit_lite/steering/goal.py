"""What the algorithms minimize: an objective as a price for each op, and the call's meter."""

import math
from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

from revkit_lite.analysis.objectives import Model, objective_of
from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.ops import Op
from revkit_lite.steering.meter import Meter

# Ties go to fewer and smaller gates: each touched line adds this share of the price unit.
_TIE_BREAK = 2.0**-14
_FORBIDDEN = 2.0**200  # finite, so that differences stay numbers
# Only a gate on every line of a wide circuit costs more, and its true price would drown all others
# in a float. A user's model is capped only against overflow.
_MAX_NAMED_PRICE = 1 << 24
_ROOMY_WIDTH = 64  # lines enough that no price suffers for want of free ones
# Prices are remembered op by op. A named model is quick to ask again, so its memory stays in cache.
_MAX_REMEMBERED, _MAX_REMEMBERED_NAMED = 1 << 17, 1 << 13
_LONG_SUM = 256  # ops, from which on counting their shapes is quicker


class CostGoal(dict[Op, float]):
    """`goal[op]` is the price of an op in a circuit of `width` lines."""

    def __init__(
        self,
        objective: Objective | Model,
        width: int,
        meter: Meter | None = None,
        max_controls: int | None = None,
    ) -> None:
        super().__init__()
        self.objective = objective if isinstance(objective, Objective) else objective_of(objective)
        self.width, self.meter = width, meter or Meter()
        self._max_controls = width - 1 if max_controls is None else min(max_controls, width - 1)
        self._weights: dict[tuple[int, bool], float] = {}
        self._table_weights: dict[tuple[int, bool], float] = {}
        small = [self._bare(_typical(count), width) for count in range(min(width, 3))]
        self.unit = min((price for price in small if price), default=1.0)

    def _bare(self, op: Op, width: int) -> float:
        ceiling = _MAX_NAMED_PRICE if self.objective.by_shape else _FORBIDDEN
        return float(min(self.objective.op(op, width), ceiling))

    def _price(self, op: Op, width: int) -> float:
        return self._bare(op, width) + self.unit * _TIE_BREAK * (1 + op[1].bit_count())

    def __missing__(self, op: Op) -> float:
        named, count = self.objective.by_shape, op[1].bit_count()
        if len(self) > (_MAX_REMEMBERED_NAMED if named else _MAX_REMEMBERED):
            self.clear()
        if named or count > self._max_controls:
            price = self._weights.get((count, not op[2])) or self.weight(count, not op[2])
        else:
            price = self._price(op, self.width)
        self[op] = price
        return price

    def weight(self, controls: int, all_negative: bool = False) -> float:
        """Return the price of a typical gate with this many controls."""
        key = controls, all_negative
        if key not in self._weights:
            allowed = controls <= self._max_controls
            op = _typical(controls, all_negative)
            self._weights[key] = self._price(op, self.width) if allowed else _FORBIDDEN
        return self._weights[key]

    def table_weight(self, controls: int, all_negative: bool = False) -> float:
        """Return `weight` as if free lines were plenty, so that one table serves every width."""
        key = controls, all_negative
        if key not in self._table_weights:
            if not self.objective.by_shape or controls > self._max_controls < self.width - 1:
                self._table_weights[key] = self.weight(*key)
            else:
                self._table_weights[key] = self._price(_typical(*key), _ROOMY_WIDTH + 2 * controls)
        return self._table_weights[key]

    def total(self, ops: Sequence[Op]) -> float:
        """Return the sum of the ops' prices."""
        if len(ops) > _LONG_SUM and self.objective.by_shape:
            sizes = Counter(map(int.bit_count, map(itemgetter(1), ops)))
            negative = Counter([care.bit_count() for _, care, ones in ops if not ones])
            return math.fsum(
                (n - negative[size]) * self.weight(size) + negative[size] * self.weight(size, True)
                for size, n in sizes.items()
            )
        return math.fsum(map(self.__getitem__, ops))


def _typical(controls: int, all_negative: bool = False) -> Op:
    care = (1 << controls) - 1
    return controls, care, 0 if all_negative else care
