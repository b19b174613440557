"""The product of two polynomials over GF(2), modulo a fixed one."""

from collections.abc import Sequence
from functools import partial

from revkit_lite.algebra.binary_fields import squaring_rows
from revkit_lite.algebra.cubes import bits
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.fields import xor_field_product
from revkit_lite.compiler.dataflow.graph import Action, Bits, Decomposition, Operation, padded
from revkit_lite.compiler.dataflow.operations import xor_by_masks
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.synthesis.tensors.convolutions import field_product_steps


def _bits(detail: Sequence[int], a: BitWord, b: BitWord) -> BitWord:
    (size, modulus), builder = detail, a.builder
    x, y, result = a.extended(size), b.extended(size), [FALSE] * (modulus.bit_length() - 1)
    for left, right, targets in field_product_steps(size, modulus):
        product = builder.and_(
            builder.parity(x[k] for k in bits(left)), builder.parity(y[k] for k in bits(right))
        )
        for k in bits(targets):
            result[k] = builder.xor(result[k], product)
    return BitWord.unsigned(builder, result)


def _selected(values: WordValues, node: WordNode, _: int) -> Selected:
    size, modulus = node.detail
    x, y = (values.bits(literal, size) for literal in node.operands)
    if x == y:
        rows = squaring_rows(size, modulus)
        return tuple(values.dataflow.xor_of(x[k] for k in row) for row in rows)
    return values.dataflow.perform(_operation, x, y, modulus)


def _operation(x: Bits, y: Bits, modulus: int) -> Operation:
    def xor(masks: Sequence[int]) -> Action:
        return Action(_xor).given(modulus=modulus, masks=tuple(masks))

    width, action = modulus.bit_length() - 1, Action(xor_field_product).given(modulus=modulus)
    onto_zero = Decomposition(padded((), width), (x, y), action)
    return Operation(f"a carry-less product of {len(x)} bits", width, [onto_zero], xor)


def _xor(b: Builder, x: Lines, y: Lines, out: Lines, *, modulus: int, masks: Sequence[int]) -> None:
    write = partial(xor_field_product, b, x, y, modulus=modulus)
    xor_by_masks(b, write, out, modulus.bit_length() - 1, masks)


FIELD_PRODUCT = Primitive(_bits, selected=_selected)
