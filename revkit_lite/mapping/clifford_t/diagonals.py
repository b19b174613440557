"""Gates for a phase polynomial: eighths of a turn on parities, which are masks of qubits."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.clifford_t import Statement, one, rotation
from revkit_lite.ir.errors import wrong_result


def by_tours(angles: Mapping[int, int], carriers: int) -> list[Statement]:
    """Let a qubit visit its parities, the nearest first. It is one of the `carriers`, if it can be.

    >>> [each.name for each in by_tours({0b01: 1, 0b11: 7}, carriers=0b01)]
    ['t', 'cx', 'tdg', 'cx']
    """
    tours: dict[int, list[int]] = defaultdict(list)
    for mask in angles:
        tours[(mask & carriers or mask).bit_length() - 1].append(mask)
    gates: list[Statement] = []
    for qubit, stops in tours.items():
        held = 1 << qubit
        while stops or held != 1 << qubit:
            distances = [(stop ^ held).bit_count() for stop in stops]
            stop = stops.pop(distances.index(min(distances))) if stops else None
            change = held ^ (stop or 1 << qubit)
            gates += [gate for other in bits(change) for gate in one("cx", other, qubit)]
            gates += rotation(qubit, angles[stop] % 8) if stop else ()
            held ^= change
    return gates


def as_clifford(angles: Mapping[int, int]) -> list[Statement]:
    """Return S, Z and CZ gates for angles whose odd ones have no signature.

    A parity is the sum of its qubits, less twice their products in pairs, and so on.

    >>> [each.name for each in as_clifford({0b11: 2})]
    ['s', 's', 'cz']
    """
    sums = Counter[int]()
    low, high = Counter[int](), Counter[int]()  # for each qubit, two digits of a sum for each other
    for mask, eighths in angles.items():
        for qubit in bits(mask):
            sums[qubit] += eighths
            high[qubit] ^= mask * (eighths >> 1 & 1) ^ low[qubit] & mask * (eighths & 1)
            low[qubit] ^= mask * (eighths & 1)
    if any(low.values()):
        raise wrong_result("a phase polynomial has changed")
    gates = [gate for qubit, eighths in sums.items() for gate in rotation(qubit, eighths % 8)]
    pairs = ((other, qubit) for qubit, row in high.items() for other in bits(row % (1 << qubit)))
    return gates + [gate for pair in pairs for gate in one("cz", *pair)]
