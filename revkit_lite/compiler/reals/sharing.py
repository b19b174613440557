"""Share an error among the steps of a formula, and make words of those steps.

A formula is a sum. The terms that read one value are one curve, however they are spelt. Any other
term is a multiple of a word, a product or a selection. Their operands are formulas again.

Each term gets an equal share, and the curves get what the others leave. Within a term, a quarter
goes to each operand: one more bit of an operand costs far less than one of the term itself.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import attrs

from revkit_lite.algebra.integers import narrowing
from revkit_lite.algebra.intervals import Interval, hull
from revkit_lite.algebra.runs import Run, clipped, window_of
from revkit_lite.compiler.blocks.builder import BlockLibrary
from revkit_lite.compiler.reals.designing import MAX_PIECES, Design, designed
from revkit_lite.compiler.reals.shapes import Room
from revkit_lite.compiler.reals.terms import has_a_product, linear_form
from revkit_lite.compiler.reals.totals import (
    TWO,
    Approximation,
    Multiple,
    Product,
    Total,
    exponent_below,
    in_a_window,
    shifted,
    shortened,
)
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.formulas import SELECT, Formula
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range
from revkit_lite.prover.reals.curves import Curve, exponent_of, moves_less
from revkit_lite.prover.reals.domains import Domain
from revkit_lite.prover.reals.errors import Target
from revkit_lite.prover.reals.opening import Opener, variable_of
from revkit_lite.prover.reals.spans import span_of

_CHOICES = ("abs", "min", "max", SELECT)
_GUARD_BITS = 4  # below the error of an inner curve, so that its products go straight in
_MAX_INNER_BITS = 200  # of a value that a curve reads; a root near 0 needs twice its result's
_WORTH_TRUNCATING = 4  # bits that a product may lose; an exact one is no dearer with fewer


class NoBoundError(LimitError):
    """No approximation was proved. The message says of which line."""


class CurveTerm(NamedTuple):
    """A formula of one variable."""

    formula: Formula
    variable: Formula


class Terms(NamedTuple):
    """The parts of a sum."""

    constant: Fraction
    weights: dict[Formula, Fraction]
    curves: list[CurveTerm]


@attrs.define
class Sharing:
    """`word` gives what a literal of the traced graph is among `words`.

    If it `keeps_products`, a product that the trace has as a word is not truncated.
    """

    words: WordBuilder
    word: Callable[[int], Number]
    opener: Opener
    library: BlockLibrary
    ancillas: int
    keeps_products: bool
    could_truncate: bool = False
    designs: list[Design] = attrs.Factory(list)

    def is_kept(self, part: Formula, domain: Domain, error: Fraction) -> bool:
        """Tell whether a part is to be computed exactly, as the word that it is."""
        if not part.literal:
            return False
        is_flag = domain.range(part.literal).size <= 1
        is_open = error >= 1 << _WORTH_TRUNCATING and not is_flag and has_a_product(part)
        self.could_truncate |= is_open
        return self.keeps_products or not is_open

    def terms(self, formula: Formula, domain: Domain, error: Fraction) -> Terms:
        """Sort out the terms of a formula."""

        def is_kept(part: Formula, weight: Fraction) -> bool:
            return self.is_kept(part, domain, error / abs(weight))

        constant, weights = linear_form(formula, is_kept)
        groups, terms = defaultdict[Formula, list[Formula]](list), Terms(constant, {}, [])
        for part in weights:
            groups[variable_of(part)].append(part)
        for variable, parts in groups.items():
            others = [part for part in parts if not is_kept(part, weights[part])]
            if not others or (len(others) == 1 and _needs_no_curve(others[0], variable)):
                terms.weights.update({part: weights[part] for part in parts})
            else:
                scaled = (self._times(part, weights[part]) for part in parts)
                total = reduce(lambda a, b: self.opener.applied("add", a, b), scaled)
                terms.curves.append(CurveTerm(total, variable))
        return terms

    def _times(self, part: Formula, weight: Fraction) -> Formula:
        factor = self.opener.constant(weight)
        return part if weight == 1 else self.opener.applied("mul", part, factor)

    def total(
        self, terms: Terms, domain: Domain, error: Fraction, span: Interval, last_bit: int | None
    ) -> Total:
        """Add up some terms. Their unit is 2^`last_bit`, unless another is needed or cheaper."""
        constant, weights, curves = terms
        for_rounding = error / 8
        share = (error - for_rounding) / (len(weights) + len(curves) or 1)
        addends = [self._addend(part, weight, domain, share) for part, weight in weights.items()]
        exponents = [exponent_below(2 * for_rounding), *(each.exponent for each in addends)]
        if curves:
            exponents.append(exponent_below(share) - _GUARD_BITS * (last_bit is None))
        if last_bit is not None and not any(isinstance(each, Product) for each in addends):
            exponents.append(last_bit)
        total = Total(self.words, min(exponents), constant)
        for addend in addends:
            addend.add_to(total)
        width = window_of(*in_units(span, error, total.exponent)).bits
        self.ancillas -= width * (last_bit is None or total.exponent < last_bit)
        for done, curve in enumerate(curves):
            share = (error - for_rounding - total.error) / (len(curves) - done)
            self.add_curve(total, curve, domain, share, width)
        return total

    def _addend(
        self, part: Formula, weight: Fraction, domain: Domain, error: Fraction
    ) -> Multiple | Product:
        if self.is_kept(part, domain, error / abs(weight)):
            return Multiple(self._exact(part, domain), weight, error, self.word(part.literal))
        if part.name in _CHOICES:
            chosen = self._choice(part, domain, error / abs(weight) * 3 / 4)
            return Multiple(chosen, weight, error / 4)
        a, b = part.operands
        if part.name == "truediv":
            b = self.opener.applied("truediv", self.opener.constant(1), b, origin=part.origin)
        a = self._times(a, weight)
        size_a, size_b = (Fraction(float(self.span(x, domain).size)) + error for x in (a, b))
        x = self.value(a, domain, error / 4 / size_b)
        y = self.value(b, domain, error / 4 / (size_a + x.error))
        inherited = x.error * size_b + y.error * (size_a + x.error)
        return Product(x, y, inherited, error - inherited, part.origin)

    def span(self, formula: Formula, domain: Domain) -> Interval:
        """Return what holds a formula, or raise if that has no bound."""
        span = span_of(formula, domain)
        if span.low > span.high:  # no row comes here
            return Interval(0, 0)
        if not math.isfinite(span.size):
            raise NoBoundError(
                f"{_named(formula)} may come near a pole; assert ranges that keep away "
                "from it, and pass assume_assertions=True"
            )
        return span

    def value(self, formula: Formula, domain: Domain, error: Fraction) -> Approximation:
        """Return a formula on lines of its own, or on those of its word."""
        terms = self.terms(formula, domain, error)
        if len(terms.weights) == 1 and not terms.curves:
            ((part, weight),) = terms.weights.items()
            count = exponent_of(abs(weight))
            if count is not None and self.is_kept(part, domain, error / abs(weight)):
                number, bits, origin, _, _ = self._exact(part, domain)
                if weight < 0:
                    number = self.words.make(Operator.XOR, number, (1 << bits) - 1)
                    origin = 1 - (1 << bits) - origin
                value = Approximation(number, bits, origin + terms.constant / abs(weight), count)
                return shortened(self.words, value, error)
        span = self.span(formula, domain)
        total = self.total(terms, domain, error * 3 / 4, span, last_bit=None)
        base, bits = window_of(*in_units(span, error, total.exponent))
        number = total.number(bits, base)
        value = Approximation(number, bits, Fraction(base), total.exponent, total.error)
        return shortened(self.words, value, error - value.error)

    def _exact(self, part: Formula, domain: Domain) -> Approximation:
        runs = self._runs(part, domain)
        value = in_a_window(self.words, self.word(part.literal), runs[0].low, runs[-1].high)
        self.ancillas -= value.bits * bool(part.operands)
        return value

    def _runs(self, part: Formula, domain: Domain) -> Sequence[Run]:
        runs = domain.runs(part.literal)
        if runs and part.operands:
            runs = clipped(runs, *in_units(self.span(part, domain), Fraction(0), 0))
        return runs or [Run(0, 0)]

    def _choice(self, part: Formula, domain: Domain, error: Fraction) -> Approximation:
        """Put both sides on one grid, from one origin, so that their numbers can be compared."""
        words, sides, domains = self.words, part.operands, [domain, domain]
        if part.name == SELECT:
            flag, sides = sides[0].literal, sides[1:]
            domains = [domain.given(flag), domain.given(flag ^ 1)]
        spans = list(map(self.span, sides, domains))
        totals = [
            self.total(self.terms(side, within, error), within, error, span, last_bit=None)
            for side, within, span in zip(sides, domains, spans, strict=False)
        ]
        exponent, coarsest = (pick(x.exponent for x in totals) for pick in (min, max))
        both = hull(spans[0], -spans[0] if part.name == "abs" else spans[-1])
        base, bits = window_of(*in_units(both, error, coarsest))
        base, bits = base << coarsest - exponent, bits + coarsest - exponent
        finer = {total: total.exponent - exponent for total in totals}
        a, *others = (shifted(words, x.number(bits - k, base >> k), k) for x, k in finer.items())
        words.origin = part.origin
        if part.name == "abs":
            number, base = words.make(Operator.ABSOLUTE, words.make(Operator.ADD, a, base)), 0
        elif part.name == SELECT:
            number = words.make(Operator.SELECT, self.word(flag), a, *others)
        else:
            pair = [a, *others] if part.name == "min" else [*others, a]
            number = words.make(Operator.SELECT, words.make(Operator.LESS, *pair), a, *others)
        self.ancillas -= bits
        number, error = words.make(Operator.AND, number, 2**bits - 1), max(x.error for x in totals)
        return Approximation(number, bits, Fraction(base), exponent, error)

    def _argument(
        self, term: CurveTerm, domain: Domain, blur: Fraction
    ) -> tuple[Approximation, Curve, list[Run]]:
        """Return a curve's variable, so near that the curve moves by no more than `blur`."""
        (formula, variable), span = term, self.span(term.variable, domain)
        is_plain = variable.literal and not has_a_product(variable)
        step = Fraction(0) if is_plain else _greatest_step(term, span, blur)
        if self.is_kept(variable, domain, step):
            base = int((x := self._exact(variable, domain)).origin)
            runs = [Run(low - base, high - base) for low, high, _ in self._runs(variable, domain)]
            return x, Curve(formula, variable, base), runs
        if not step:
            raise NoBoundError(
                f"{_named(formula)} jumps or is too steep, and reads a value that is not exact; "
                "assert ranges that keep away from there, or allow more error"
            )
        x = self.value(variable, domain, step)
        low, high = (end - x.origin for end in in_units(span, x.error, x.exponent))
        runs = clipped([Run(math.floor(low) - 1, math.ceil(high) + 1)], 0, 2**x.bits - 1)
        return x, Curve(formula, variable, x.origin, x.exponent, span), runs

    def add_curve(
        self,
        total: Total,
        term: CurveTerm,
        domain: Domain,
        error: Fraction,
        width: int,
        limits: tuple[float, float] = (-math.inf, math.inf),
        is_xored: bool = False,
    ) -> None:
        """Add a piecewise polynomial, which lies within some `limits` of the total's units."""
        formula, blur = term.formula, (error - total.unit / 2) / 4
        x, curve, runs = self._argument(term, domain, blur)
        blur *= bool(x.error)
        allowed = float(Interval.around((error - blur) / total.unit).low)
        target = Target(curve, x.bits, runs, -total.exponent, allowed, *limits)
        room = Room(width, max(self.ancillas, 0), self.library.measures, is_xored)
        design = designed(target, room, self.library)
        if not design:
            raise NoBoundError(
                f"no {MAX_PIECES:,} polynomials are proved to be that near {_named(formula)}; "
                "allow more error, give the result more bits, or assert a narrower range"
            )
        self.designs.append(design)
        total.accumulate(design.polynomial, x.number, origin=formula.origin)
        total.constant += design.offset * total.unit
        total.error += blur + Fraction(design.error) * total.unit


def in_units(span: Interval, error: Fraction, exponent: int) -> Range:
    """Return the whole units of 2^exponent that lie within an error of a span, or next to it."""
    low, high = Fraction(float(span.low)) - error, Fraction(float(span.high)) + error
    return Range(*sorted([math.ceil(low / TWO**exponent), math.floor(high / TWO**exponent)]))


def _named(formula: Formula) -> str:
    return f"the value in {formula.origin}" if formula.origin else "its value"


def _needs_no_curve(part: Formula, variable: Formula) -> bool:
    if part is variable or (part.name in _CHOICES and not variable.literal):
        return True
    forms = (linear_form(each, lambda *_: True).weights for each in part.operands)
    return part.name == "mul" and all(list(weights) == [variable] for weights in forms)


def _greatest_step(term: CurveTerm, span: Interval, error: Fraction) -> Fraction:
    """Return by how much a curve's variable may be off, or 0 if nothing is proved to do."""
    most, top = float(Interval.around(error).low), math.frexp(span.size)[1]

    def will_do(bits: int) -> bool:
        return moves_less(*term, span, math.ldexp(1, top - bits), most)

    best = min(narrowing(will_do, 0, _MAX_INNER_BITS), default=None)
    return Fraction(0) if best is None else TWO ** (top - best)
