"""Compute a product once, on a clean line, for all the gates that fire on the same value.

Three gates fire on lines 0 and 1. Line 5 holds that product from the first of them to the last,
and each becomes a CNOT, so two Toffoli gates do the work of three:

>>> steps = [(NOT, (0, 1), 2), (NOT, (2,), 3), (NOT, (0, 1), 3), (NOT, (0, 1), 4)]
>>> [step[1:] for step in with_held_products(steps, "pqpp", [None] * 5 + [0], [5])]
[((0, 1), 5), ((5,), 2), ((2,), 3), ((5,), 3), ((5,), 4), ((0, 1), 5)]
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from revkit_lite.ir.steps import NOT, Step

_FEWEST_USES = 3  # holding takes a gate to compute, and one to erase


def with_held_products(
    steps: Sequence[Step],
    values: Iterable[Hashable],
    constants: Sequence[int | None],
    spare: Sequence[int],
) -> list[Step]:
    """Hold each product from its first use to its last, while the `spare` lines last.

    Those are constant, and no step touches them. Steps that fire alike have equal `values`.
    """
    changes = enumerate(zip(steps, values, strict=True))
    uses = {position: product for position, ((_, reads, _), product) in changes if len(reads) > 1}
    counts = Counter(uses.values())
    if max(counts.values(), default=0) < _FEWEST_USES:
        return list(steps)
    free, holders, left = list(spare[::-1]), dict[Hashable, int](), counts.copy()
    result: list[Step] = []
    for position, (turns, controls, target) in enumerate(steps):
        if (product := uses.get(position)) is not None:
            if left[product] == counts[product] >= _FEWEST_USES and free:
                holders[product] = free.pop()
                result.append((NOT, controls, holders[product]))
            left[product] -= 1
        if product is None or product not in holders:
            result.append((turns, controls, target))
            continue
        line = holders[product]
        result.append((NOT, (~line if constants[line] else line,), target))
        if not left[product]:
            free.append(holders.pop(product))
            result.append((NOT, controls, line))
    return result
