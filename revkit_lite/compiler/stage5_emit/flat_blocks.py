"""A circuit that another method made, as the one block of a routine."""

from collections.abc import Sequence

from revkit_lite.analysis.tags import Followed
from revkit_lite.ir.blocks import Move, Purpose, Uncompute
from revkit_lite.ir.gate import line_of
from revkit_lite.mapping.clifford_t.timing import moves_of


def with_purposes(followed: Followed) -> list[Move]:
    """Return gates of at most two controls, with those that fill or clear a line as ANDs.

    >>> from revkit_lite.analysis.tags import Tags
    >>> steps = [(2, (0, 1), 3), (2, (3,), 2), (2, (0, 1), 3)]
    >>> [move.purpose.name for move in with_purposes(Tags([None] * 3 + [0]).followed(steps))]
    ['AND', 'FLIP', 'UNAND']
    """
    moves = [move for move in moves_of(followed) if not isinstance(move, Uncompute)]
    paired = Purpose.RCCX, Purpose.RCCX_DAGGER  # those pairs share a product, and not a target
    return [
        move._replace(purpose=Purpose.FLIP) if move.purpose in paired else move for move in moves
    ]


def as_signs(moves: Sequence[Move], line: int) -> list[Move] | None:
    """Turn the flips of a line into signs, and close the gap, unless a gate reads that line."""
    if any(line_of(control) == line for move in moves for control in move.controls):
        return None

    def lower(signed: int) -> int:
        return signed if line_of(signed) < line else signed + (1 if signed < 0 else -1)

    return [
        Move(Purpose.SIGN, tuple(map(lower, controls)), ())
        if targets == (line,)
        else Move(purpose, tuple(map(lower, controls)), tuple(map(lower, targets)))
        for purpose, controls, targets in moves
    ]
