"""Algebraic normal forms as integers: their price, and the linear changes that thin them."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from revkit_lite.analysis.goal import CostGoal
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.ir.tables import variable_tables


def joined(forms: Sequence[int], inputs: int) -> int:
    """Return several forms side by side in one integer."""
    return sum(form << (index << inputs) for index, form in enumerate(forms))


def parted(whole: int, inputs: int, count: int) -> tuple[int, ...]:
    """Return the forms that `joined` put together."""
    return tuple(whole >> (index << inputs) & (1 << (1 << inputs)) - 1 for index in range(count))


@lru_cache(maxsize=256)
def degree_masks(inputs: int, count: int) -> tuple[int, ...]:
    """Return the mask of each degree's monomials in `count` joined forms."""
    masks = [1]
    for variable in range(inputs):
        masks = [a | b << (1 << variable) for a, b in zip([*masks, 0], [0, *masks], strict=True)]
    return tuple(joined([mask] * count, inputs) for mask in masks)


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
            goal.poll()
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


def mixed_outputs(
    columns: Sequence[int], price: Callable[[int], float], toll: float
) -> tuple[list[tuple[int, int]], list[int]]:
    """XOR outputs into one another for as long as that saves more than `toll`.

    Return the (control, target) pairs of the CNOT gates to conjugate with, and the new outputs.
    """
    columns = list(columns)
    pairs: list[tuple[int, int]] = []
    prices = [price(column) for column in columns]
    for _ in columns:
        before = len(pairs)
        for target in sorted(range(len(columns)), key=lambda index: -prices[index]):
            options = [
                (price(columns[target] ^ column), control)
                for control, column in enumerate(columns)
                if control != target and column & columns[target]
            ]
            if options and (best := min(options))[0] + toll < prices[target]:
                prices[target], control = best
                columns[target] ^= columns[control]
                pairs.append((control, target))
        if len(pairs) == before:
            break
    return pairs, columns
