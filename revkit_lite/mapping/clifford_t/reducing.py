"""Lower a circuit stretch by stretch, and let TODD reduce each one's phase polynomial.

The phases on plain values are owed as in `folding.py`. So each takes part in every stretch in which
some parity of the lines has that value.
"""

import random
from collections import Counter
from collections.abc import Iterable
from functools import reduce
from itertools import chain, count, islice
from operator import or_, xor

from revkit_lite.algebra.cubes import bits, mask_of
from revkit_lite.algebra.spans import Span, combination
from revkit_lite.analysis.tags import Followed
from revkit_lite.ir.clifford_t import Statement, one
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.steps import Step, most_controls, support_of
from revkit_lite.mapping.clifford_t.diagonals import as_clifford, by_tours
from revkit_lite.mapping.clifford_t.folding import PhaseFolder
from revkit_lite.mapping.clifford_t.stretches import Gathering, Product, Stretch, Value
from revkit_lite.mapping.clifford_t.todd import FEWEST_PARITIES, MAX_VARIABLES, reduced
from revkit_lite.steering.meter import Meter

_NEIGHBOURS = 24  # stretches on each side, whose debts are looked for in a stretch
_FURTHER_LINES = 16  # whose values a stretch may use, beyond its own
_IDLE_MOVES = 3  # in a row, after which a descent ends
_NOISE = 1.5  # enough to turn a choice between near equals
_WORK_PER_STEP, _WORK_PER_GATE = 50, 150  # of drafts, in the steps of TODD
_FEWEST_DRAFTS = 4  # with work for fewer, the search does not start


def is_in_reach(followed: Followed, work: float) -> bool:
    """Tell whether a circuit has two Toffoli gates or more, but few enough for some drafts."""
    if len(followed.steps) > work / _WORK_PER_STEP:
        return False
    gates = sum([len(controls) == 2 for _, controls, _ in followed.steps])
    if not 1 < gates <= work / _WORK_PER_GATE / _FEWEST_DRAFTS or most_controls(followed.steps) > 2:
        return False
    return gates * len(support_of(followed.steps)) <= work / _FEWEST_DRAFTS


def with_fewer_t_gates(followed: Followed, seed: int, meter: Meter) -> list[Statement]:
    """Return the best of some drafts, each with its own stretches and its own random descents.

    >>> from revkit_lite.analysis.tags import Tags
    >>> followed = Tags([None] * 6).followed([(2, (0, 1), 2), (2, (3, 4), 5)])
    >>> statements = with_fewer_t_gates(followed, 0, Meter().part(patience=1))
    >>> sum(statement.name in ("t", "tdg") for statement in statements)
    13
    """
    gathering, rng, best = Gathering(followed), random.Random(seed), None
    is_reducible = False
    for index in count():
        groups = gathering.groups(rng, _NOISE * min(index, 1))
        draft = _Draft(followed.starts, gathering.lines, gathering.arranged(groups))
        meter.spend(_WORK_PER_GATE * sum(map(len, groups)))
        is_reducible |= draft.reduce(rng, meter)
        meter.note(gained := best is None or draft.t_count() < best.t_count())
        best = draft if gained or best is None else best
        if meter.is_spent() or meter.expired() or (index and not is_reducible):
            break
    return (best or draft).statements()


def _with_finished_lines(parts: Iterable[Step | Stretch]) -> list[tuple[Step | Stretch, int]]:
    """Give each part its targets that are read, or that end, before a stretch changes them."""
    result, coming = [], 0
    for part in reversed(list(parts)):
        if isinstance(part, list):
            changed = reduce(or_, (gate.targets for gate in part))
            read = reduce(or_, (gate.left.mask | gate.right.mask for gate in part))
        else:
            _, controls, target = part
            changed, read = 1 << target, mask_of(map(line_of, controls))
        result.append((part, changed & ~coming))
        coming = (coming | (changed if isinstance(part, list) else 0)) & ~read
    return result[::-1]


class _Diagonal:
    """The phases between a stretch's H gates. A point is a mask of its values."""

    def __init__(self, place: int, carriers: int, values: Iterable[Value]) -> None:
        self.place, self._carriers = place, carriers
        self._span, self._masks, self._tags = Span(), list[int](), list[int]()
        for mask, tag in values:
            self._masks.append(mask)
            self._tags.append(tag)
            if self._span.add(tag & ~1) and len(self._span) == MAX_VARIABLES:
                break
        self.debts: dict[int, None] = {}  # the plain tags on which it has left a phase, in order
        self.paid = Counter[int]()  # by point
        self.remainder = Counter[int]()  # what TODD has taken away, less what it has added

    def point(self, plain: int) -> int | None:
        return self._span.solve(plain)

    def tag(self, point: int) -> int:
        """Return the value of a point's lines, which may be negated."""
        return combination(point, self._tags)

    def statements(self) -> list[Statement]:
        def on_lines(angles: Iterable[tuple[int, int]]) -> dict[int, int]:
            return {combination(p, self._masks): -k if self.tag(p) & 1 else k for p, k in angles}

        even = self.remainder.copy()
        even.update({point: k for point, k in self.paid.items() if not k % 2})
        odd = on_lines((point, k) for point, k in self.paid.items() if k % 2)
        return by_tours(odd, self._carriers) + as_clifford(on_lines(even.items()))


class _Draft:
    def __init__(
        self, starts: list[int], lines: list[int], parts: Iterable[Step | Stretch]
    ) -> None:
        self._program, self._held = PhaseFolder(starts), list(starts)
        self._recent = dict.fromkeys(reversed(lines))
        self._diagonals: list[_Diagonal] = []
        self._homes: dict[int, _Diagonal] = {}  # where each plain tag can be paid
        self._products: dict[int, tuple[Product, _Diagonal]] = {}
        self._open: dict[int, int] = {}  # the variable of each line that is between H gates
        for part, finished in _with_finished_lines(parts):
            if isinstance(part, list):
                self._stretch(part)
            else:
                self._linear(part)
            for line in bits(finished):
                if self._open.pop(line, None):
                    self._program.pieces.append(one("h", line))
                self._program.note(line, self._held[line])
        for tag, quarters in self._program.quarters.items():
            gate, diagonal = self._products[tag]
            if tag & ~1 in self._program.sites:
                self._program.owe(tag, 2 * quarters)
            elif quarters:
                x, y = gate.left.tag, gate.right.tag
                for value, sign in ((x, 1), (y, 1), (x ^ y, -1)):
                    self._owe(diagonal, value, sign * quarters)
        self._program.quarters.clear()

    def _linear(self, step: Step) -> None:
        (_, controls, target), held = step, self._held
        self._program.flip(controls, target, target in self._open)
        held[target] ^= min((held[line_of(c)] ^ (c < 0) for c in controls), default=TRUE)

    def _owe(self, diagonal: _Diagonal, tag: int, eighths: int) -> None:
        if plain := tag & ~1:
            self._program.owe(tag, eighths)
            self._homes.setdefault(plain, diagonal)
            diagonal.debts[plain] = None

    def _stretch(self, gates: Stretch) -> None:
        program, held = self._program, self._held
        variables, changed = self._open, reduce(or_, (gate.targets for gate in gates))
        for line in bits(changed):
            if line not in variables:
                variables[line] = program.variable()
                program.pieces.append(one("h", line))

        def on_lines(mask: int) -> Value:
            return Value(mask, reduce(xor, (variables.get(x, held[x]) for x in bits(mask))))

        # Its own values come first, and then the lines that were touched last.
        own = [value.mask for gate in gates for value in (gate.left, gate.right)]
        for line in bits(reduce(or_, own, changed)):
            self._recent[line] = self._recent.pop(line, None)
        lines = islice(reversed(self._recent), _FURTHER_LINES + changed.bit_count() + len(own))
        masks = chain((1 << line for line in bits(changed)), own, (1 << line for line in lines))
        diagonal = _Diagonal(len(program.pieces), changed, map(on_lines, masks))
        self._diagonals.append(diagonal)
        program.pieces.append(())
        for gate in gates:  # each is the walk of `lowering.py`
            y, a, b = on_lines(gate.targets).tag, gate.left.tag, gate.right.tag
            for line in bits(gate.targets):
                held[line] ^= gate.tag
            sign = -1 if program.quarters.get(gate.tag) else 1
            program.quarters[gate.tag] = program.quarters.get(gate.tag, 0) + sign
            self._products.setdefault(gate.tag, (gate, diagonal))
            for offset, eighths in ((0, sign), (b, -sign), (a ^ b, sign), (a, -sign)):
                self._owe(diagonal, y ^ offset, eighths)

    def t_count(self) -> int:
        return sum([eighths % 2 for plain, eighths in self._program.owed.items() if plain])

    def reduce(self, rng: random.Random, meter: Meter) -> bool:
        """Run TODD on each stretch, and tell whether that gained."""
        owed, order, before = self._program.owed, list(enumerate(self._diagonals)), self.t_count()
        rng.shuffle(order)
        for index, diagonal in order:
            near = self._diagonals[max(index - _NEIGHBOURS, 0) : index + _NEIGHBOURS]
            tags = dict.fromkeys(chain(*(each.debts for each in near)))
            points = [point for tag in tags if owed[tag] % 2 and (point := diagonal.point(tag))]
            if len(points) < FEWEST_PARITIES or meter.steps <= 0:
                continue
            descent = meter.part(meter.steps, _IDLE_MOVES)
            fewer = reduced(points, rng, descent)
            meter.steps = descent.steps
            for point in sorted(set(points).symmetric_difference(fewer)):
                plain = diagonal.tag(point) & ~1
                change = -owed[plain] if point in points else 1
                self._owe(diagonal, plain, change)
                diagonal.remainder[point] -= change
        return self.t_count() < before

    def statements(self) -> list[Statement]:
        program = self._program
        for plain, diagonal in self._homes.items():
            if plain not in program.sites and (eighths := program.owed.pop(plain) % 8):
                diagonal.paid[diagonal.point(plain) or 0] = eighths
        for diagonal in self._diagonals:
            program.pieces[diagonal.place] = tuple(diagonal.statements())
        return program.statements()
