"""Find out exactly what each Toffoli gate does, so that it can take its cheapest form.

A Toffoli gate is a walk of its target, between two H gates, through four parities. That takes four
T gates and four CX gates, and leaves a controlled-S on the controls to be made good. The first or
the last CX can go too, which leaves a CZ between a control and the target (Maslov, "On the
Advantages of Using Relative Phase Toffolis with an Application to Multiple Control Toffoli
Optimization"). That CZ is nothing on a clean line, and cancels with one on the same two values.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.analysis.tags import Followed
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.steps import NOT, Step

# A form is the walk that a Toffoli gate takes, with a and b as its two controls.
CLOSED = "b a b a"
CLOSED_BACKWARDS = "a b a b"  # so that it ends where the next gate with this b begins
OPEN_END = "b a b -"
OPEN_START = "- b a b"
ERASED = "measured"
# Two gates that share b and the target walk on their a lines instead, in opposite senses. What they
# leave on b and the target then cancels, so that each takes four CX gates in all.
ON_CONTROL = "forwards"
ON_CONTROL_BACK = "backwards"

# A form, the controls a and b, and whether a partner cancels an open form's CZ.
Role = tuple[str, int, int, bool]
_Seen = tuple[dict[int, int], int, int]  # the controls by their lines' values; before, and after
_NOT_SEEN: _Seen = {}, 0, 0


class Roles(NamedTuple):
    """What the analysis found, by each step's position."""

    toffolis: dict[int, Role]
    stays_open: set[int]  # the target's H gate should stay open after these steps


def roles_of(followed: Followed, measure: bool, for_cx: bool) -> Roles:
    """Return the roles of the gates with two controls.

    >>> from revkit_lite.analysis.tags import Tags
    >>> steps = [(NOT, (0, 1), 2), (NOT, (2,), 3), (NOT, (0, 1), 2)]
    >>> list(roles_of(Tags([None] * 4).followed(steps), False, False).toffolis.values())
    [('b a b -', 0, 1, True), ('- b a b', 0, 1, True)]
    """
    steps, starts, results = followed
    seen, held = dict[int, _Seen](), list(starts)
    for position, (_, reads, target) in enumerate(steps):
        if len(reads) == 2:
            a, b = reads
            controls = {held[a if a >= 0 else ~a]: a, held[b if b >= 0 else ~b]: b}
            seen[position] = controls, held[target], results[position]
        held[target] = results[position]
    erased = {position for position in seen if results[position] <= TRUE} if measure else set()
    following, stays_open = _sessions(steps, erased)
    earlier = {later: position for position, later in following.items()}
    toffolis: dict[int, Role] = {}
    waiting: dict[tuple[int, int, int], tuple[int, int]] = {}  # a gate, and its a's value
    for position, (controls, before, after) in seen.items():
        (a, b), form, partner = controls, CLOSED, None
        if is_linked := position in following or position in earlier:
            after_next, _, _ = seen.get(following.get(position, -1), _NOT_SEEN)
            before_last, _, _ = seen.get(earlier.get(position, -1), _NOT_SEEN)
            if (a in before_last, a in after_next) > (b in before_last, b in after_next):
                a, b = b, a
            form = CLOSED_BACKWARDS if b in after_next and b not in before_last else CLOSED
        # Leaving a CX out shifts the parities of the later gates, which then share fewer T gates.
        may_open = for_cx or not is_linked
        if position in erased:
            form = ERASED
        elif (before <= TRUE or after <= TRUE) and (may_open or position not in earlier):
            form = OPEN_START if before <= TRUE else OPEN_END if may_open else form
        elif may_open and (partner := waiting.pop((min(a, b), max(a, b), before), None)):
            first, first_a = partner
            a, b = (a, b) if first_a == a else (b, a)
            _, c, d, _ = toffolis[first]
            toffolis[first] = OPEN_END, c, d, True
            form = OPEN_START
        elif may_open:
            waiting[min(a, b), max(a, b), after] = position, a
        toffolis[position] = form, controls[a], controls[b], partner is not None
    if for_cx:
        shown = {value & ~1 for p, value in enumerate(results) if p not in stays_open}
        _save_cx(toffolis, seen, following, shown.union(start & ~1 for start in starts))
    return Roles(toffolis, stays_open)


def fewest_t_gates(followed: Followed, measure: bool) -> int:
    """Return a bound on the T gates: a walk that is alone between its H gates has four."""
    steps, _, results = followed
    walks = {position for position, (_, controls, _) in enumerate(steps) if len(controls) == 2}
    erased = {position for position in walks if measure and results[position] <= TRUE}
    following, _ = _sessions(steps, erased)
    return 4 * len(walks.difference(erased, following, following.values()))


def _save_cx(
    toffolis: dict[int, Role], seen: dict[int, _Seen], following: dict[int, int], shown: set[int]
) -> None:
    """Shorten closed walks, given the values that are `shown` on some line outside H gates."""
    reads = {position: controls for position, (controls, _, _) in seen.items()}
    uses = Counter(map(frozenset, reads.values()))

    def literal(position: int, control: int) -> int:
        return next(v ^ (c < 0) for v, c in reads[position].items() if c == control)

    def pays_alone(position: int) -> bool:  # two CX gates, for the phase on its controls' XOR
        first, second = reads[position]
        return uses[frozenset(reads[position])] == 1 and (first ^ second) & ~1 not in shown

    for position, (form, a, b, _) in toffolis.items():
        if form not in (CLOSED, CLOSED_BACKWARDS):
            continue
        later_form, c, d, _ = toffolis.get(after := following.get(position, -1), (ERASED, 0, 0, 0))
        if later_form in (CLOSED, CLOSED_BACKWARDS):
            shared = [
                ((ON_CONTROL, *own, False), (ON_CONTROL_BACK, *other, False))
                for own in ((a, b), (b, a))
                for other in ((c, d), (d, c))
                if literal(position, own[1]) == literal(after, other[1])
            ]
            if shared and pays_alone(position) and pays_alone(after):
                toffolis[position], toffolis[after] = shared[0]
            if shared:
                continue
        # The CZ of an open walk is phases on two values and their XOR: free if lines show them.
        controls, before, result = seen[position]
        for value, control in controls.items():
            for open_form, held in ((OPEN_START, before), (OPEN_END, result)):
                if held & ~1 in shown and (value ^ held) & ~1 in shown:
                    toffolis[position] = open_form, control, a + b - control, False


def _sessions(steps: Sequence[Step], erased: set[int]) -> tuple[dict[int, int], set[int]]:
    """Link each gate that needs H on its target to the next, if nothing reads it in between."""
    following, stays_open = {}, set()
    coming: dict[int, int] = {}
    for position in reversed(range(len(steps))):
        turns, controls, target = steps[position]
        if position in erased or len(controls) > 2:
            coming.pop(target, None)
        elif target in coming:
            stays_open.add(position)
        if (len(controls) == 2 or turns != NOT) and position not in erased:
            if target in coming:
                following[position] = coming[target]
            coming[target] = position
        for control in controls:
            coming.pop(control if control >= 0 else ~control, None)
    return following, stays_open
