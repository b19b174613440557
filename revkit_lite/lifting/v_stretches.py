"""Find the Boolean logic in a circuit that holds V gates."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from revkit_lite.analysis.simulation.sampling import directed_sample, fired, turn
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.operations import NotLogicError

_SAMPLE_ROWS = 256  # these only propose where a stretch ends


def lifted_start(gates: Sequence[Gate], width: int) -> tuple[list[Gate], Sequence[Gate]]:
    """Return Toffoli gates for the longest start that leaves all lines Boolean, and the rest.

    >>> from revkit_lite import v
    >>> lifted_start([v(0, 1), v(0, 1)], 2)
    ([cnot(0, 1)], [])
    """
    from revkit_lite.lifting.lift import as_permutation  # loaded on first use, like the formats

    *_, (is_boolean, last) = (True, []), *stretches(gates, width)
    closed = len(gates) - (0 if is_boolean else len(last))
    for end in dict.fromkeys([len(gates), closed]):
        with suppress(NotLogicError, LimitError):
            if not (lifted := as_permutation(gates[:end])).phase:
                return lifted.gates, gates[end:]
    return [], gates


def stretches(gates: Sequence[Gate], width: int) -> Iterator[tuple[bool, list[Gate]]]:
    """Split into stretches, marking those in which no V gate seems to be open on any line.

    A stretch keeps its unitary wherever it stands. The mark only keeps controls Boolean.
    """
    sample = directed_sample([], (None,) * width, _SAMPLE_ROWS, 0)
    high, low = sample.planes, [0] * width
    opened: set[int] = set()

    def is_boolean(gate: Gate) -> bool:
        for turns, controls, target in steps_of([gate]):
            turn(turns, fired(controls, high, sample.full), target, high, low)
            (opened.add if low[target] else opened.discard)(target)
        return not opened and gate.kind not in V_KINDS

    return ((boolean, list(stretch)) for boolean, stretch in groupby(gates, is_boolean))
