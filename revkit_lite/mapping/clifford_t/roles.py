"""Find out exactly what each Toffoli gate does, so that it can take its cheapest form.

A Toffoli gate is a walk of its target, between two H gates, through four parities. That takes four
T gates and four CX gates, and leaves a controlled-S on the controls to be made good. The first or
the last CX can go too, which leaves a CZ between a control and the target (Maslov, "On the
Advantages of Using Relative Phase Toffolis with an Application to Multiple Control Toffoli
Optimization"). That CZ is nothing on a clean line, and cancels with one on the same two values.
"""

from collections import Counter
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.steps import NOT, Step


class Form(Enum):
    """Which walk a Toffoli gate takes, with a and b as its two controls."""

    CLOSED = "b a b a"
    CLOSED_BACKWARDS = "a b a b"  # so that it ends where the next gate with this b begins
    OPEN_END = "b a b -"
    OPEN_START = "- b a b"
    ERASED = "measured"
    # Two gates that share b and the target walk on their a lines instead, in opposite senses. What
    # they leave on b and the target then cancels, so that each takes four CX gates in all.
    ON_CONTROL = "forwards"
    ON_CONTROL_BACK = "backwards"


class Role(NamedTuple):
    """A Toffoli gate's form, and its controls a and b. A partner cancels an open form's CZ."""

    form: Form
    a: int
    b: int
    partnered: bool = False


class _Seen(NamedTuple):
    controls: dict[int, int]  # by the value on each one's line
    before: int
    after: int


class Roles(NamedTuple):
    """What the analysis found, by each step's position."""

    toffolis: dict[int, Role]
    stays_open: set[int]  # the target's H gate should stay open after these steps
    results: list[int]  # the value that each step leaves on its target


def roles_of(steps: Sequence[Step], values: LineValues, measure: bool, for_cx: bool) -> Roles:
    """Return the roles of gates with at most two controls, and move `values` past them all.

    >>> steps = [(NOT, (0, 1), 2), (NOT, (2,), 3), (NOT, (0, 1), 2)]
    >>> roles = roles_of(steps, LineValues([None] * 4), False, False)
    >>> [role.form.name for role in roles.toffolis.values()]
    ['OPEN_END', 'OPEN_START']
    """
    seen, results, starts = dict[int, _Seen](), [], list[int]()
    for position, step in enumerate(steps):
        _, literals, target = step
        read, before = {values.held[line_of(c)]: c for c in literals}, values.held[target]
        values.follow(step)
        starts += read
        results.append(values.held[target])
        if len(literals) == 2:
            seen[position] = _Seen(read, before, values.held[target])
    erased = {position for position, each in seen.items() if measure and each.after <= TRUE}
    following, stays_open = _sessions(steps, erased)
    earlier = {later: position for position, later in following.items()}
    toffolis: dict[int, Role] = {}
    waiting: dict[tuple[frozenset[int], int], tuple[int, int]] = {}  # a gate, and its a's value
    for position, (controls, before, after) in seen.items():
        after_next, before_last = (
            seen[link[position]].controls if link.get(position) in seen else {}
            for link in (following, earlier)
        )
        a, b = sorted(controls, key=lambda value: (value in before_last, value in after_next))
        leads = b in after_next and b not in before_last
        form = Form.CLOSED_BACKWARDS if leads else Form.CLOSED
        # Leaving a CX out shifts the parities of the later gates, which then share fewer T gates.
        may_open = for_cx or not (position in following or position in earlier)
        partner = None
        if position in erased:
            form = Form.ERASED
        elif min(before, after) <= TRUE and (may_open or position not in earlier):
            form = Form.OPEN_START if before <= TRUE else Form.OPEN_END if may_open else form
        elif may_open and (partner := waiting.pop((frozenset(controls), before), None)):
            a, b = (a, b) if partner[1] == a else (b, a)
            toffolis[partner[0]] = toffolis[partner[0]]._replace(form=Form.OPEN_END, partnered=True)
            form = Form.OPEN_START
        elif may_open:
            waiting[frozenset(controls), after] = position, a
        toffolis[position] = Role(form, controls[a], controls[b], partner is not None)
    if for_cx:
        shown = {value & ~1 for p, value in enumerate(results) if p not in stays_open}
        shown.update(start & ~1 for start in starts)
        _save_cx(toffolis, seen, following, shown, values)
    return Roles(toffolis, stays_open, results)


def _save_cx(
    toffolis: dict[int, Role],
    seen: dict[int, _Seen],
    following: dict[int, int],
    shown: set[int],
    values: LineValues,
) -> None:
    """Shorten closed walks, given the values that are `shown` on some line outside H gates."""
    uses = Counter(frozenset(each.controls) for each in seen.values())

    def literal(position: int, control: int) -> int:
        return next(v ^ (c < 0) for v, c in seen[position].controls.items() if c == control)

    def pays_alone(position: int) -> bool:  # two CX gates, for the phase on its controls' XOR
        controls = seen[position].controls
        return uses[frozenset(controls)] == 1 and values.xor(*controls) & ~1 not in shown

    for position, (form, a, b, _) in toffolis.items():
        if form not in (Form.CLOSED, Form.CLOSED_BACKWARDS):
            continue
        later = toffolis.get(after := following.get(position, -1))
        if later and later.form in (Form.CLOSED, Form.CLOSED_BACKWARDS):
            shared = [
                (Role(Form.ON_CONTROL, *own), Role(Form.ON_CONTROL_BACK, *other))
                for own in ((a, b), (b, a))
                for other in ((later.a, later.b), (later.b, later.a))
                if literal(position, own[1]) == literal(after, other[1])
            ]
            if shared and pays_alone(position) and pays_alone(after):
                toffolis[position], toffolis[after] = shared[0]
                continue
            if shared:
                continue
        # The CZ of an open walk is phases on two values and their XOR: free if lines show them.
        controls, before, result = seen[position]
        for value, control in controls.items():
            for open_form, held in ((Form.OPEN_START, before), (Form.OPEN_END, result)):
                if held & ~1 in shown and values.xor(value, held) & ~1 in shown:
                    toffolis[position] = Role(open_form, control, a + b - control)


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
            coming.pop(line_of(control), None)
    return following, stays_open
