"""Find gates that undo each other if the gates between them are taken out: compute, and erase."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.ir.gate import Gate, line_of

_PARTNERS = 4  # earlier gates from which a mirror image is sought, for each gate
_COVERS = 12  # images that one gate may lie in; a periodic circuit would have as many as gates
_REACH = 64  # open gates that one may pass to meet its partner

_Pair = tuple[int, int]


def mirrored(gates: Sequence[Gate]) -> set[int]:
    """Return the positions of gates that alone do nothing, and hold many of the wide gates.

    The heaviest mirror images are taken first, as long as they nest. The other gates may then pair
    up in any order in which they commute.

    >>> from revkit_lite import cnot, toffoli
    >>> sorted(mirrored([toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2)]))
    [0, 2]
    """
    numbers = {gate: number for number, gate in enumerate(dict.fromkeys(gates))}
    undoing = {gate: numbers.get(gate.inverse(), -1) for gate in numbers}
    own, wanted = [numbers[gate] for gate in gates], [undoing[gate] for gate in gates]
    weights = [len(gate.lines) ** 2 for gate in gates]
    return _with_commuting_pairs(gates, own, wanted, nested_partners(own, wanted, weights))


def nested_partners(own: list[int], wanted: list[int], weights: Sequence[int]) -> dict[int, int]:
    """Pair positions, so that the pairs nest. Each has a number, and that of what undoes it."""
    images = sorted(_images(own, wanted), key=lambda pairs: -sum(weights[i] for i, _ in pairs))
    return _nested(images, len(own))


def _images(own: list[int], wanted: list[int]) -> Iterator[list[_Pair]]:
    """Yield runs of gates with their mirror images, as pairs from the outside in."""
    earlier: dict[int, list[int]] = defaultdict(list)
    reached: dict[int, int] = {}  # for each sum of a pair's positions, the last one covered
    covers = [0] * len(own)

    def extends(total: int, position: int) -> bool:
        if not total < 2 * position <= 2 * min(total, len(own) - 1):
            return False
        return own[total - position] == wanted[position] and covers[position] < _COVERS

    for position, number in enumerate(own):
        for partner in earlier[wanted[position]][: -_PARTNERS - 1 : -1]:
            if reached.get(total := partner + position, -1) < position:
                last = first = position
                while extends(total, last + 1):
                    last += 1
                while extends(total, first - 1):
                    first -= 1
                reached[total] = last
                covers[first : last + 1] = [count + 1 for count in covers[first : last + 1]]
                yield [(total - each, each) for each in range(last, first - 1, -1)]
        earlier[number].append(position)


def _nested(images: Sequence[list[_Pair]], count: int) -> dict[int, int]:
    """Take each pair whose gates are free, and inside the same pairs. Return each one's partner."""
    partners: dict[int, int] = {}
    inside = np.full(count, -1)  # the start of the innermost pair around each gate
    for pairs in images:
        taken = [
            (first, last)
            for first, last in pairs
            if first not in partners and last not in partners and inside[first] == inside[last]
        ]
        for (first, last), inner in zip(taken, [*taken[1:], None], strict=False):
            partners[first], partners[last], around = last, first, inside[first]
            rims = [(first, inner[0]), (inner[1] + 1, last)] if inner else [(first, last)]
            for start, end in rims:
                inside[start:end][inside[start:end] == around] = first
    return partners


def _with_commuting_pairs(
    gates: Sequence[Gate], own: list[int], wanted: list[int], partners: dict[int, int]
) -> set[int]:
    """An open gate that a pair encloses, and does not commute with, can pair no more."""
    reads = [mask_of(map(line_of, gate.controls)) for gate in gates]
    writes = [mask_of(gate.targets) for gate in gates]

    def commute(a: int, b: int) -> bool:  # of any kind, where `ops.commute` knows only Toffoli
        if writes[a] & writes[b] and not len(gates[a].targets) == len(gates[b].targets) == 1:
            return False
        return not (reads[a] & writes[b] or reads[b] & writes[a])

    found, stack = set(partners), list[int]()
    for position in range(len(gates)):
        match = None
        if partners.get(position, position) < position:
            match = next(k for k in reversed(range(len(stack))) if stack[k] == partners[position])
        elif position not in partners:
            for depth in range(len(stack) - 1, max(len(stack) - _REACH, 0) - 1, -1):
                if stack[depth] not in partners and own[stack[depth]] == wanted[position]:
                    match = depth
                    break
                if stack[depth] in partners and not commute(stack[depth], position):
                    break
        if match is None:
            stack.append(position)
        else:
            found.update((stack[match], position))
            above = stack[match + 1 :][-_REACH:]
            stack[match:] = [other for other in above if commute(other, position)]
    return found
