"""Put words in the place of each rounded formula of a graph, and check them on a sample."""

from fractions import Fraction
from typing import NamedTuple

from revkit_lite.algebra.intervals import Interval, hull, quietly
from revkit_lite.algebra.runs import window_of
from revkit_lite.algebra.series import Series
from revkit_lite.analysis.simulation.word_rows import sample_rows
from revkit_lite.compiler.blocks.builder import BlockLibrary
from revkit_lite.compiler.reals.designing import Design
from revkit_lite.compiler.reals.sharing import CurveTerm, NoBoundError, Sharing, Terms, in_units
from revkit_lite.compiler.reals.totals import TWO, Total, shifted
from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.formulas import Formula, in_order
from revkit_lite.ir.routine import RoutineForm
from revkit_lite.ir.types import Fixed, least_of, limits_of, overflow_margin
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import columns_on
from revkit_lite.prover.reals.curves import enclosed
from revkit_lite.prover.reals.domains import Domain
from revkit_lite.prover.reals.opening import Opener
from revkit_lite.prover.reals.spans import span_of

_CHECKED_ROWS = 256  # each runs every polynomial row by row


class Approximated(NamedTuple):
    """A graph with no formulas, how far it can be off, and whether it has a product to truncate."""

    words: WordGraph
    error: float
    could_truncate: bool
    designs: list[Design]


class _Result(NamedTuple):
    raw: Number
    error: Fraction


def approximated(
    traced: WordGraph,
    error: float,
    form: RoutineForm,
    library: BlockLibrary,
    ancillas: int,
    keeps_products: bool = True,
) -> Approximated:
    """Return words for a graph, which are meant to fit in so many ancillas.

    >>> import math
    >>> from revkit_lite import Fixed, compile_function
    >>> types = [Fixed(24, 22)] * 2, [Fixed(19, 16)]
    >>> wave = compile_function(lambda x, y: y * math.sin(x), *types, error=1e-3)
    >>> abs(wave(1.25, -0.5) + 0.5 * math.sin(1.25)) <= wave.profile().error_bound <= 1e-3
    True
    """
    builder, made, errors = WordBuilder(), dict[int, Number](), [Fraction(0)]

    def word(literal: int) -> Number:
        return builder.copied(traced.nodes, [literal], made)[0]

    sharing = Sharing(builder, word, Opener(traced.nodes), library, ancillas, keeps_products)
    rows = sample_rows(traced._replace(outputs=()), _CHECKED_ROWS)
    for index, node in enumerate(traced.nodes):
        if node.operator is Operator.ROUNDED:
            (rounding,), (is_used, *literals) = node.detail, node.operands
            formula = sharing.opener.opened(rounding.on(literals))
            builder.origin, sharing.ancillas = formula.origin or node.origin, ancillas
            domain = Domain(traced.nodes, traced.domain, is_used)
            result = _rounded(sharing, formula, domain, rounding.kind, Fraction(error), form)
            flags = [builder.literal(word(flag)) for flag in (traced.domain, is_used)]
            _check(sharing, formula, rounding.kind, result, flags, rows)
            made[index] = result.raw
            errors.append(result.error)
    outputs, domain_flag = list(map(word, traced.outputs)), builder.literal(word(traced.domain))
    words = builder.graph(traced.parameters, outputs, traced.output_widths, domain_flag)
    worst = min(float(Interval.around(max(errors)).high), error)
    if max(errors) > error:
        raise wrong_result("the errors of some steps add up to more than is allowed")
    words = words._replace(asserts=traced.asserts)
    return Approximated(words, worst, sharing.could_truncate, sharing.designs)


def _rounded(
    sharing: Sharing, formula: Formula, domain: Domain, kind: Fixed, error: Fraction, form: str
) -> _Result:
    """The trace has shown that the formula passes its type by no more than the margin."""
    terms, unit = sharing.terms(formula, domain, error), TWO**-kind.fraction_bits
    least, most = (end * unit for end in limits_of(kind))
    margin = Fraction(overflow_margin(kind, float(error)))
    outer = hull(Interval.around(least - margin), Interval.around(most + margin))
    near = span_of(formula, domain)
    far = span_of(formula, domain, goal=Interval(float(least + error), float(most - error)))
    span = Interval(*sorted([max(near.low, far.low), min(near.high, far.high)]))
    span = span.cut_to(outer.low, outer.high)
    if len(terms.curves) != 1 or terms.weights:
        return _as_a_sum(sharing, terms, domain, kind, error, span)
    ((curve, variable),), opener = terms.curves, sharing.opener
    curve = opener.applied("add", curve, opener.constant(terms.constant))
    if variable.operands:  # it may be taken to have more values than it has
        curve = opener.applied("max", curve, opener.constant(float(outer.low)))
        curve = opener.applied("min", curve, opener.constant(float(outer.high)))
    total, limits, bits = Total(sharing.words, -kind.fraction_bits), limits_of(kind), kind.bits
    leaves_higher_lines = form != "add" and span.low >= 0 and not variable.operands
    if leaves_higher_lines:
        limits = 0, min(limits[1], in_units(span, error, total.exponent).high)
        bits = max(limits[1].bit_length(), 1)
    sharing.add_curve(
        total, CurveTerm(curve, variable), domain, error, bits, limits, form == "oracle"
    )
    return _Result(total.number(bits), total.error)


def _as_a_sum(
    sharing: Sharing, terms: Terms, domain: Domain, kind: Fixed, error: Fraction, span: Interval
) -> _Result:
    """Add up with guard bits if need be. What could pass an end of the type is held there."""
    words, last_bit, (least, most) = sharing.words, -kind.fraction_bits, limits_of(kind)
    make, half = words.make, TWO ** (last_bit - 1)
    if error <= half:
        raise NoBoundError("rounding takes all of the error; allow more, or more fraction bits")
    total = sharing.total(terms, domain, error - half, span, last_bit)
    guard = last_bit - total.exponent
    rounding = half * (guard > 0)
    total.constant += rounding  # so that dropping the guard bits rounds to the nearest
    total.round_the_constant()
    low, high = in_units(span, reached := total.error + rounding, last_bit)
    if least <= low and high <= most:
        number = shifted(words, total.number(max(kind.bits + guard, 1)), -guard)
    else:
        base, bits = window_of(*in_units(span, reached + half, total.exponent))
        number = shifted(words, make(Operator.ADD, total.number(bits, base), base), -guard)
        if low < least:
            number = make(Operator.SELECT, make(Operator.LESS, number, least), least, number)
        if high > most:
            number = make(Operator.SELECT, make(Operator.LESS, most, number), most, number)
        reached = max(reached, Fraction(overflow_margin(kind, float(error))))
    return _Result(make(Operator.AND, number, (1 << kind.bits) - 1), reached)


@quietly
def _check(
    sharing: Sharing,
    formula: Formula,
    kind: Fixed,
    result: _Result,
    flags: list[int],
    rows: list[int],
) -> None:
    """Raise if a result is too far from the intervals that hold its formula, on some rows."""
    words, parts = sharing.words, in_order(formula)
    leaves = [part for part in parts if part.literal and not part.operands]
    read = [words.literal(sharing.word(part.literal)) for part in leaves]
    columns = columns_on(words.nodes, [*flags, words.literal(result.raw), *read], rows)
    used = [row[len(flags) :] for row in zip(*columns, strict=True) if all(row[: len(flags)])]
    if not used or not leaves:
        return
    raws, *values = zip(*used, strict=True)
    given = {x: Series([Interval.of(v)], 0) for x, v in zip(leaves, values, strict=True)}
    units = [(raw - least_of(kind)) % (1 << kind.bits) + least_of(kind) for raw in raws]
    gap = abs(Interval.of(units).scaled(-kind.fraction_bits) - enclosed(parts, given).value)
    if (gap.low > Interval.around(result.error).high).any():
        raise wrong_result("an approximation is further off than was proved")
