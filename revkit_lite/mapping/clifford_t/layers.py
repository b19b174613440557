"""Lower gates layer by layer, for a low T-depth.

All T gates of a layer of Toffoli gates commute. They run at once if each one's parity has a qubit
(Selinger, "Quantum Circuits of T-depth One"). Scratch qubits hold those that the gates' own cannot,
and where these run out, the rest waits for a further round.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from revkit_lite.ir.blocks import Move, Purpose, Uncompute
from revkit_lite.ir.clifford_t import Statement, one, rotation
from revkit_lite.ir.gate import line_of
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from revkit_lite.mapping.clifford_t.timing import timetable

_Parity = tuple[int, ...]  # of qubits, with any target last
_SHARES = (1, 2, 4)  # ANDs may move to one in so many of the further qubits; the rest are scratch


def in_layers(
    moves: Sequence[Move | Uncompute], used: int, width: int, measure: bool
) -> Iterator[list[Statement]]:
    """Yield programs on `width` qubits, for gates on the first `used`. The others are clean.

    >>> from revkit_lite.ir.clifford_t import T_GATES, CliffordT, depth
    >>> gate = Move(Purpose.FLIP, (0, 1), (2,))
    >>> programs = (next(in_layers([gate], 3, width, False)) for width in (3, 4, 7))
    >>> [depth(CliffordT(7, tuple(statements)), T_GATES) for statements in programs]
    [3, 2, 1]
    """
    lowering, taken = BlockLowering(width, measure), width
    for share in _SHARES:
        if (most := (width - used) // share) < taken:
            slots, taken = timetable(moves, measure, range(used, used + most))
            statements: list[Statement] = []
            for time, slot in enumerate(slots):
                layer = [move for move in slot if isinstance(move, Move) and time % 2]
                statements += _layer(layer, range(used + taken, width))
                statements += chain.from_iterable(map(lowering.gate, () if layer else slot))
            yield statements


def _layer(moves: list[Move], scratch: range) -> list[Statement]:
    """Each gate is the walk of `lowering.py`, which leaves a controlled phase on its controls."""
    angles, before, after = Counter[_Parity](), list[Statement](), list[Statement]()
    for purpose, (a, b), (target,) in moves:
        sign = -1 if purpose in (Purpose.UNAND, Purpose.RCCX_DAGGER) else 1
        for controls, eighths in (((), sign), ((a,), -sign), ((b,), -sign), ((a, b), sign)):
            qubits = tuple(sorted(map(line_of, controls)))
            eighths *= (-1) ** sum(control < 0 for control in controls)
            angles[*qubits, target] += eighths
            if purpose is Purpose.FLIP and controls:
                angles[qubits] -= eighths
        before += one("sdg", target) if purpose is Purpose.UNAND else ()
        after += one("s", target) if purpose is Purpose.AND else ()
    targets = dict.fromkeys(target for _, _, (target,) in moves)
    uses = Counter(line_of(line) for _, controls, own in moves for line in (*controls, *own))
    shared = {line for line, count in uses.items() if count > 1}
    gates = [statement for target in targets for statement in one("h", target)]
    phases: list[Statement] = []
    waiting = sorted((parity for parity in angles if angles[parity] % 8), key=len, reverse=True)
    while waiting:
        hosts = _hosts(
            waiting, [parity for parity in waiting if angles[parity] % 2], shared, scratch
        )
        # Copies of the targets come last and go first, so that no gate waits for another's H gate.
        sums = [
            (qubit, host) for parity, host in hosts.items() for qubit in parity if qubit != host
        ]
        sums.sort(
            key=lambda pair: (pair[1] not in scratch, pair[1] in scratch and pair[0] in targets)
        )
        mixing = [statement for pair in sums for statement in one("cx", *pair)]
        turns = (rotation(host, angles[parity] % 8) for parity, host in hosts.items())
        phases += *mixing, *chain.from_iterable(turns), *reversed(mixing)
        waiting = [parity for parity in waiting if parity not in hosts]
    return [*before, *gates, *phases, *gates, *after]


def _hosts(
    parities: list[_Parity], odd: list[_Parity], shared: set[int], scratch: range
) -> dict[_Parity, int]:
    """Give some parities a qubit each: one of their own while none of those has changed."""
    hosts: dict[_Parity, int] = {}
    changed, taken, free = set[int](), set[int](), list(reversed(scratch[: len(odd)]))
    wanted = Counter(chain.from_iterable(odd))
    alone = {parity[0] for parity in odd if len(parity) == 1}
    if len(free) < len(odd) - len(wanted):  # one round is out of reach anyway
        shared = set()
    for parity in odd or parities:
        wanted.subtract(parity)
        own = [qubit for qubit in parity if qubit not in taken]
        if len(parity) > 1 and free:
            own = [qubit for qubit in own if qubit not in alone and shared.isdisjoint(parity)]
        if own and changed.isdisjoint(parity):
            hosts[parity] = host = min(own, key=lambda qubit: (qubit in alone, wanted[qubit]))
            taken.add(host)
            changed.update([host] if len(parity) > 1 else [])
        elif free:
            hosts[parity] = free.pop()
    return hosts
