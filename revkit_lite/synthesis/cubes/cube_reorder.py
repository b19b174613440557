"""Cube reordering: gates of at most two controls, with shared prefixes held on ancillas.

Lukac, Kameyama, Perkowski and Kerntopf, "Decomposition of Reversible Logic Function Based on
Cube-Reordering". The paper's four methods are the four public functions here. They take an ESOP,
so overlapping cubes and several outputs are handled, and the variable order is found by sifting
where the paper draws it at random.

Each takes the line of output 0, which is the number of inputs, and the line of the first ancilla.
"""

from collections.abc import Sequence
from functools import cache
from itertools import groupby

from revkit_lite.algebra.cubes import Esop, bits, cube_of, variables_of
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.steering.meter import Meter

_Product = tuple[tuple[int, ...], int]  # signed literals in variable order, and target lines
_Prefix = tuple[int, ...]

_SIFTING_STEPS = 1_500_000  # cubes looked at


def ancillas_needed(esop: Esop) -> int:
    """Return how many ancillas the methods that restore them need."""
    return max([care.bit_count() - 2 for care, _ in esop] + [0])


def _products(esop: Esop, order: Sequence[int], outputs: int) -> list[_Product]:
    """Sort the cubes so that those with a common prefix are neighbours."""
    keyed = sorted(
        ([(rank, ones >> v & 1) for rank, v in enumerate(order) if care >> v & 1], mask << outputs)
        for (care, ones), mask in esop.items()
    )
    return [(tuple(order[r] if one else ~order[r] for r, one in key), mask) for key, mask in keyed]


def _step(prefix: _Prefix, parent: int, target: int) -> Op:
    """Return the gate that extends a held prefix by its last literal."""
    return (target, *cube_of(prefix if len(prefix) <= 2 else (parent, prefix[-1])))


def _write(product: _Product, parent: int) -> list[Op]:
    literals, targets = product
    first, *others = bits(targets)
    if len(literals) < 2:
        return [_step(literals, parent, target) for target in bits(targets)]
    copies = [cnot_op(first, target) for target in others]
    return [*copies, _step(literals, parent, first), *copies]


def with_fresh_ancillas(esop: Esop, outputs: int, ancillas: int) -> list[Op]:
    """Method 1: every prefix gets an ancilla of its own, which is left as garbage."""
    held: dict[_Prefix, int] = {}
    ops = []
    for product in _products(esop, bits(variables_of(esop)), outputs):
        literals = product[0]
        for prefix in (literals[:length] for length in range(2, len(literals))):
            if prefix not in held:
                held[prefix] = ancillas + len(held)
                ops.append(_step(prefix, held.get(prefix[:-1], 0), held[prefix]))
        ops += _write(product, held.get(literals[:-1], 0))
    return ops


def _ladder(literals: _Prefix, lengths: range, ancillas: int) -> list[Op]:
    """Toggle the prefixes of these lengths. The prefix of length k lives on ancilla k - 2."""
    return [_step(literals[:k], ancillas + k - 3, ancillas + k - 2) for k in lengths]


def with_full_restoration(esop: Esop, outputs: int, ancillas: int) -> list[Op]:
    """Method 2: every ancilla is restored after each cube."""
    ops = []
    for product in _products(esop, bits(variables_of(esop)), outputs):
        ladder = _ladder(product[0], range(2, len(product[0])), ancillas)
        ops += [*ladder, *_write(product, ancillas + len(product[0]) - 3), *ladder[::-1]]
    return ops


def with_needed_restoration(
    esop: Esop, outputs: int, ancillas: int, order: Sequence[int] | None = None
) -> list[Op]:
    """Method 3: an ancilla is restored only when the next cube needs it for another prefix."""
    held: _Prefix = ()
    ops = []
    for product in _products(esop, order or bits(variables_of(esop)), outputs):
        wanted = product[0][:-1]
        if len(wanted) >= 2 and held[: len(wanted)] != wanted:
            same = next(
                (k for k, pair in enumerate(zip(held, wanted, strict=False)) if pair[0] != pair[1]),
                len(held),
            )
            ops += _ladder(held, range(len(held), max(same, 1), -1), ancillas)
            ops += _ladder(wanted, range(max(same + 1, 2), len(wanted) + 1), ancillas)
            held = wanted
        ops += _write(product, ancillas + len(wanted) - 2)
    return ops + _ladder(held, range(len(held), 1, -1), ancillas)


def with_reordering(esop: Esop, outputs: int, ancillas: int) -> list[Op]:
    """Method 4: method 3 in a good variable order, with Px' ^ Px done as one CNOT from P."""
    ops = with_needed_restoration(esop, outputs, ancillas, _sifted(esop))
    result: list[Op] = []
    for _, run in groupby(ops, key=lambda op: op[:2]):
        (target, care, ones), *rest = same_lines = list(run)
        flipped = ones ^ rest[0][2] if len(rest) == 1 else 0
        result += (
            [(target, care ^ flipped, ones & ~flipped)] if flipped.bit_count() == 1 else same_lines
        )
    return result


def _sifted(esop: Esop) -> list[int]:
    """Move each variable in turn to the place where the cubes have the fewest prefixes."""
    cubes = list(esop)
    holders = {v: [c for c in cubes if c[0] >> v & 1] for v in bits(variables_of(esop))}
    meter = Meter(steps=_SIFTING_STEPS)

    @cache
    def gates(above: int, variable: int) -> int:
        """Count the prefixes that end at `variable`. A pair Px, Px' counts as one."""
        meter.spend(len(holders[variable]))
        parents = ((care & above, ones & above) for care, ones in holders[variable] if care & above)
        return len(set(parents))

    def total(order: Sequence[int]) -> int:
        meter.spend(len(order))
        above = count = 0
        for variable in order:
            count += gates(above, variable)
            above |= 1 << variable
        return count

    order = sorted(holders, key=lambda variable: -len(holders[variable]))
    best, improved = total(order), True
    while improved and not meter.is_spent():
        improved = False
        for variable in list(order):
            others = [other for other in order if other != variable]
            for place in range(len(order)):
                trial = [*others[:place], variable, *others[place:]]
                if not meter.is_spent() and (count := total(trial)) < best:
                    order, best, improved = trial, count, True
    return order
