"""What converters share: a foreign gate as a power of X or a swap, under controls."""

from collections.abc import Sequence

from revkit_lite.ir.gate import V_KINDS, Gate, Kind, line_of, not_


class NotReversibleError(Exception):
    """A foreign operation is not reversible logic. The converter adds its name and position."""


def controlled_gates(kind: Kind, controls: Sequence[int], targets: Sequence[int]) -> list[Gate]:
    """Return one gate, or for V under a negative control, one between two NOT gates."""
    if kind not in V_KINDS:
        return [Gate(kind, tuple(controls), tuple(targets))]
    if len(controls) > 1:
        raise NotReversibleError
    flips = [not_(~control) for control in controls if control < 0]
    return [*flips, Gate(kind, tuple(map(line_of, controls)), tuple(targets)), *flips]
