"""Open the wide gates of nested blocks into Toffoli gates, on lines borrowed from their callers."""

from collections.abc import Sequence
from itertools import islice

import attrs

from revkit_lite.compiler.blocks.builder import OutOfAncillasError
from revkit_lite.constructions.ladders import borrowed_ladder
from revkit_lite.ir.block_rewrites import BlockRewriter, with_parts
from revkit_lite.ir.blocks import Block, Call, Move, Pair, Part, Purpose
from revkit_lite.ir.gate import line_of


def narrowed(call: Call) -> Call:
    """Return a call whose gates have three lines at most, or raise if one touches all its lines.

    >>> from revkit_lite.ir.blocks import Label, Tally, whole
    >>> wide = Block(Label("and", (5,)), [Move(Purpose.FLIP, (0, 1, 2), (3,))], 0, Tally(0, 0, 1))
    >>> [move.controls for move in narrowed(whole(wide)).block.parts]
    [(2, 4), (0, 1), (2, 4), (0, 1)]
    """
    return call._replace(block=_Narrowing(len(call.lines)).block(call.block))


class _Narrowing(BlockRewriter):
    def __init__(self, width: int) -> None:
        super().__init__()
        self._width = width

    def _wanted(self, part: Part) -> int:
        """Return how many lines a part would like, with those that it has."""
        if isinstance(part, Pair):
            return max(map(self._wanted, part))
        if isinstance(part, Move) and len(part.controls) > 2:
            return 2 * (len(part.controls) + len(part.targets)) - 3
        return self.block(part.block).width if isinstance(part, Call) else 0

    def _rewritten(self, block: Block) -> Block:
        wanted = max(map(self._wanted, block.parts), default=0)
        width = max(min(wanted, self._width), block.width)

        def idle(lines: Sequence[int], most: int) -> list[int]:
            busy = set(map(line_of, lines))
            return list(islice((line for line in range(width) if line not in busy), most))

        def piece(part: Part) -> list[Part]:
            if isinstance(part, Call) and (inner := self.block(part.block)) is not part.block:
                lent = idle(part.lines, inner.width - len(part.lines))
                return [Call(inner, (*part.lines, *lent), part.backwards)]
            if isinstance(part, Move) and len(part.controls) > 2:
                lines = part.controls + part.targets
                return [*_ladder(part, idle(lines, len(lines) - 3))] if len(lines) > 3 else [part]
            return [part]

        pieces = self._mapped(block, piece)
        if not pieces:
            return block
        narrowed = with_parts(block, pieces, width - block.width)
        return attrs.evolve(narrowed, vented=block.vented)  # that form has no wide gate


def _ladder(gate: Move, idle: list[int]) -> list[Move]:
    """A sign is a flip of its last control between H gates, and so each such flip a sign."""
    if not idle:
        raise OutOfAncillasError
    if gate.purpose is not Purpose.SIGN:
        steps = borrowed_ladder(gate.controls, gate.targets[0], idle)
        return [Move(Purpose.FLIP, controls, (target,)) for _, controls, target in steps]
    *others, last = gate.controls
    if len(idle) < len(others) - 2:  # what a borrowed line held cancels, as in a ladder
        toggle = _ladder(
            Move(Purpose.FLIP, tuple(others[1:]), (idle[0],)), [line_of(last), *idle[1:]]
        )
        return [*toggle, Move(Purpose.SIGN, (others[0], last, idle[0]), ())] * 2
    return [
        Move(Purpose.SIGN, (*move.controls, last), ()) if move.targets[0] == line_of(last) else move
        for move in _ladder(Move(Purpose.FLIP, tuple(others), (line_of(last),)), idle)
    ]
