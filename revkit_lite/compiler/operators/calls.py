"""A call of a routine. Its blocks are taken as they are, and nothing in them is planned again."""

from collections.abc import Sequence
from functools import partial

from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.dataflow.graph import Action, Bits, Decomposition, Operation, padded
from revkit_lite.compiler.dataflow.operations import xor_by_masks
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord, check_nodes
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.blocks import Call, steps_of_call
from revkit_lite.ir.callees import Callee
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.ir.word_graph import WordNode


def _bits(detail: Sequence[Callee], *arguments: BitWord) -> BitWord:
    """Follow its gates."""
    (callee,), builder = detail, arguments[0].builder
    pairs = zip(arguments, callee.parameters, strict=True)
    given = [bit for word, kind in pairs for bit in word.extended(kind.bits)]
    held = bits_after(builder, callee.call, given)
    return BitWord.unsigned(builder, [held[line] for line in callee.result_lines])


def bits_after(builder: GraphBuilder, call: Call, given: Sequence[int]) -> list[int]:
    """Return what each line holds after some blocks, given the first lines. The others are 0."""
    check_nodes("a routine", call.block.tally.gates)
    held = [*given, *[FALSE] * (len(call.lines) - len(given))]
    for _, controls, target in steps_of_call(call):
        fires = builder.all_of([held[line_of(each)] ^ (each < 0) for each in controls])
        held[target] = builder.xor(held[target], fires)
    return held


def _selected(values: WordValues, node: WordNode, _: int) -> Selected:
    (callee,) = node.detail
    pairs = zip(node.operands, callee.parameters, strict=True)
    given = tuple(bit for literal, kind in pairs for bit in values.bits(literal, kind.bits))
    results = values.dataflow.perform(_operation, callee, given)
    return tuple(results[line] for line in callee.result_lines) if _changes_all(callee) else results


def _changes_all(callee: Callee) -> bool:
    return callee.compiled.garbage or callee.compiled.form == "in_place"


def _operation(callee: Callee, given: Bits) -> Operation:
    """Garbage counts among the results, so that undoing the call clears it."""
    name, action = f"a call of {callee.compiled.signature.name}", Action(_call).given(callee=callee)
    if _changes_all(callee):
        width = len(callee.call.lines) if callee.compiled.garbage else len(given)
        return Operation(name, width, [Decomposition(padded(given, width), (), action)])
    onto_zero = Decomposition(padded((), callee.width), (given,), action)
    return Operation(name, callee.width, [onto_zero], partial(_xoring, callee))


def _xoring(callee: Callee, masks: Sequence[int]) -> Action:
    return Action(_xor).given(callee=callee, masks=tuple(masks))


def _xor(b: Builder, given: Lines, out: Lines, *, callee: Callee, masks: Sequence[int]) -> None:
    form, write = callee.compiled.form, partial(_call, b, given, callee=callee)
    if form == "phase" and not masks:
        write(as_a_sign=True)
    else:
        xor_by_masks(b, write, out, callee.width, masks, form not in ("oracle", "phase"))


def _call(b: Builder, *registers: Lines, callee: Callee, as_a_sign: bool = False) -> None:
    lines = [line for register in registers for line in register]
    call = callee.compiled.call if as_a_sign else callee.call
    flipped = lines[-1:] if callee.compiled.form == "phase" and not as_a_sign else []
    with b.ancillas(len(call.lines) - len(lines)) as ancillas:
        in_order = *lines[: len(lines) - len(flipped)], *ancillas, *flipped
        b.parts.append(Call(b.library.repriced(call.block), in_order, call.backwards))


CALL = Primitive(
    _bits, selected=_selected, bulk=lambda node, *_: node.detail[0].call.block.tally.gates
)
