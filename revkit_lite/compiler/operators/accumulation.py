"""A truncated product or a piecewise polynomial, which is added straight into a total."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, Lines, alone, side_by_side
from revkit_lite.compiler.blocks.horner import add_piecewise, xor_piecewise
from revkit_lite.compiler.blocks.truncated import add_truncated
from revkit_lite.compiler.dataflow.graph import Action, Bits, Decomposition, Operation
from revkit_lite.compiler.dataflow.operations import xor_by_masks
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.calls import bits_after
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.piecewise import Piecewise, TruncatedProduct
from revkit_lite.ir.word_graph import WordNode


def _adding(term: Piecewise | TruncatedProduct, clean: bool = False) -> Action:
    if isinstance(term, Piecewise):
        return Action(add_piecewise).given(polynomial=term)
    return Action(add_truncated).given(product=term, clean=clean)


def _bits(detail: Sequence[Any], total: BitWord, *factors: BitWord) -> BitWord:
    (term, width), library = detail, BlockLibrary(lambda _, controls: controls // 2, False)
    registers, (write, options) = side_by_side(sizes := (*term.sizes, width)), _adding(term)
    pairs = zip((*factors, total), sizes, strict=True)
    given = [bit for word, size in pairs for bit in word.extended(size)]
    held = bits_after(
        total.builder, alone(library, partial(write, **dict(options)), registers, MAX_LINES), given
    )
    return BitWord.unsigned(total.builder, [held[line] for line in registers[-1]])


def _selected(values: WordValues, node: WordNode, _: int) -> Selected:
    (term, width), (total, *factors) = node.detail, node.operands
    reads = tuple(map(values.bits, factors, term.sizes))
    return values.dataflow.perform(_operation, term, values.bits(total, width), reads)


def _operation(
    term: Piecewise | TruncatedProduct, total: Bits, reads: tuple[Bits, ...]
) -> Operation:
    in_place = Decomposition(total, reads, _adding(term, clean=not any(total)))
    if not isinstance(term, Piecewise):
        return Operation(f"a truncated product of {term.width} bits", len(total), [in_place])
    xoring = None if any(total) else partial(_xoring, term, len(total))
    name = f"a polynomial of degree {len(term.products)} on {len(term.interval_bits)} intervals"
    return Operation(name, len(total), [in_place], xoring)


def _xoring(polynomial: Piecewise, width: int, masks: Sequence[int]) -> Action:
    return Action(_xor).given(polynomial=polynomial, width=width, masks=tuple(masks))


def _xor(
    b: Builder, x: Lines, out: Lines, *, polynomial: Piecewise, width: int, masks: Sequence[int]
) -> None:
    xor_by_masks(b, partial(xor_piecewise, b, x, polynomial=polynomial), out, width, masks)


def _bulk(node: WordNode, *_: WordNode) -> int:
    term = node.detail[0]
    products = term.products if isinstance(term, Piecewise) else [term]
    return sum(2 * each.rows * each.width for each in products)


ACCUMULATE = Primitive(_bits, selected=_selected, bulk=_bulk)
