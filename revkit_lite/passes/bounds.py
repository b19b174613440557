"""A lower bound on the nonlinear gates of a circuit, which says how much a search can still gain.

A gate adds one function to the span of those on the lines, and a NOT or CNOT gate adds none. So a
circuit needs a gate of two or more controls for each dimension that its outputs add to its inputs.
"""

import random
from collections.abc import Sequence

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import echelon
from revkit_lite.ir.ops import Op, packed, run_ops, touched

_SPARE_ROWS = 192  # beyond the unknowns, so that chance seldom lowers the rank


def surplus(ops: Sequence[Op]) -> int:
    """Return how many nonlinear gates exceed that bound, or more if random rows miss a gate.

    >>> surplus([(2, 0b11, 0b11), (3, 0b11, 0b11)]), surplus([(2, 0b11, 0b11), (3, 0b110, 0b110)])
    (1, 0)
    """
    nonlinear, used = sum([care & care - 1 != 0 for _, care, _ in ops]), touched(ops)
    if (width := used.bit_count()) < used.bit_length():  # elimination is cubic in the width
        ops = packed(ops, bits(used))
    rng, rows = random.Random(0), width + nonlinear + _SPARE_ROWS
    full, starts = (1 << rows) - 1, [rng.getrandbits(rows) for _ in range(width)]
    ends = run_ops(ops, starts, full)
    return nonlinear - len(echelon([full, *starts, *ends])) + len(echelon([full, *starts]))
