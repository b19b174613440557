"""Simulation with truth tables for the most-read lines, and polynomials in all the others.

A line's value is an XOR of monomials in the other lines, each with a truth table as coefficient.
That form is canonical, and it stays small where few inputs feed many targets.
"""

from collections import Counter
from collections.abc import Sequence

from revkit_lite.algebra.cubes import scatter_bits
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import Step
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided

Polynomial = dict[int, int]  # each monomial's mask of lines, and its table

_TABLE_LINES = 15  # a coefficient is then a table of 4 kB
_PRODUCTS_PER_CONTROL = 64  # on average; past this the polynomials are exploding
_MAX_TERMS = 2000  # polynomials that outgrow this seldom shrink again


def _add(into: Polynomial, monomial: int, table: int) -> None:
    if total := into.pop(monomial, 0) ^ table:
        into[monomial] = total


def _run(steps: Sequence[Step], start: list[Polynomial], full: int) -> list[Polynomial] | None:
    state = [dict(value) for value in start]
    budget = _MAX_TERMS + _PRODUCTS_PER_CONTROL * sum(len(controls) for _, controls, _ in steps)
    for _, controls, target in steps:
        product = {0: full}
        for control in sorted(controls, key=lambda control: len(state[line_of(control)])):
            factor = state[line_of(control)]
            if control < 0:
                factor = dict(factor)
                _add(factor, 0, full)
            budget -= len(product) * len(factor)
            if budget < 0 or len(product) * len(factor) > _MAX_TERMS:
                return None
            terms, product = product, {}
            for first, first_table in terms.items():
                for second, second_table in factor.items():
                    _add(product, first | second, first_table & second_table)
        for monomial, table in product.items():
            _add(state[target], monomial, table)
        if len(state[target]) > _MAX_TERMS:
            return None
    return state


def by_polynomials(miter: Miter) -> Verdict:
    """Compare the canonical forms of both sides, unless they grow too large."""
    if miter.has_v:
        return undecided("V gates have no polynomial")
    side = min(miter.left, miter.right, key=len) or max(miter.left, miter.right, key=len)
    reads = Counter(line_of(c) for _, controls, _ in side if len(controls) > 1 for c in controls)
    tabled = [line for line, _ in reads.most_common() if miter.constants[line] is None]
    tabled = tabled[:_TABLE_LINES]
    full = full_table(len(tabled))
    start = [
        {1 << line: full} if value is None else {0: full} if value else {}
        for line, value in enumerate(miter.constants)
    ]
    for line, table in zip(tabled, variable_tables(len(tabled)), strict=True):
        start[line] = {0: table}
    left = _run(miter.left, start, full)
    right = None if left is None else _run(miter.right, start, full)
    if left is None or right is None:
        return undecided("the polynomials grew too large")
    for line in miter.observed:
        for monomial, table in right[line].items():
            _add(left[line], monomial, table)
        if left[line]:
            # With just the lines of a smallest monomial set, no other monomial is 1.
            monomial = min(left[line], key=int.bit_count)
            row = scatter_bits(left[line][monomial].bit_length() - 1, tabled) | monomial
            return refuted(row | sum(1 << i for i, value in enumerate(miter.constants) if value))
    return proved("the polynomials of all outputs agree")
