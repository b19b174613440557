"""Remove every run of gates that computes the identity.

Younes, "Detection and Elimination of Non-Trivial Reversible Identities". The paper compares whole
truth tables for every pair of positions. Here one pass keeps a stack of gates and a hash of the
state on sample rows. A repeated hash proposes a run, which goes only once it is proved.
"""

from collections.abc import Callable, Sequence

from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.proof.pieces import StateHash
from revkit_lite.analysis.proof.strategy import is_identity
from revkit_lite.analysis.sampling import directed_sample
from revkit_lite.ir.cubes import cube_of
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.steps import NOT, Step, steps_of, undo

_EXHAUSTIVE_LINES = 10
_RANDOM_ROWS, _DIRECTED_ROWS = 1 << 9, 1 << 10
# Gates that fire on no sample row leave the hash alone. A run of them is proposed if each occurs
# an even number of times, or if it starts at one of this many latest places with the same hash.
_RECENT_STARTS = 6
_MAX_PROBED_STEPS = 64


def without_identities(
    gates: Sequence[Gate], width: int, expired: Callable[[], bool] = bool
) -> list[Gate]:
    """Return the gates without their identity runs, or as far as it got before `expired()`."""
    free = (None,) * width
    opened = [steps_of((gate,)) for gate in gates]
    if width <= _EXHAUSTIVE_LINES:
        sample = every_row(free)
    else:
        whole = [step for steps in opened for step in steps]
        sample = directed_sample([whole], free, _RANDOM_ROWS, _DIRECTED_ROWS)
    state, parity = StateHash(sample), 0
    kept: list[int] = []
    # For each length of the stack: the two keys, and the last shorter length with each key.
    trail = [(0, 0, -1, -1)]
    latest, latest_paired = {0: 0}, {0: 0}
    for position, steps in enumerate(opened):
        if expired():
            kept += range(position, len(gates))
            break
        for step in steps:
            if not state.apply(step):
                parity ^= hash((step[0] & 1, cube_of(step[1]), step[2]))
        kept.append(position)
        key, paired = state.value, state.value ^ parity
        trail.append((key, paired, latest.get(key, -1), latest_paired.get(paired, -1)))
        latest[key] = latest_paired[paired] = len(kept)
        if trail[-1][2] < 0:
            continue
        for start in _proposals(trail):
            if _vanishes([step for index in kept[start:] for step in opened[index]]):
                for key, paired, before, paired_before in reversed(trail[start + 1 :]):
                    _restore(latest, key, before)
                    _restore(latest_paired, paired, paired_before)
                del kept[start:], trail[start + 1 :]
                parity = trail[-1][0] ^ trail[-1][1]
                break
    return [gates[index] for index in kept]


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


def _vanishes(steps: list[Step]) -> bool:
    half = len(steps) // 2
    if len(steps) == 2 * half and steps[:half] == undo(steps[half:]):
        return True
    return not _moves_a_row(steps) and is_identity(steps)


def _moves_a_row(steps: list[Step]) -> bool:
    """Quickly refute most false proposals, on the rows that just fire the first or last step."""
    if len(steps) > _MAX_PROBED_STEPS or any(turns != NOT for turns, _, _ in steps):
        return False
    for order in (steps, steps[::-1]):
        start = {control for control in order[0][1] if control >= 0}
        ones = set(start)
        for _, controls, target in order:
            for control in controls:
                if (control in ones) if control >= 0 else (~control not in ones):
                    continue
                break
            else:
                ones ^= {target}
        if ones != start:
            return True
    return False
