"""Prove that what a source erases is the same for all inputs, so that the erasure loses nothing."""

from collections.abc import Collection, Sequence

from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.analysis.proof.strategy import NO_SOLVER, decide
from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.steps import NOT, Step, steps_of, support_of
from revkit_lite.lifting.operations import NotLogicError
from revkit_lite.lifting.residue import Cleared, Item

_LOSES = "what it erases depends on the inputs"
_UNPROVED = "what it erases could not be shown to be the same for all inputs"


def check_erasures(items: Sequence[Item], clean: Collection[int]) -> None:
    """Raise `NotLogicError` unless the line of each `Cleared` item is 0 there.

    Each is copied to a witness, a further line that must stay 0.

    >>> from revkit_lite import toffoli
    >>> check_erasures([toffoli(0, 1, 2), toffoli(0, 1, 2), Cleared(7, 2)], clean=[2])
    """
    if not (cleared := [item for item in items if isinstance(item, Cleared)]):
        return
    touched = support_of(steps_of(item for item in items if isinstance(item, Gate)))
    width = max([*touched, *(item.line for item in cleared)]) + 1
    steps: list[Step] = []
    witnesses = iter(range(width, width + len(cleared)))
    for item in items:
        if isinstance(item, Gate):
            steps += steps_of([item])
        elif isinstance(item, Cleared):
            steps.append((NOT, (item.line,), next(witnesses)))
    constants = tuple(0 if x in clean or x >= width else None for x in range(width + len(cleared)))
    steps = Tags(constants).followed(steps).steps  # which drops most copies, as they never fire
    if not (doubted := tuple(target for _, _, target in steps if target >= width)):
        return
    unwatched = [(turns, controls, target) for turns, controls, target in steps if target < width]
    verdict = decide(Miter(steps, unwatched, constants, doubted), NO_SOLVER)
    if (row := verdict.counterexample) is not None:
        ends, _ = run_steps(steps, Sample([row >> x & 1 for x in range(len(constants))], 1))
        raise NotLogicError(cleared[ends.index(1, width) - width].position, _LOSES)
    if verdict.status != "proved":
        raise NotLogicError(cleared[doubted[0] - width].position, _UNPROVED)
