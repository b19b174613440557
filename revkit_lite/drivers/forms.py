"""The forms in which a circuit may be lowered: with ladders, and with products held."""

from collections.abc import Sequence

from revkit_lite.analysis.dependencies import learned
from revkit_lite.analysis.tags import Followed, Tags
from revkit_lite.ir.steps import Step, most_controls
from revkit_lite.mapping.clifford_t.accumulating import Accumulation
from revkit_lite.mapping.holding import with_held_products
from revkit_lite.passes.opening import spare_lines, with_ladders

_MAX_LEARNED_GATES, _MAX_ROW_BITS = 2_000, 22  # learning is quadratic in gates, and keeps all rows


class CircuitForms:
    """For a circuit of `width` lines. `constants` also covers all ancillas that could be added.

    `learned_bits` is the budget for following values on all rows, and 0 turns learning off.
    """

    def __init__(
        self, steps: list[Step], constants: Sequence[int | None], width: int, learned_bits: int
    ) -> None:
        self._constants, self._width, self._learned_bits = constants, width, learned_bits
        self._is_wide = most_controls(steps) > 2
        self._idle = [] if self._is_wide else spare_lines(steps, constants[:width])
        self._known: list[tuple[list[Step], list[Accumulation]]] = []

    def of(self, steps: list[Step], added: int, measure: bool) -> list[Followed]:
        """Return some arrangement of the circuit with at most two controls a step."""
        constants = self._constants[: self._width + added]
        if self._is_wide:
            narrow, spare = with_ladders(steps, constants, measure)
        else:
            narrow, spare = steps, [*self._idle, *range(self._width, len(constants))]
        forms = []
        for known in self._followed(narrow):
            tags, plain = known.tags, known.followed
            found = [plain.steps]
            if spare and measure:
                found = list(known.on(spare))
            elif spare:
                found.insert(0, with_held_products(plain.steps, plain.changes(), constants, spare))
            forms += [tags.followed(held) for held in found if held != plain.steps]
            forms += [plain] if plain.steps in found else []
        return forms

    def _followed(self, steps: list[Step]) -> list[Accumulation]:
        """Follow values by plain tags, and by those that know all sums if the gates are few."""
        for known, found in self._known:
            if known == steps:
                return found
        kinds, inputs = [Tags(self._constants)], self._constants.count(None)
        if self._learned_bits:
            gates = sum([len(controls) == 2 for _, controls, _ in steps])
            if 1 < gates <= _MAX_LEARNED_GATES and most_controls(steps) == 2:
                is_quick = gates * min(gates, 1 << inputs) << inputs <= self._learned_bits
                kinds.append(learned(steps, self._constants, is_quick and inputs <= _MAX_ROW_BITS))
        found = [Accumulation(tags.followed(steps), tags) for tags in kinds]
        self._known.append((steps, found))
        return found
