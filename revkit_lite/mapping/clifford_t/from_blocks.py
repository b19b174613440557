"""Lower blocks to Clifford+T. Each gate states its purpose, so a fixed form serves for it."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache, partial
from itertools import islice

from revkit_lite.analysis.tags import Tags
from revkit_lite.constructions.ladders import borrowed_ladder
from revkit_lite.ir.beats import Beat, no_beat
from revkit_lite.ir.blocks import Adding, Call, Flattener, Move, Purpose, Uncompute
from revkit_lite.ir.clifford_t import Statement, discarded
from revkit_lite.ir.gate import line_of
from revkit_lite.mapping.clifford_t.lowering import lowered

_INVERSES = {"t": "tdg", "tdg": "t", "s": "sdg", "sdg": "s"}
_KNOWN_GATES = 1 << 18  # whose statements are kept, in about 100 MB


class BlockLowering:
    """For a program of `width` qubits, of which a wide gate borrows some.

    >>> lowering = BlockLowering(3, measure=True)
    >>> [each.name for each in lowering.gate(Move(Purpose.UNAND, (0, 1), (2,)))]
    ['h', 'measure', 'cz', 'x']
    """

    def __init__(self, width: int, measure: bool, for_cx: bool = False) -> None:
        self._width, self._measure, self._for_cx = width, measure, for_cx
        self._statement = cache(Statement)  # equal statements are one object
        self._form, self._single = cache(self._form_of), lru_cache(_KNOWN_GATES)(self._single_gate)

    def statements(self, call: Call, beat: Beat = no_beat) -> list[Statement]:
        """Return the program of a call."""
        return Flattener(self.gate, beat).items(call)

    def length(self, call: Call) -> int:
        """Return about how many statements a call has. Negative controls add a few more."""
        each = cache(partial(self.price, len))

        def size(move: Move | Uncompute) -> int:
            if isinstance(move, Uncompute):
                return 3 + len(move.products)
            return int(each(move.purpose, len(move.controls))) * (len(move.targets) or 1)

        return Adding(size).of(call)

    def gate(self, move: Move | Uncompute) -> Sequence[Statement]:
        """Return the statements of one gate."""
        if isinstance(move, Uncompute):
            return self._discard(move)
        if move.purpose is not Purpose.FLIP or len(move.controls) > 1:
            return self._single(move)
        made, gates = self._statement, []
        for control in move.controls:
            gates = [made("cx", (line_of(control), target)) for target in move.targets]
        if min(move.controls, default=-1) < 0:
            gates += [made("x", (target,)) for target in move.targets]
        return gates

    def price(
        self, worth: Callable[[Sequence[Statement]], float], purpose: Purpose, controls: int
    ) -> float:
        """Return what a gate is worth. A wide one is priced as if it could borrow many qubits."""
        lines = controls + (purpose is not Purpose.SIGN)
        if lines <= 3:
            return worth(self.gate(Move(purpose, tuple(range(controls)), (controls,))))
        if lines >= self._width:
            return math.inf
        toffolis = 4 * (lines - 3) * (2 if purpose is Purpose.SIGN else 1)
        return toffolis * self.price(worth, Purpose.RCCX, 2) + self.price(worth, Purpose.FLIP, 2)

    def _single_gate(self, move: Move) -> list[Statement]:
        purpose, controls, targets = move
        if purpose is Purpose.UNAND and self._measure:
            return self._discard(Uncompute([controls], *targets))
        lines = list(map(line_of, controls))
        if purpose is not Purpose.SIGN:
            gates = self._toffoli(purpose, [*lines, *targets])
        elif len(lines) <= 2:
            gates = [self._statement(("z", "cz")[len(lines) - 1], tuple(lines))] if lines else []
        elif len(lines) == 3:
            gates = [each for each in self._toffoli(Purpose.FLIP, lines) if each.name != "h"]
        else:  # what a borrowed qubit held cancels, as in a ladder
            (borrowed,) = self._idle(lines, 1)
            gates = self._toffoli(Purpose.FLIP, [*lines[1:], borrowed])
            gates = [*gates, self._statement("cz", (lines[0], borrowed))] * 2
        flips = [self._statement("x", (~control,)) for control in controls if control < 0]
        return [*flips, *gates, *flips]

    def _idle(self, lines: Iterable[int], most: int) -> list[int]:
        busy = set(lines)
        return list(islice((line for line in range(self._width) if line not in busy), most))

    def _toffoli(self, purpose: Purpose, lines: list[int]) -> list[Statement]:
        idle = self._idle(lines, len(lines) - 3)
        qubit, form = [*lines, *idle].__getitem__, self._form(purpose, len(lines) - 1, len(idle))
        return [self._statement(each.name, tuple(map(qubit, each.qubits))) for each in form]

    def _form_of(self, purpose: Purpose, controls: int, idle: int) -> list[Statement]:
        """On a target that is not 0, an AND's form leaves phases, which its inverse cancels."""
        if purpose in (Purpose.UNAND, Purpose.RCCX_DAGGER):
            form = reversed(self._form(Purpose.AND, controls, idle))
            return [each._replace(name=_INVERSES.get(each.name, each.name)) for each in form]
        steps = borrowed_ladder(range(controls), controls, range(controls + 1, controls + 1 + idle))
        constants = [None] * controls + [None if purpose is Purpose.FLIP else 0] + [None] * idle
        return lowered(Tags(constants).followed(steps), False, self._for_cx)

    def _discard(self, discard: Uncompute) -> list[Statement]:
        return [self._statement(*each) for each in discarded(*discard)]
