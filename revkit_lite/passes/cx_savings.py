"""Rearrange a circuit so that its Toffoli gates lower to fewer than six CX gates each.

The lowering saves two where the XOR of the controls, or their product, is on a line at some time,
or where a second gate has the same product. It saves one more where the XOR of a control and the
target is on a line, or where a second gate undoes the first. Values are told apart here on random
rows, which is enough to steer by.
"""

import random
from collections.abc import Sequence

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.ops import Op, num_controls
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.search import search
from revkit_lite.steering.goal import CostGoal

_ROWS = 120  # so that a plane is four of Python's digits
_FULL = (1 << _ROWS) - 1
_MAX_COUNTED_TOFFOLIS = 7.5  # a circuit with more gets no more moves


class CxSavings:
    """Called on ops, returns how many CX gates fewer they take than their sum, as a negative.

    >>> peres = [(2, 0b011, 0b011), (1, 0b001, 0b001)]
    >>> CxSavings(3)(peres)
    -2
    """

    def __init__(self, width: int) -> None:
        rng = random.Random(0)
        self._starts = [rng.getrandbits(_ROWS) for _ in range(width)]
        self._reads: dict[Op, list[tuple[int, int]]] = {}  # each control's line and its negation

    def __call__(self, ops: Sequence[Op]) -> int:
        """Return the correction to the ops' price."""
        values, toffolis = self._starts[:], []
        shown = set(values)
        for op in ops:
            target, care, ones = op
            if (reads := self._reads.get(op)) is None:
                reads = self._reads[op] = [(x, _FULL * (~ones >> x & 1)) for x in bits(care)]
            product, before = _FULL, values[target]
            for line, negation in reads:
                product &= values[line] ^ negation
            values[target] ^= product
            shown.add(before ^ product)
            if len(reads) == 2:
                toffolis.append((values[reads[0][0]], values[reads[1][0]], product, before))
        shown.update([value ^ _FULL for value in shown])
        saved, owed, waiting = 2 * len(toffolis), set[int](), set[tuple[int, int]]()
        for a, b, product, before in toffolis:
            after = before ^ product
            if a ^ b not in shown and product not in shown:
                owed ^= {product}
            if (product, before) in waiting:
                waiting.remove((product, before))
                saved += 2
            elif shown.isdisjoint((a ^ before, a ^ after, b ^ before, b ^ after)):
                waiting.add((product, after))
            else:
                saved += 1
        return 2 * len(owed) - saved


def arranged_for_cx(ops: list[Op], goal: CostGoal, moves: int) -> list[Op]:
    """Return the same function on the same lines, after so many moves for each Toffoli gate."""
    toffolis = min(sum(num_controls(op) == 2 for op in ops), _MAX_COUNTED_TOFFOLIS)
    return search(ops, PassContext(goal), moves * toffolis, CxSavings(goal.width))
