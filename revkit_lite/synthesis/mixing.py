"""Copy whole outputs into one another, where that is cheaper than what they share."""

from collections.abc import Callable, Sequence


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
