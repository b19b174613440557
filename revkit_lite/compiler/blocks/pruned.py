"""Lookups of tables on aligned intervals: one AND for each interval, however deep it lies.

A measurement erases a line for nothing if that holds a quadratic form of other lines. In the end
those are a flag for each group of intervals, times the products of the bits within the group. Until
there is room for all of them, most of the table's lines are quadratic forms of its other lines.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from revkit_lite.algebra.cubes import bits, mask_of, scatter_bits
from revkit_lite.algebra.spans import Span
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.compiler.blocks.lookups import chosen, terms_of
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.piecewise import StepTable, branch, side_by_side_at
from revkit_lite.ir.table_rows import columns_of

Tables = tuple[StepTable, ...]  # on the same intervals

_GROUP_BITS = range(1, 8)  # that tell the intervals of a group apart; each doubles its products


def look_up_steps(b: Builder, index: Lines, out: Lines, *, tables: Tables) -> None:
    """Write the entries side by side on clean lines. Undoing this erases them."""
    if b.library.measures:
        both = xor_steps, _uncompute_steps
        b.pair(*(partial(each, b, index, out, tables=tables) for each in both))
    else:
        xor_steps(b, index, out, tables=tables)


def _entries(tables: Tables) -> list[int]:
    entries, start = [0] * len(tables[0].starts), 0
    for table in tables:
        entries = [old | new << start for old, new in zip(entries, table.values, strict=True)]
        start += table.width
    return entries


@block(lambda r: {"out": r.out ^ side_by_side_at(r.tables, r.index)})
def xor_steps(b: Builder, index: Lines, out: Lines, *, tables: Tables) -> None:
    """out ^= the entries, side by side.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> table = StepTable((0, 128, 192, 224), (3, 1, 4, 5), width=3)
    >>> toffolis_and_result(xor_steps, [8, 3], [200, 0], ancillas=2, tables=(table,))
    (4, [200, 4])
    """
    starts, entries, too_deep = tables[0].starts, _entries(tables), list[tuple[range, Lines]]()

    def visit(rows: range, flag: Lines, path: Lines) -> None:
        """Where the flag fires, `out` has the first row's entry so far."""
        if len(set(entries[rows.start : rows.stop])) == 1:
            return
        if flag and not b.available:
            too_deep.append((rows, path))
            return
        bit, lower, upper = branch(starts, rows)
        with b.product(*flag, index[bit]) as side:
            b.flip(side, *chosen(out, entries[lower.start] ^ entries[upper.start]))
            visit(upper, side, [*path, index[bit]])
            with b.around(b.flip, flag, *(side if flag else [])):
                visit(lower, side if flag else [~index[bit]], [*path, ~index[bit]])

    b.flip([], *chosen(out, entries[0]))
    visit(range(len(starts)), [], [])
    while too_deep:
        rows, path = too_deep.pop()
        with b.ancillas(1) as flag, b.around(all_of, b, path, flag, clean=True):
            if not b.available:
                raise OutOfAncillasError
            visit(rows, flag, path)


@block(lambda r: {"out": 0}, needs=lambda r: [r.out == side_by_side_at(r.tables, r.index)])
def _uncompute_steps(b: Builder, index: Lines, out: Lines, *, tables: Tables) -> None:
    starts, entries = tables[0].starts, _entries(tables)
    groupings = [list(_groups(starts, range(len(starts)), size)) for size in _GROUP_BITS]
    groupings.sort(key=_gates_for)
    ways = [partial(_by_measuring, b, index, out, starts, entries, each) for each in groupings]
    by_gates = partial(xor_steps, b, index, out, tables=tables)
    b.cheapest(partial(b.cheapest, *ways, first=True), by_gates)


class _Group(NamedTuple):
    """Some neighbouring rows, and the places of the index's bits that tell them apart."""

    rows: range
    places: list[int]


def _groups(starts: Sequence[int], rows: range, size: int) -> Iterator[_Group]:
    places = {(a ^ b).bit_length() - 1 for a, b in pairwise(starts[rows.start : rows.stop])}
    if len(places) <= size:
        yield _Group(rows, sorted(places))
    else:
        _, lower, upper = branch(starts, rows)
        yield from (*_groups(starts, lower, size), *_groups(starts, upper, size))


def _sources(groups: Sequence[_Group]) -> list[dict[int, list[range]]]:
    """Return, for each bit within a group, the groups that have it at each place."""
    sources: list[dict[int, list[range]]] = [{} for _ in range(max(len(x) for _, x in groups))]
    for rows, places in groups:
        for source, place in zip(sources, places, strict=False):
            source.setdefault(place, []).append(rows)
    return sources


def _gates_for(groups: Sequence[_Group]) -> int:
    sources = _sources(groups)
    gathering = sum(len(source) for source in sources if len(source) > 1)
    return len(groups) + gathering + (1 << len(sources)) - len(sources)


class _Erasure:
    """The table's lines that are left, and the flags, each with the mask of its rows of 1."""

    def __init__(self, b: Builder, out: Lines, entries: Sequence[int], clean: Lines) -> None:
        self._b, self._clean, self._every_row = b, list(clean), (1 << len(entries)) - 1
        self.flags: dict[int, int] = {}
        self.left = dict(zip(out, columns_of(entries, len(out)), strict=True))

    def clean_line(self) -> int:
        """Take an ancilla, or a line of the table that has been erased."""
        if not self._clean:
            self._erase_quadratic_forms()
        if not self._clean:
            raise OutOfAncillasError
        return self._clean.pop(0)

    def _erase_quadratic_forms(self) -> None:
        products: list[tuple[int, ...]] = [(), *((line,) for line in self.flags)]
        span, kept = Span([self._every_row, *self.flags.values()]), dict(self.flags)
        for line, rows in list(self.left.items()):
            if (mask := span.solve(rows)) is not None:
                self._b.uncompute([products[k] for k in bits(mask)], line)
                self._clean.append(line)
                del self.left[line]
                continue
            products += [(line,), *((line, other) for other in kept)]
            for vector in (rows, *(rows & other for other in kept.values())):
                span.add(vector)
            kept[line] = rows


def _by_measuring(
    b: Builder,
    index: Lines,
    out: Lines,
    starts: Sequence[int],
    entries: Sequence[int],
    groups: Sequence[_Group],
) -> None:
    sources, whole_groups = _sources(groups), {group.rows for group in groups}
    needed = len(groups) + (1 << len(sources)) - 1 - sum(len(each) == 1 for each in sources)
    with b.ancillas(min(needed, b.available)) as clean, ExitStack() as held:
        erasure, flag_of = _Erasure(b, out, entries, clean), dict[range, int]()

        def split(rows: range, flag: int) -> None:
            flag_of[rows], erasure.flags[flag] = flag, mask_of(rows)
            if rows not in whole_groups:
                (bit, lower, upper), line = branch(starts, rows), erasure.clean_line()
                held.enter_context(b.around(b.hit, [flag, index[bit]], [line], clean=True))
                held.enter_context(b.around(b.flip, [line], flag))
                erasure.flags |= {flag: mask_of(lower), line: mask_of(upper)}
                split(lower, flag)
                split(upper, line)

        def gathered(source: dict[int, list[range]]) -> int:
            """Return a line with one bit of the index, whose place depends on the group."""
            if len(source) == 1:
                return index[min(source)]
            line, products = erasure.clean_line(), list[tuple[int, int]]()
            for place, members in source.items():
                first, *others = flags = [flag_of[rows] for rows in members]
                with b.around(b.copy, others, [first] * len(others)):
                    b.flip([first, index[place]], line)
                products += ((flag, index[place]) for flag in flags)
            held.callback(b.uncompute, products, line)
            return line

        held.enter_context(b.around(b.flip, [], root := erasure.clean_line()))
        split(range(len(starts)), root)
        monomials: list[tuple[int, ...]] = [()]
        for bit in map(gathered, sources):
            monomials.append((bit,))
            for (other,) in monomials[1:-1]:
                monomials.append(product := (erasure.clean_line(),))
                held.enter_context(b.around(b.hit, [other, bit], product, clean=True))
        terms = []
        for rows, places in groups:
            indices = (scatter_bits(row, places) for row in range(1 << len(places)))
            group = StepTable(
                tuple(starts[rows.start : rows.stop]),
                tuple(entries[rows.start : rows.stop]),
                len(out),
            )
            own = terms_of([group[each] for each in indices], len(places))
            terms += [((flag_of[rows], *x), term) for x, term in zip(monomials, own, strict=False)]
        for position, line in enumerate(out):
            if line in erasure.left:
                b.uncompute([product for product, term in terms if term >> position & 1], line)
