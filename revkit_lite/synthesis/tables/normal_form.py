"""Algebraic normal forms as integers: their price, and the linear changes that thin them."""

from collections.abc import Callable, Sequence

from revkit_lite.algebra.tables import degree_masks, joined, parted, variable_tables
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.steering.goal import CostGoal


def term_pricer(
    goal: CostGoal, inputs: int, count: int = 1, prefix: int = 0
) -> Callable[[int], float]:
    """Return the price of `count` joined forms as one gate a monomial, under `prefix` controls."""
    weights = [goal.table_weight(prefix + degree) for degree in range(inputs + 1)]
    weights[0] *= bool(prefix)  # a constant term is absorbed into polarities
    classes = list(zip(degree_masks(inputs, count), weights, strict=True))

    def price(form: int) -> float:
        total = 0.0
        for mask, weight in classes:
            total += (form & mask).bit_count() * weight
        return total

    return price


def thinned(forms: Sequence[int], inputs: int, goal: CostGoal) -> tuple[list[Op], tuple[int, ...]]:
    """Find CNOT and NOT gates on the inputs after which the forms are cheaper.

    Return them, and the forms in terms of the changed inputs.
    """
    price = term_pricer(goal, inputs, len(forms))
    holds = [joined([table] * len(forms), inputs) for table in variable_tables(inputs)]
    whole, toll = joined(forms, inputs), 2 * goal.weight(1)
    current = price(whole)
    ops: list[Op] = []
    for _ in range(inputs):
        before = len(ops)
        for line in range(inputs):
            goal.meter.poll()
            # Putting x ^ y for x adds y times the cofactor of x.
            cofactor = (whole & holds[line]) >> (1 << line)
            options: list[tuple[float, int, list[Op]]] = [
                (price(cofactor ^ whole), cofactor, [(line, 0, 0)])
            ]
            for other in range(inputs):
                if other != line:
                    times = cofactor & holds[other] ^ (cofactor & ~holds[other]) << (1 << other)
                    for added, flips in ((times, 0), (times ^ cofactor, 1)):
                        change = [cnot_op(other, line), *[(line, 0, 0)] * flips]
                        options.append((price(added ^ whole) + toll, added, change))
            best, added, change = min(options)
            if best < current - goal.unit / 2:
                whole ^= added
                ops += change
                current = price(whole)
        if len(ops) == before:
            break
    return ops, parted(whole, inputs, len(forms))
