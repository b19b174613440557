"""Find out exactly what each Toffoli gate does, so that it can take its cheapest form.

A Toffoli gate is a walk of its target, between two H gates, through four parities. That takes four
T gates and four CX gates, and leaves a controlled-S on the controls to be made good. The first or
the last CX can go too, which leaves a CZ between a control and the target (Maslov, "On the
Advantages of Using Relative Phase Toffolis with an Application to Multiple Control Toffoli
Optimization"). That CZ is nothing on a clean line, and cancels with one on the same two values.
"""

from __future__ import annotations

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


class Role(NamedTuple):
    """A Toffoli gate's form, and its controls a and b."""

    form: Form
    a: int
    b: int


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
    seen, results = dict[int, _Seen](), []
    for position, step in enumerate(steps):
        _, literals, target = step
        read, before = {values.held[line_of(c)]: c for c in literals}, values.held[target]
        values.follow(step)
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
        if position in erased:
            form = Form.ERASED
        elif min(before, after) <= TRUE and (may_open or position not in earlier):
            form = Form.OPEN_START if before <= TRUE else Form.OPEN_END if may_open else form
        elif may_open and (partner := waiting.pop((frozenset(controls), before), None)):
            a, b = (a, b) if partner[1] == a else (b, a)
            toffolis[partner[0]] = toffolis[partner[0]]._replace(form=Form.OPEN_END)
            form = Form.OPEN_START
        elif may_open:
            waiting[frozenset(controls), after] = position, a
        toffolis[position] = Role(form, controls[a], controls[b])
    return Roles(toffolis, stays_open, results)


def _sessions(steps: Sequence[Step], erased: set[int]) -> tuple[dict[int, int], set[int]]:
    """Link each gate that needs H on its target to the next, if nothing reads it in between."""
    following, stays_open = {}, set()
    coming: dict[int, int] = {}
    for position in reversed(range(len(steps))):
        turns, controls, target = steps[position]
        if position in erased:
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
