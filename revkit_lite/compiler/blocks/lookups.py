"""Lookups (QROM), as XORs of products of the index's bits.

The products of the high bits are visited one by one, on a line for each bit. That is the unary
iteration of Babbush et al., "Encoding Electronic Spectra in Quantum Circuits with Linear T
Complexity". Those of the low bits are all held at once, so that L more lines divide the visits by
L. That is the trade of SELECT-SWAP (Low, Kliuchnikov and Schaeffer, "Trading T Gates for Dirty
Qubits in State Preparation and Unitary Synthesis"), but leaves no other rows to erase.

Erasing by measurement needs only the products of each half of the index (Berry, Gidney, Motta,
McClean and Babbush, "Qubitization of Arbitrary Basis Quantum Chemistry Leveraging Sparsity and Low
Rank Factorization").
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial, reduce
from itertools import compress
from operator import or_

from revkit_lite.algebra.and_networks import and_network
from revkit_lite.algebra.cubes import bits, lowest
from revkit_lite.algebra.quadratic_chains import quadratic_chain
from revkit_lite.compiler.blocks.builder import Builder, Lines, Work
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.compiler.blocks.inversions import erase_by_a_tower, xor_by_a_tower
from revkit_lite.compiler.blocks.networks import erase_by_a_chain, xor_by_a_network
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import entry
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.synthesis.tensors.towers import tower_for

Table = tuple[int, ...]

# Of an index. With fewer, no search is needed, and each bit more makes one four times as long.
_CHAINED_BITS, _S_BOX_BITS = range(3, 7), range(3, 6)


def look_up(b: Builder, index: Lines, out: Lines, *, table: Table) -> None:
    """out = table[index], on clean lines. Undoing this erases, by measurement if that pays."""
    if b.library.measures:
        b.pair(
            *(partial(each, b, index, out, table=table) for each in (xor_table, _uncompute_table))
        )
    else:
        xor_table(b, index, out, table=table)


@block(lambda r: {"out": r.out ^ entry(r.table, r.index)})
def xor_table(b: Builder, index: Lines, out: Lines, *, table: Table) -> None:
    """out ^= table[index].

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(xor_table, [3, 4], [5, 0], ancillas=1, table=(3, 1, 4, 1, 5, 9, 2, 6))
    (4, [5, 9])
    """
    terms = terms_of(table, len(index))
    # Low products save visits, until there are as many of them as of gates in all the visits.
    useful = min((len(index) + len(out).bit_length() + 1) // 2, len(index))
    fits = [
        n for n in range(useful + 1) if (1 << n) - n + max(len(index) - n, 1) - 2 <= b.available
    ]
    counts = dict.fromkeys([0, *fits[-2:]])
    fitting = partial(b.cheapest, *(partial(_by_halves, b, index, out, terms, n) for n in counts))
    as_any_table = partial(
        b.cheapest, fitting, partial(_by_wide_gates, b, index, out, terms), first=True
    )
    ways: list[Work] = [as_any_table]
    if tower := tower_for(table, len(out)):
        ways.append(partial(xor_by_a_tower, b, index, out, tower))
    is_an_s_box = len(index) in _S_BOX_BITS and sorted(table) == list(range(len(table)))
    if is_an_s_box and (network := and_network(len(index), columns_of(table, len(out)))):
        ways.append(partial(xor_by_a_network, b, index, out, network))
    b.cheapest(*ways)


@block(lambda r: {"out": entry(r.table, r.index)})
def sign_table(b: Builder, index: Lines, out: Lines, *, table: Table) -> None:
    """Flip the sign where table[index] is 1. As in `Builder.hit`, `out` has no line."""
    terms = terms_of(table, len(index))

    def by_halves() -> None:
        with _split_products(b, index) as products:
            for product in compress(products, terms):
                b.hit(product, out)

    def by_wide_gates() -> None:
        for mask in compress(range(len(terms)), terms):
            all_of(b, chosen(index, mask), out)

    b.cheapest(by_halves, by_wide_gates)


@block(lambda r: {"out": 0}, needs=lambda r: [r.out == entry(r.table, r.index)])
def _uncompute_table(b: Builder, index: Lines, out: Lines, *, table: Table) -> None:
    by_measuring = partial(measured, b, index, out, terms_of(table, len(index)))
    ways = [by_measuring, partial(xor_table, b, index, out, table=table)]
    is_small = len(index) in _CHAINED_BITS and len(out) <= len(index)
    if is_small and (links := quadratic_chain(len(index), columns_of(table, len(out)))):
        ways.append(partial(erase_by_a_chain, b, index, out, links))
    if tower := tower_for(table, len(out)):
        ways.append(partial(erase_by_a_tower, b, index, out, tower))
    b.cheapest(*ways)


def measured(b: Builder, index: Lines, out: Lines, terms: Sequence[int]) -> None:
    """Clear the lines that hold a table of these terms, by measuring them."""
    with _split_products(b, index) as products:
        columns: list[list[tuple[int, ...]]] = [[] for _ in out]
        for product, term in zip(products, terms, strict=True):
            for position in bits(term):
                columns[position].append(product)
        for column, line in zip(columns, out, strict=True):
            b.uncompute(column, line)


def terms_of(table: Sequence[int], count: int) -> list[int]:
    """Return what each product of the index's bits, by its mask, adds to the result."""
    terms = list(table)
    for step in (1 << position for position in range(count)):
        terms = [
            term ^ terms[mask ^ step] if mask & step else term for mask, term in enumerate(terms)
        ]
    return terms


def chosen(lines: Lines, mask: int) -> list[int]:
    """Return the lines at the ones of a mask."""
    return [lines[position] for position in bits(mask)]


@contextmanager
def products_of(b: Builder, lines: Lines) -> Iterator[list[Lines]]:
    """Hold every product of some lines, by its mask."""
    with ExitStack() as held:
        products: list[Lines] = [[]]
        for line in lines:
            products += [held.enter_context(b.product(*each, line)) for each in products]
        yield products


@contextmanager
def _split_products(b: Builder, lines: Lines) -> Iterator[list[tuple[int, ...]]]:
    """Hold every product of some lines, by its mask, as at most two controls."""
    half = len(lines) // 2
    with products_of(b, lines[:half]) as lows, products_of(b, lines[half:]) as highs:
        yield [(*low, *high) for high in highs for low in lows]


def _by_halves(b: Builder, index: Lines, out: Lines, terms: Sequence[int], low: int) -> None:
    high = index[low:]
    used = {mask >> low for mask, term in enumerate(terms) if term}
    on_the_way = {mask & (2 << position) - 1 for mask in used for position in range(len(high))}

    def visit(mask: int, product: Lines) -> None:
        _write(b, product, lows, terms[mask << low : mask + 1 << low], out)
        for position in range(mask.bit_length(), len(high)):
            if mask | 1 << position in on_the_way:
                with b.product(*product, high[position]) as longer:
                    visit(mask | 1 << position, longer)

    with products_of(b, index[:low]) as lows:
        visit(0, [])


def _write(
    b: Builder, high: Lines, lows: Sequence[Lines], terms: Sequence[int], out: Lines
) -> None:
    """Take a Toffoli gate for each low product, or else one for each output."""
    b.flip(high, *chosen(out, terms[0]))
    others = [(line, term) for (line,), term in zip(lows[1:], terms[1:], strict=True) if term]
    outputs = reduce(or_, terms[1:], 0)
    if not high or len(others) <= outputs.bit_count():
        for line, term in others:
            b.flip([*high, line], *chosen(out, term))
        return
    for position in bits(outputs):
        host, *rest = (line for line, term in others if term >> position & 1)
        with b.around(_gather, b, rest, [host]):
            b.flip([*high, host], out[position])


@block(lambda r: {"target": r.target ^ r.sources.bit_count()})
def _gather(b: Builder, sources: Lines, target: Lines) -> None:
    b.copy(sources, [*target] * len(sources))


def _by_wide_gates(b: Builder, index: Lines, out: Lines, terms: Sequence[int]) -> None:
    for mask, term in enumerate(terms):
        if term:
            first = out[lowest(term)]
            with b.around(b.flip, [first], *chosen(out, term & term - 1)):
                all_of(b, chosen(index, mask), [first])
