"""Say in the user's own words why a function has no plan in place, and what would help."""

import linecache

from revkit_lite.compiler.plans import Plans
from revkit_lite.compiler.stage3_schedule.planning import StuckError
from revkit_lite.ir.errors import LimitError, RevkitError, dropped_assertions
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, structure_of, words_of

_MAX_NAMES, _MAX_QUOTED = 4, 80  # parameters, and characters of a line, in one message
_GARBAGE = "allow_garbage=True keeps what is lost on further lines"
_INVERSE = "if it is one to one, give compile_function a function that undoes it as inverse="


def why_no_plan(plans: Plans) -> RevkitError:
    """Return the error for a function that has no plan at all.

    >>> from revkit_lite.ir.layout import Layout
    >>> halved = BooleanFunction.from_python(lambda x: x // 2, [40], [40])
    >>> any(plans := Plans(halved, Layout("in_place", 40, 40))), why_no_plan(plans)
    (False, RevkitError('the function is not one to one: x=0 and x=1 give the same; some bits ...
    """
    function, garbage = plans.function, _GARBAGE + dropped_assertions()
    loss = _loss(function, plans.obstacle) if plans.obstacle else ""
    if pair := plans.collision:
        causes = filter(None, [f"{pair} give the same", loss, garbage])
        return RevkitError(f"the function is not one to one: {'; '.join(causes)}")
    if loss:
        loss += "; effort=2 searches longer" if plans.is_cut_short else ""
        return RevkitError(f"no way to work in place was found: {loss}; {_INVERSE}; else {garbage}")
    if words_of(function) or structure_of(function):
        advice = f"; {_INVERSE}" if plans.layout.must_be_one_to_one else ""
        return LimitError(f"its words are too wide, or its XORs too long, to be planned{advice}")
    return LimitError(f"in-place synthesis of a table takes at most {NARROW_INPUTS} lines")


def _loss(function: BooleanFunction, obstacle: StuckError) -> str:
    stems = (function.input_names[line].partition("[")[0] for line in obstacle.lost)
    names = list(dict.fromkeys(stems))
    lost = ", ".join(names[:_MAX_NAMES]) + (" and others" if names[_MAX_NAMES:] else "")
    if not str(obstacle):
        return f"some bits of {lost or 'the input'} reach no output"
    step = str(obstacle)
    if origin := obstacle.origin:
        text = linecache.getline(*origin).strip()
        step = f"{origin}, `{text}`" if 0 < len(text) <= _MAX_QUOTED else str(origin)
    return f"the old value of {lost or 'the input'} cannot be worked out after {step}"
