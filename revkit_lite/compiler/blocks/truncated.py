"""Truncated products and sums of squares, whose rows are a word or its complement.

On clean lines the rows are added from the shortest up, so that no carry has far to go.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import accumulate
from typing import Any, NamedTuple

from revkit_lite.compiler.blocks.adders import add
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, complement
from revkit_lite.compiler.blocks.conjunctions import out_is_clean
from revkit_lite.compiler.blocks.constants import add_constant
from revkit_lite.compiler.blocks.products import add_product
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.piecewise import TruncatedProduct


class _Row(NamedTuple):
    """A word at some offset. It is complemented where the line of `keeps`, if any, is 0."""

    lines: Lines
    offset: int
    keeps: Lines = ()


def _add_rows(b: Builder, rows: Sequence[_Row], out: Lines, clean: bool) -> None:
    """The bound on clean lines takes the bits below each row for ones, as the prover does."""
    most = 0
    for lines, offset, keeps in sorted(rows, key=lambda row: row.offset + len(row.lines)):
        is_first, below = clean and not most, (1 << offset) - 1
        most = (most | below) + ((1 << len(lines)) - 1 << offset)
        if not (window := out[offset : most.bit_length() if clean else None]):
            continue
        lines = lines[: len(window)]
        flipped = list(map(line_of, lines)) if keeps else []
        with b.around(b.flip, complement(keeps), *flipped):
            if is_first:
                b.copy(lines, window)
            else:
                add(b, lines, window)


@block(lambda r: {"out": r.out + r.direction * r.product.value(r.t, r.x)}, needs=out_is_clean)
def add_truncated(
    b: Builder, t: Lines, x: Lines, out: Lines, *, product: TruncatedProduct, clean: bool = False
) -> None:
    """out += the product. Its shortest rows may first be added up apart, where that is cheaper.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> options = {"product": TruncatedProduct(rows=4, width=8, drop=1), "clean": True}
    >>> toffolis_and_result(add_truncated, [4, 8, 8], [0b1011, 228, 0], ancillas=8, **options)[1]
    [11, 228, 162]
    """
    rows = [
        _Row(x[k:], offset, [bit]) for bit, (k, _, offset) in zip(t, product.layout, strict=True)
    ]

    def with_rows_apart(count: int) -> None:
        if count > 1:
            short = _shortest(product, count)
            with (
                b.ancillas(min(short.most.bit_length(), len(out))) as total,
                b.around(add_truncated, b, t[:count], x, total, product=short, clean=True),
            ):
                add(b, total, out)
        _add_rows(b, rows[count if count > 1 else 0 :], out, clean)

    best = (
        0 if clean else estimate_of_product(product, len(out), min(b.available, 4 * len(out))).apart
    )
    counts = dict.fromkeys([best, max(best - 1, 0), 0] if best else [0])
    b.cheapest(*(partial(with_rows_apart, count) for count in counts))


def _shortest(product: TruncatedProduct, count: int) -> TruncatedProduct:
    return product._replace(rows=count, drop=product.drop + product.rows - count)


def estimate_of_sum(size: int, width: int, ancillas: int) -> float:
    """Return about the Toffoli gates to add so many bits to a register, with measurement."""
    lacking = max(width - 2 - ancillas, 0)
    return math.inf if ancillas < 0 else max(width - 1, 0) + lacking * (1 if lacking <= size else 4)


class ProductEstimate(NamedTuple):
    """About the Toffoli gates of a product, if so many rows are added up apart."""

    toffolis: float
    apart: int


@lru_cache(maxsize=4096)
def estimate_of_product(product: TruncatedProduct, width: int, ancillas: int) -> ProductEstimate:
    """Return the best way to add a product to so many lines."""
    rows, options = product.layout, []
    straight = [estimate_of_sum(size, width - offset, ancillas) for _, size, offset in rows]
    for count, most in enumerate(accumulate((row.most for row in rows), initial=0)):
        lines, toffolis = min(most.bit_length(), width), sum(straight[count:])
        if count:
            apart = (estimate_of_sum(x.size, x.size + 1, ancillas - lines) for x in rows[1:count])
            toffolis += 2 * sum(apart) + estimate_of_sum(lines, width, ancillas - lines)
        options.append(ProductEstimate(toffolis, count))
    return min(options)


class Squared(NamedTuple):
    """The bits of a word that is squared, and whether the last is a sign."""

    size: int
    is_signed: bool


def _with_squares(r: Any) -> dict[str, Any]:
    total, start = 0, 0
    for size, is_signed in r.words:
        word, start = r.x >> start & (1 << size) - 1, start + size
        word = (word ^ 1 << size - 1) - (1 << size - 1) if is_signed else word
        total = total + word * word
    return {"out": r.out + r.direction * total}


@block(_with_squares, needs=out_is_clean)
def add_squares(b: Builder, x: Lines, out: Lines, *, words: Sequence[Squared], clean: bool) -> None:
    """out += the squares of some words that lie side by side. Each takes half a product.

    With digits of +1 and -1, each digit times all those below it is one row.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> options = {"words": (Squared(8, is_signed=True),), "clean": True}
    >>> toffolis_and_result(add_squares, [8, 16], [156, 0], ancillas=16, **options)[1]
    [156, 10000]
    """
    starts = accumulate((word.size for word in words), initial=0)
    registers = [x[start : start + word.size] for start, word in zip(starts, words, strict=False)]

    def by_products() -> None:
        if any(word.is_signed for word in words):
            raise OutOfAncillasError
        for k, lines in enumerate(registers):
            with b.ancillas(len(lines)) as copy, b.around(b.copy, lines, copy):
                add_product(b, lines, copy, out, clean=clean and not k)

    def by_rows() -> None:
        rows, constant = list[_Row](), 0
        for (*body, top), (size, is_signed) in zip(registers, words, strict=True):
            lines = [*body, ~top if is_signed else top]
            rows += [_Row(lines[:k], k, [lines[k]]) for k in range(1, size)]
            rows += [
                _Row(complement(lines), 0),
                *([] if is_signed else [_Row(lines, size)]),
            ]
            at_zero = sum((1 << k) - 1 << k for k in range(size)) + (1 << size) - 1
            constant += (4 ** (size - 1) if is_signed else 0) - at_zero
        _add_rows(b, rows, out, clean)
        add_constant(b, out, value=constant % (1 << len(out)))

    def by_a_second_register() -> None:
        size = sum((1 << word.size) - 1 << word.size for word in words).bit_length()
        if clean:
            raise OutOfAncillasError
        with (
            b.ancillas(min(size, len(out))) as total,
            b.around(add_squares, b, x, total, words=words, clean=True),
        ):
            add(b, total, out)

    b.cheapest(by_products, by_rows, by_a_second_register)
