"""An opened formula as a sum of multiples of its parts."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from revkit_lite.ir.formulas import CONSTANT, Formula, in_order


class LinearForm(NamedTuple):
    """A constant, and the weight of each of some parts."""

    constant: Fraction
    weights: dict[Formula, Fraction]


def _summands(part: Formula) -> list[tuple[Formula, Fraction | int]]:
    match part.name, part.operands:
        case "add" | "sub", [a, b]:
            return [(a, 1), (b, 1 if part.name == "add" else -1)]
        case "neg", [a]:
            return [(a, -1)]
        case ("mul", [a, Formula(name="constant") as b]) | (
            "mul",
            [Formula(name="constant") as b, a],
        ):
            return [(a, b.value)]
        case "truediv", [a, Formula(name="constant") as b] if b.value:
            return [(a, 1 / b.value)]
    return []


def linear_form(root: Formula, stays: Callable[[Formula, Fraction], bool]) -> LinearForm:
    """Multiply out the sums. One of two words is kept whole if it `stays`, at its weight.

    >>> from revkit_lite.ir.formulas import applied, constant, word
    >>> x = word(literal=2)
    >>> form = linear_form(applied("sub", x, applied("truediv", x, constant(Fraction(3)))), max)
    >>> form.weights[x]
    Fraction(2, 3)
    """
    constant, weights = Fraction(0), dict[Formula, Fraction]()
    waiting = defaultdict(Fraction, {root: Fraction(1)})
    for part in reversed(in_order(root)):
        if not (weight := waiting[part]):
            continue
        is_of_words = part.literal and all(each.name != CONSTANT for each in part.operands)
        if part.name == CONSTANT:
            constant += weight * part.value
        elif (summands := _summands(part)) and not (is_of_words and stays(part, weight)):
            for each, factor in summands:
                waiting[each] += weight * factor
        else:
            weights[part] = weight
    return LinearForm(constant, weights)


def has_a_product(root: Formula) -> bool:
    """Tell whether a formula multiplies by more than a constant."""
    return any(x.name in ("mul", "pow") and not _summands(x) for x in in_order(root))
