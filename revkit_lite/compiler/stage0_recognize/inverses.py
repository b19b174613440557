"""Show that one function undoes another."""

from contextlib import suppress
from itertools import accumulate

from revkit_lite.analysis.collisions import shown, telling_rows, values_on
from revkit_lite.compiler.stage0_recognize.judging import verdict_on
from revkit_lite.compiler.stage1_normalize.addition import regrouped
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.verdict import Verdict, proved, undecided
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.prover.claims import words_for
from revkit_lite.steering.meter import CutOffError, Meter


def check_on_samples(function: BooleanFunction, inverse: BooleanFunction) -> bool:
    """Raise if an inverse fails on one of some rows, and tell whether those were all rows."""
    _check_on(function, inverse, rows := telling_rows(function))
    return len(set(rows)) >> function.num_inputs > 0


def check_as_a_preimage(function: BooleanFunction, inverse: BooleanFunction) -> None:
    """Do the same from the inverse's own rows, for a function that should reach all of them."""
    rows = telling_rows(inverse)
    starts = {y: x for y, x in zip(rows, values_on(inverse, rows), strict=True) if x is not None}
    for y, again in zip(starts, values_on(function, list(starts.values())), strict=True):
        if again != y:
            raise RevkitError(
                f"inverse does not undo the function: for {shown(inverse, y)} it gives "
                f"{shown(function, starts[y])}, of which the function makes something else"
            )


def _check_on(function: BooleanFunction, inverse: BooleanFunction, rows: list[int]) -> None:
    results = {
        row: y for row, y in zip(rows, values_on(function, rows), strict=True) if y is not None
    }
    for row, back in zip(results, values_on(inverse, list(results.values())), strict=True):
        if back != row:
            does = "does not take the result" if back is None else f"gives {shown(function, back)}"
            raise RevkitError(
                f"inverse does not undo the function: for {shown(function, row)} it {does}"
            )


def proof_of_inverse(function: BooleanFunction, inverse: BooleanFunction, meter: Meter) -> Verdict:
    """Return whether an inverse is proved to take each result back, and raise if it does not.

    >>> more, less = (BooleanFunction.from_python(lambda x: (x + k) % 2**64, [64]) for k in (9, -9))
    >>> proof_of_inverse(more, less, Meter()).status
    'proved'
    """
    if check_on_samples(function, inverse):
        return proved("inverse undoes the function on every input")
    there, back, words = words_for(function), words_for(inverse), WordBuilder()
    verdict = undecided("")
    if there and back:
        sizes = there.parameters
        given = list(map(words.input, accumulate(sizes, initial=0), sizes))
        domain, *results = words.embed(there, given, [there.domain, *there.outputs])
        results = regrouped(words, results, there.output_widths, list(back.parameters))
        is_taken, *ends = words.embed(back, results, [back.domain, *back.outputs])
        pairs = list(
            zip(given, regrouped(words, ends, back.output_widths, list(sizes)), strict=True)
        )
        meter.begin("proving")
        with suppress(CutOffError):
            verdict = verdict_on(words, sizes, domain, [is_taken], pairs, [], meter)
    if verdict.counterexample is not None:
        _check_on(function, inverse, [verdict.counterexample])
    return (
        verdict
        if verdict.status == "proved"
        else undecided("not proved: that inverse undoes the function")
    )
