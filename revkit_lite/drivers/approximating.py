"""The route from a function with real formulas to a routine: approximate, and then plan."""

import math
from collections.abc import Sequence
from contextlib import suppress

import attrs

from revkit_lite.compiler.reals.designing import Design
from revkit_lite.compiler.reals.results import Approximated, approximated
from revkit_lite.compiler.reals.sharing import NoBoundError
from revkit_lite.compiler.stage5_emit.targets import RoutineTarget
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.routine_routes import price_of_a_plan
from revkit_lite.ir.function import BooleanFunction, function_of_words, words_of
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.routine import Routine, RoutineForm, compiled_of
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.types import Fixed, scalars_of
from revkit_lite.ir.word_operators import Operator

_SHARES = (1, 0.9, 0.7, 0.4, 0)  # of the ancillas for the polynomials, until a plan fits well
_CRAMPED = 2  # times its price on any number of ancillas; a dearer plan does much twice


@attrs.frozen(eq=False)
class Approximant:
    """A function of words, and how far its results can be from the real ones."""

    function: BooleanFunction
    error: float
    designs: Sequence[Design] = ()


def best_approximant(
    function: BooleanFunction,
    signature: Signature,
    form: RoutineForm,
    call: CallOptions,
    measure: bool,
    error: float,
) -> Approximant:
    """Return that whose plan is cheapest, or if none fits that which needs the fewest lines."""
    kinds = [kind for kind in scalars_of(signature.outputs) if isinstance(kind, Fixed)]
    words = words_of(function)
    # An exact value may be rounded too, wherever a result is no formula on some rows.
    rounding = max((0.5**kind.fraction_bits / 2 for kind in kinds), default=0.0)
    if not words or all(node.operator is not Operator.ROUNDED for node in words.nodes):
        return Approximant(function, rounding)
    library = RoutineTarget(call.objective, measure).library(call.meter, MAX_LINES)

    def named(found: Approximated) -> Approximant:
        own = function_of_words(found.words, function.input_names, function.output_names)
        return Approximant(own, max(found.error, rounding), found.designs)

    def options_for(ancillas: int) -> list[Approximant]:
        found = [approximated(words, error, form, library, ancillas)]
        with suppress(NoBoundError):
            if found[0].could_truncate and not call.meter.expired():
                found.append(approximated(words, error, form, library, ancillas, False))
        return list(map(named, found))

    def price(option: Approximant, ancillas: int = call.ancillas) -> float:
        within = attrs.evolve(call, ancillas=ancillas)
        return price_of_a_plan(option.function, signature, form, within, measure)

    prices: dict[Approximant, float] = {}
    for ancillas in dict.fromkeys(int(share * call.ancillas) for share in _SHARES):
        if ancillas and prices and all(map(_lacks_lines, prices)):
            continue
        try:
            options = options_for(ancillas)
        except NoBoundError as problem:
            raise NoBoundError(f"{signature.name}: {problem}") from None
        if call.ancillas == MAX_LINES and len(options) == 1:
            return options[0]
        prices |= {option: price(option) for option in options}
        best = min(prices, key=prices.__getitem__)
        is_no_gain = best not in options or len(best.designs) < 2  # one has had all the room
        if prices[best] < math.inf and (
            is_no_gain or call.meter.expired() or prices[best] <= _CRAMPED * price(best, MAX_LINES)
        ):
            break
    return best if prices[best] < math.inf else options[-1]


def _lacks_lines(option: Approximant) -> bool:
    return any(design.lacks_lines for design in option.designs)


def with_its_bound(routine: Routine, error: float) -> Routine:
    """Return a routine that states how far its results can be from the real ones."""
    reason = f"{routine.verdict.reason}; its arithmetic is proved to be off by at most {error:.3g}"
    verdict = attrs.evolve(routine.verdict, reason=reason)
    compiled = attrs.evolve(compiled_of(routine), error_bound=error)
    return attrs.evolve(routine, verdict=verdict, compiled=compiled)
