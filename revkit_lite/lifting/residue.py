"""Decide whether the phases that stand between reversible gates add up to a global one.

Every value that a line ever holds is a variable, and one that comes again, as its tag shows, is
the earlier variable, so the phases of a mirrored pair cancel at once. What is left is expanded
by the variables' definitions, the latest first, down to the inputs, where the form is canonical.
"""

import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.polynomials import TURN
from revkit_lite.algebra.tables import to_array, variable_tables
from revkit_lite.analysis.simulation.sampling import fired
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.operations import NotLogicError, Phase, is_negligible

_BASE_WORK, _WORK_PER_ITEM = 300_000, 60  # terms expanded
_SAMPLE_ROWS = 256  # a phase that is left over mostly shows on half of all rows
_MAX_ENUMERATED_LINES = 16  # a plane then takes 8 kB
_LEFT_OVER = "it leaves a relative phase, and only a global phase may be dropped"
_UNPROVED = "its phase could not be shown to cancel within the limit on work"

_Monomial = frozenset[int]
_ZERO = 0  # the variable that is always 0


class Phases(NamedTuple):
    """Diagonal gates, with the position of the operation that they come from."""

    position: int
    terms: Sequence[Phase]


class Cleared(NamedTuple):
    """The claim, by the operation at some position, that a line is 0 here."""

    position: int
    line: int


Item = Gate | Phases | Cleared


def global_phase(items: Sequence[Item], rounded: bool = False, clean: Collection[int] = ()) -> int:
    """Return the one phase that all inputs get, or raise `NotLogicError` naming the culprit.

    `rounded` says that some angles came from floats, so that a negligible rest is forgiven. Only
    inputs count on which the `clean` lines are 0, and what is `Cleared` is taken on trust.

    >>> from revkit_lite import not_
    >>> t_gate = Phases(0, [Phase(TURN // 8, (0,))])
    >>> global_phase([t_gate, not_(0), t_gate]) == TURN // 8
    True
    """
    ledger = _Ledger(rounded, clean)
    for item in items:
        ledger.apply(item)
    suspect = ledger.suspect()
    finished = ledger.expand(_BASE_WORK + _WORK_PER_ITEM * len(items))
    if finished and ledger.is_constant():
        return ledger.constant
    lines = sorted(ledger.inputs)
    exhaustive = not finished and len(lines) <= _MAX_ENUMERATED_LINES
    rng = random.Random(0)
    sample = {line: rng.getrandbits(_SAMPLE_ROWS) for line in lines}
    if (culprit := _culprit(items, sample, _SAMPLE_ROWS)) is not None:
        raise NotLogicError(culprit, _LEFT_OVER)
    if exhaustive:
        planes = dict(zip(lines, variable_tables(len(lines)), strict=True))
        total = sum(angles for _, angles in _evaluated(items, planes, 1 << len(lines)))
        if np.ptp(total) == 0:
            return int(np.max(total))
    raise NotLogicError(suspect, _LEFT_OVER if finished or exhaustive else _UNPROVED)


class _Ledger:
    """A literal is a variable or `~variable`."""

    def __init__(self, rounded: bool, clean: Collection[int]) -> None:
        self.inputs: dict[int, int] = {}
        self.constant = 0
        self._rounded = rounded
        self._held = dict.fromkeys(clean, _ZERO)
        # A variable is an input (None), or `base ^ AND(factors)` with None for no base.
        self._definitions: list[tuple[int | None, tuple[int, ...]] | None] = [None]
        self._tags, self._tag_of = Tags(()), [FALSE]
        self._literals = {FALSE: _ZERO}  # by plain tag
        self._terms: dict[int, dict[_Monomial, int]] = {}  # by their latest defined variable
        self._origins: dict[_Monomial, int] = {}

    def _literal(self, control: int) -> int:
        line = control if control >= 0 else ~control
        if line not in self._held:
            self._held[line] = self.inputs[line] = len(self._definitions)
            self._literals[tag := self._tags.fresh()] = len(self._definitions)
            self._definitions.append(None)
            self._tag_of.append(tag)
        return self._held[line] if control >= 0 else ~self._held[line]

    def _tag(self, literal: int) -> int:
        return self._tag_of[literal] if literal >= 0 else self._tag_of[~literal] ^ TRUE

    def _named(self, tag: int, base: int | None, factors: tuple[int, ...]) -> int:
        """Return the literal that has a tag, which is a new variable if none has."""
        if tag & ~TRUE not in self._literals:
            variable = len(self._definitions)
            self._literals[tag & ~TRUE] = ~variable if tag & TRUE else variable
            self._definitions.append((base, factors))
            self._tag_of.append(tag)
        return ~self._literals[tag & ~TRUE] if tag & TRUE else self._literals[tag & ~TRUE]

    def _product(self, controls: Iterable[int]) -> int:
        factors = tuple(sorted(set(map(self._literal, controls)) - {~_ZERO}))
        tag = reduce(self._tags.product, sorted(map(self._tag, factors)), TRUE)
        return self._named(tag, None, factors)

    def apply(self, item: Item) -> None:
        if isinstance(item, Cleared):
            self._held[item.line] = _ZERO
            return
        if isinstance(item, Phases):
            for angle, controls in item.terms:
                literals = [self._literal(control) for control in controls]
                for monomial, sign in self._expanded(literals, controls):
                    self._origins.setdefault(monomial, item.position)
                    self._add(monomial, sign * angle)
            return
        for _, controls, target in steps_of([item]):
            held, term = self._literal(target), self._product(controls)
            base, factor = max(held, ~held), max(term, ~term)
            total = self._named(self._tag(base) ^ self._tag(factor), base, (factor,))
            self._held[target] = total if (held < 0) == (term < 0) else ~total

    def _expanded(
        self, literals: Sequence[int], controls: Sequence[int]
    ) -> list[tuple[_Monomial, int]]:
        """Return a product as signed monomials, or as one variable if those would be many."""
        if sum(literal < 0 for literal in literals) > 3:
            literals = [self._product(controls)]
        return _signed_monomials(literals)

    def _add(self, monomial: _Monomial, angle: int) -> None:
        if _ZERO in monomial:
            return
        if not monomial:
            self.constant = (self.constant + angle) % TURN
            return
        # An input gets its number when its line is first met, which can be after other variables.
        defined = (variable for variable in monomial if self._definitions[variable])
        terms = self._terms.setdefault(max(defined, default=min(monomial)), {})
        total = (terms.pop(monomial, 0) + angle) % TURN
        if total and not (self._rounded and is_negligible(total)):
            terms[monomial] = total

    def suspect(self) -> int:
        """Return the latest operation that began a term which has not cancelled so far."""
        left = (monomial for terms in self._terms.values() for monomial in terms)
        return max((self._origins[monomial] for monomial in left), default=0)

    def expand(self, work: int) -> bool:
        """Expand down to the inputs, and tell whether the work sufficed."""
        for variable in reversed(range(len(self._definitions))):
            definition = self._definitions[variable]
            if definition is None or not (terms := self._terms.pop(variable, None)):
                continue
            base, factors = definition
            if len(terms) << sum(factor < 0 for factor in factors) > work:
                return False
            parts = _signed_monomials(factors)
            if base is not None:  # u ^ v = u + v - 2uv
                own = frozenset([base])
                parts += [(own, 1), *((own | part, -2 * sign) for part, sign in parts)]
            work -= len(terms) * len(parts)
            for monomial, angle in terms.items():
                rest = monomial - {variable}
                for part, factor in parts:
                    self._add(rest | part, factor * angle)
        return True

    def is_constant(self) -> bool:
        return not any(self._terms.values())


def _signed_monomials(literals: Sequence[int]) -> list[tuple[_Monomial, int]]:
    terms = [(frozenset(literal for literal in literals if literal >= 0), 1)]
    for literal in literals:
        if literal < 0:
            terms += [(monomial | {~literal}, -sign) for monomial, sign in terms]
    return terms


def _evaluated(
    items: Sequence[Item], inputs: dict[int, int], rows: int
) -> Iterable[tuple[int, NDArray[np.uint64]]]:
    """Yield each diagonal item's position, and its angle on every row."""
    planes: Any = defaultdict(int, inputs)
    full = (1 << rows) - 1
    for item in items:
        if isinstance(item, Gate):
            for _, controls, target in steps_of([item]):
                planes[target] ^= fired(controls, planes, full)
        if not isinstance(item, Phases):
            continue
        angles = np.zeros(rows, np.uint64)
        for angle, controls in item.terms:
            angles += to_array(fired(controls, planes, full), rows) * np.uint64(angle)
        yield item.position, angles


def _culprit(items: Sequence[Item], sample: dict[int, int], rows: int) -> int | None:
    """Find the gate whose phase is the whole rest, or else the first after the last clean point."""
    total = np.zeros(rows, np.uint64)
    unsettled: list[tuple[int, int]] = []
    for position, angles in _evaluated(items, sample, rows):
        relative = angles - angles[0]
        total += relative
        if not total.any():
            unsettled.clear()
        elif relative.any():
            unsettled.append((position, hash(relative.tobytes())))
    if not unsettled:
        return None
    whole = hash(total.tobytes())
    return next((position for position, key in unsettled if key == whole), unsettled[0][0])
