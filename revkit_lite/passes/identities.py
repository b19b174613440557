"""Remove every run of gates that computes the identity.

Younes, "Detection and Elimination of Non-Trivial Reversible Identities". The paper compares whole
truth tables for every pair of positions. Here one pass keeps a stack of gates and a hash of the
state on sample rows. A repeated hash proposes a run, which goes only once it is proved.
"""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import cube_of
from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.proof.pieces import StateHash
from revkit_lite.analysis.proof.strategy import is_identity
from revkit_lite.analysis.simulation.sampling import WIDE_CONTROLS, Sample, directed_sample
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.steps import Step, steps_of, undo
from revkit_lite.steering.meter import Meter

_EXHAUSTIVE_LINES = 10  # all these rows are no more than the sample below
_RANDOM_ROWS, _DIRECTED_ROWS = 1 << 9, 1 << 10  # these only propose a run
# Gates that fire on no sample row leave the hash alone. A run of them is proposed if each occurs
# an even number of times, or if it starts at one of this many latest places with the same hash.
_RECENT_STARTS = 6
# A circuit that moves very few rows fools a small sample again and again. After this many steps of
# failed proofs for each gate, the pass starts over on a large sample. If even that is fooled so
# often, only short runs are still tried, which keeps the pass linear.
_WASTE_PER_GATE, _WASTE_ALLOWANCE, _WASTE_PER_PROOF = 2, 4000, 32
_LARGE_SAMPLE_BITS = 15  # for runs that the small sample proposes in vain


def without_identities(gates: Sequence[Gate], width: int, meter: Meter) -> list[Gate]:
    """Return the gates without their identity runs, or as far as it got before the deadline."""
    free = (None,) * width
    if width <= _EXHAUSTIVE_LINES:
        sample = every_row(free)
    else:
        sample = _sample(gates, free, _RANDOM_ROWS, _DIRECTED_ROWS)
    kept, fooled = _kept(gates, sample, meter, give_up=True)
    if fooled:
        rows = 1 << _LARGE_SAMPLE_BITS
        small = width <= _LARGE_SAMPLE_BITS + 1
        sample = every_row(free) if small else _sample(gates, free, rows // 2, rows // 2)
        kept, _ = _kept(gates, sample, meter, give_up=False)
    return [gates[index] for index in kept]


def _sample(gates: Sequence[Gate], free: tuple[None, ...], rows: int, directed: int) -> Sample:
    wide = any(len(gate.controls) >= WIDE_CONTROLS for gate in gates)
    return directed_sample([steps_of(gates)] if wide else [], free, rows, directed)


def _kept(
    gates: Sequence[Gate], sample: Sample, meter: Meter, give_up: bool
) -> tuple[list[int], bool]:
    """Return the positions of the gates that stay, and whether it gave up on the sample."""
    state, parity = StateHash(sample), 0
    kept: list[int] = []
    # For each length of the stack: the two keys, and the last shorter length with each key.
    trail = [(0, 0, -1, -1)]
    latest, latest_paired = {0: 0}, {0: 0}
    waste = meter.part(_WASTE_ALLOWANCE + _WASTE_PER_GATE * len(gates) * (1 if give_up else 8))
    for position, gate in enumerate(gates):
        if give_up and waste.is_spent():
            return kept, True
        if meter.expired():
            return [*kept, *range(position, len(gates))], False
        for step in steps_of((gate,)):
            if not state.apply(step):
                parity ^= hash((step[0] & 1, cube_of(step[1]), step[2]))
        kept.append(position)
        key, paired = state.value, state.value ^ parity
        trail.append((key, paired, latest.get(key, -1), latest_paired.get(paired, -1)))
        latest[key] = latest_paired[paired] = len(kept)
        for start in _proposals(trail) if trail[-1][2] >= 0 else ():
            if waste.is_spent() and len(kept) - start > _RECENT_STARTS:
                break
            run = steps_of(gates[index] for index in kept[start:])
            if not _is_mirrored(run) and not is_identity(run):
                waste.spend(len(run) + _WASTE_PER_PROOF)
                continue
            for key, paired, before, paired_before in reversed(trail[start + 1 :]):
                _restore(latest, key, before)
                _restore(latest_paired, paired, paired_before)
            del kept[start:], trail[start + 1 :]
            parity = trail[-1][0] ^ trail[-1][1]
            break
    return kept, False


def _restore(latest: dict[int, int], key: int, length: int) -> None:
    if length < 0:
        del latest[key]
    else:
        latest[key] = length


def _proposals(trail: list[tuple[int, int, int, int]]) -> list[int]:
    starts = [trail[-1][2]]
    while len(starts) < _RECENT_STARTS and starts[-1] >= 0:
        starts.append(trail[starts[-1]][2])
    # No single gate is the identity.
    return sorted({s for s in (*starts, trail[-1][3]) if 0 <= s < len(trail) - 2}, reverse=True)


def _is_mirrored(steps: list[Step]) -> bool:
    half = len(steps) // 2
    return len(steps) == 2 * half and steps[:half] == undo(steps[half:])
