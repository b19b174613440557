"""An OR of cubes as an XOR of cubes, without a truth table.

Gates XOR into their target, so overlapping cubes of a PLA cannot be used as they stand.
"""

from collections import Counter
from collections.abc import Collection, Iterable

from revkit_lite.algebra.cubes import ALWAYS, Cube, Esop, bits, connected_parts, toggle
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.limits import MAX_CUBES, check_limit

_MAX_STEPS = 3_000_000  # cubes handled for one function: a few seconds
_MAX_DEPTH = 300  # splits, each a level of Python's stack
_ABSORPTION_CUBES = 200  # above this, the pairwise test costs more than it saves
_ADVICE = 'use method "auto" with ancillas, which need no ESOP'


def on_cubes(cover: Cover, output: int) -> list[Cube]:
    """Return the cubes that turn one output on."""
    return [(care, ones) for care, ones, on, _, _ in cover.rows if on >> output & 1]


def cover_esop(cover: Cover, outputs: int) -> Esop:
    """Return an ESOP for the on-sets of a cover, or raise `LimitError` if it explodes."""
    esop: Esop = {}
    complement = Complement(MAX_CUBES)
    for output in range(outputs):
        cubes: Iterable[Cube] = on_cubes(cover, output)
        if cover.type != "esop":
            cubes = sorted(complement.of(cubes) ^ {ALWAYS})
        for cube in cubes:
            toggle(esop, cube, 1 << output)
        check_limit("cubes in an ESOP", len(esop), MAX_CUBES, _ADVICE)
    return esop


class Complement:
    """Computes NOT (OR of cubes) as sets of cubes to XOR, sharing work between calls."""

    def __init__(self, max_cubes: int) -> None:
        self._max_cubes = max_cubes
        self._steps = 0
        self._known: dict[frozenset[Cube], frozenset[Cube]] = {}

    def of(self, cubes: Iterable[Cube], depth: int = 0) -> frozenset[Cube]:
        """Return the complement of the OR of `cubes`."""
        key = frozenset(cubes)
        if key not in self._known:
            check_limit("splits to turn a cover into an ESOP", depth, _MAX_DEPTH, _ADVICE)
            result = self._known[key] = self._compute(_absorbed(key), depth + 1)
            self._steps += len(result) + 8 * len(key)
            check_limit("cubes in an ESOP", len(result), self._max_cubes, _ADVICE)
            check_limit("steps to turn a cover into an ESOP", self._steps, _MAX_STEPS, _ADVICE)
        return self._known[key]

    def _compute(self, cubes: list[Cube], depth: int) -> frozenset[Cube]:
        if not cubes or ALWAYS in cubes:
            return frozenset(() if cubes else [ALWAYS])
        groups = connected_parts(cubes, lambda cube: cube[0])
        if len(groups) > 1:
            terms = [ALWAYS]
            for group in groups:
                factor = self.of(group, depth)
                check_limit("cubes in an ESOP", len(terms) * len(factor), self._max_cubes, _ADVICE)
                terms = [(a | c, b | d) for a, b in terms for c, d in factor]
            return frozenset(terms)
        if len(cubes) == 1:
            care, ones = cubes[0]
            return frozenset([(care, ones ^ care)] if care.bit_count() == 1 else [ALWAYS, cubes[0]])
        counts = Counter(variable for care, _ in cubes for variable in bits(care))
        bit = 1 << counts.most_common(1)[0][0]
        low = self.of(((care & ~bit, ones) for care, ones in cubes if not ones & bit), depth)
        high = self.of(((c & ~bit, o & ~bit) for c, o in cubes if not c & ~o & bit), depth)
        shared, only_low, only_high = low & high, low - high, high - low
        return shared.union(
            [(care | bit, ones) for care, ones in only_low],
            [(care | bit, ones | bit) for care, ones in only_high],
        )


def _absorbed(cubes: Collection[Cube]) -> list[Cube]:
    """Return the cubes in order, without those that another contains."""
    ordered = sorted(cubes, key=lambda cube: (cube[0].bit_count(), cube))
    if len(ordered) > _ABSORPTION_CUBES:
        return ordered
    kept: list[Cube] = []
    for care, ones in ordered:
        for other_care, other_ones in kept:
            if care & other_care == other_care and ones & other_care == other_ones:
                break
        else:
            kept.append((care, ones))
    return kept
