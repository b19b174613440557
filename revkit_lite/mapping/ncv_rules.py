"""The moving, deletion and merge rules for NCV gates.

Ali, Hirayama, Yamanaka and Nishitani, "Quantum Cost Reduction of Reversible Circuits Using New
Toffoli Decomposition Techniques". Gates with the same control and target add their quarter turns.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from revkit_lite.algebra.cubes import bits, cube_of, literals_of
from revkit_lite.analysis.objectives.two_qubit import count_runs
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.ops import Turn, commute
from revkit_lite.ir.steps import NOT, V_DAGGER, V, gate_of, steps_of
from revkit_lite.steering.meter import Meter

ALL_TURNS = (V, NOT, V_DAGGER)
_RUN_REACH = 32  # gates looked back at, so that the work stays linear
_MAX_ROUNDS = 8  # they mostly stop gaining sooner; this bounds the time


def turns_of(gates: Iterable[Gate]) -> list[Turn]:
    """Open gates of any kind into turns."""
    return [(target, *cube_of(controls), turns) for turns, controls, target in steps_of(gates)]


def gates_of_turns(turns: Sequence[Turn]) -> list[Gate]:
    """Return turns as gates. Equal turns share one gate."""
    made = {turn: gate_of((turn[3], literals_of(turn[1], turn[2]), turn[0])) for turn in set(turns)}
    return [made[turn] for turn in turns]


def inverse(turns: Sequence[Turn]) -> list[Turn]:
    """Return the turns that undo these."""
    return [(target, care, ones, 4 - quarters) for target, care, ones, quarters in reversed(turns)]


def runs(turns: Iterable[Turn]) -> int:
    """Return the `two_qubit` cost."""
    return count_runs([(target, *bits(care)) for target, care, _, _ in turns])


def push(
    turns: list[Turn], turn: Turn, by_pair: bool, allowed: Collection[int] = ALL_TURNS
) -> None:
    """Append a turn, or merge it into its twin. With `by_pair`, it otherwise joins a run."""
    target, care, ones, quarters = turn
    place = index = end = len(turns)
    bit = 1 << target
    for other_target, other_care, other_ones, other_quarters in turns[: -_RUN_REACH - 1 : -1]:
        index -= 1
        if other_target == target and other_care == care and other_ones == ones:
            total = (other_quarters + quarters) % 4
            if not total or total in allowed:
                turns[index : index + 1] = [(target, care, ones, total)] if total else []
                return
        if by_pair and place == end and other_care | 1 << other_target == care | bit:
            place = index + 1
        if (other_care & bit or care >> other_target & 1) and not commute(turns[index], turn):
            break
    turns.insert(place, turn)


def reduced(
    turns: list[Turn],
    by_pair: bool,
    allowed: Collection[int] = ALL_TURNS,
    meter: Meter | None = None,
) -> list[Turn]:
    """Apply the rules to a fixed point. With `by_pair`, also gather the runs on each pair."""
    meter = meter or Meter()
    turns = _merged(turns, allowed, meter)
    if not by_pair:
        return turns
    best = runs(turns), len(turns)
    for _ in range(_MAX_ROUNDS):
        trial = turns
        for _ in range(2):  # gates move towards the start, then towards the end
            moved: list[Turn] = []
            for turn in trial:
                push(moved, turn, True, allowed)
            trial = moved[::-1]
        if (runs(trial), len(trial)) >= best or meter.expired():
            break
        turns, best = trial, (runs(trial), len(trial))
    return _in_runs(turns)


def _merged(turns: list[Turn], allowed: Collection[int], meter: Meter) -> list[Turn]:
    """Merge each turn into its last twin, unless a gate since reads its target or writes a control.

    One pass is enough: a gate that kept two others apart cannot itself merge past them.
    """
    slots: list[Turn | None] = [None]
    # Positions of the gates that read each line, that write it, and that have each set of operands.
    readers, writers = (defaultdict[int, list[int]](lambda: [0]) for _ in range(2))
    operands: dict[tuple[int, int, int], tuple[list[int], list[list[int]], list[list[int]]]] = {}
    for position, turn in enumerate(turns):
        if not position & 1023 and meter.expired():
            slots += turns[position:]
            break
        if (known := operands.get(key := turn[:3])) is None:
            controls, twins = bits(turn[1]), list[int]()
            obstacles = [readers[turn[0]], *(writers[line] for line in controls)]
            records = [twins, writers[turn[0]], *(readers[line] for line in controls)]
            known = operands[key] = twins, obstacles, records
        twins, obstacles, records = known
        if twins and (twin := slots[place := twins[-1]]):
            for stack in obstacles:
                while stack[-1] > place and slots[stack[-1]] is None:
                    stack.pop()
                if stack[-1] > place:
                    break
            else:
                if (total := (turn[3] + twin[3]) % 4) in allowed:
                    slots[place] = (*key, total)
                    continue
                if not total:
                    slots[twins.pop()] = None
                    continue
        place = len(slots)
        for stack in records:
            stack.append(place)
        slots.append(turn)
    return list(filter(None, slots))


def _in_runs(turns: Sequence[Turn]) -> list[Turn]:
    """Reorder so that the gates of each run are adjacent, one-line gates included."""
    groups: list[list[Turn]] = []
    run_on: dict[int, list[Turn]] = {}
    waiting: dict[int, list[Turn]] = {}
    for turn in turns:
        lines = (turn[0], *bits(turn[1]))
        run = run_on.get(turn[0])
        if run is None and len(lines) == 1:
            waiting.setdefault(turn[0], []).append(turn)
            continue
        if run is None or any(run_on.get(line) is not run for line in lines):
            run = [early for line in lines for early in waiting.pop(line, [])]
            groups.append(run)
            run_on.update(dict.fromkeys(lines, run))
        run.append(turn)
    return [turn for group in (*groups, *waiting.values()) for turn in group]
