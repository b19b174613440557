"""The rules of the normal form. A node takes the first whose side conditions hold.

A rule's `applies` holds those conditions: given the operands, it returns what it has recognised, or
None. `rewritten` then builds the result from that. The last rules expand one operator each.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from revkit_lite.algebra.literals import node_of
from revkit_lite.compiler.operators.division import remainder
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.powers import FixedPower, power
from revkit_lite.compiler.operators.shifts import Shift
from revkit_lite.compiler.operators.table import PRIMITIVES
from revkit_lite.compiler.stage1_normalize.reductions import Remainder, as_remainder
from revkit_lite.compiler.stage1_normalize.rotations import Rotation, as_rotation
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.ir.word_operators import Operator


class Rule(NamedTuple):
    """A rewriting of the nodes of some operators. Both functions take an `Expander` first."""

    name: str
    operators: tuple[Operator, ...]
    applies: Callable[..., tuple[Any, ...] | None]  # takes the operator and the operands
    rewritten: Callable[..., Number]


class _RotatedBits(NamedTuple):
    """A word whose bits under a mask are a rotation."""

    rotation: Number
    mask: int


def _as_remainder(words: Expander, _: Operator, flag: Number, *sides: Number) -> Remainder | None:
    return as_remainder(words, words.truth(flag), *sides)


def _as_scaled_power(
    words: Expander, _: Operator, product: Number, modulus: Number
) -> tuple[Number, ...] | None:
    """x * pow(k, e, n) % n, for a fixed k. As conditional products, it works in place on x."""
    node = words.nodes[node_of(words.literal(product))]
    if node.operator is Operator.MULTIPLY and not words.literal(product) & 1:
        for one, other in (node.operands, node.operands[::-1]):
            for known in words.facts(words.number(one), FixedPower):
                if known.modulus == modulus:
                    return *known, words.number(other)
    return None


def _masking(kind: type) -> Callable[..., tuple[Any, ...] | None]:
    """The condition that a fixed mask is applied to a word of which such a fact is known."""

    def applies(words: Expander, _: Operator, word: Number, mask: Number) -> tuple[Any, ...] | None:
        facts: list[object] = words.facts(word, kind)
        return (word, mask, facts[0]) if facts and isinstance(mask, int) else None

    return applies


def _masked_rotation(words: Expander, word: Number, mask: int, known: _RotatedBits) -> Number:
    return words.make(Operator.AND, word if mask & ~known.mask else known.rotation, mask)


def _masked_shift(words: Expander, word: Number, mask: int, shift: Shift) -> Number:
    return words.note(words.make(Operator.AND, word, mask), shift._replace(mask=shift.mask & mask))


def _as_two_shifts(words: Expander, joint: Operator, *parts: Number) -> tuple[Any, ...] | None:
    shifts = {shift.kind: (part, shift) for part in parts for shift in words.facts(part, Shift)[:1]}
    if len(shifts) < len(parts):
        return None
    (upper, left), (_, right) = shifts[Operator.SHIFT_LEFT], shifts[Operator.SHIFT_RIGHT]
    return (rotation := as_rotation(words, joint, left, right)) and (rotation, upper)


def _rotated(words: Expander, rotation: Rotation, left: Number) -> Number:
    """Return a run of conditional rotations, and the bits of the left shift above those."""
    make, (word, width, step, count) = words.make, rotation
    ones = (1 << width) - 1
    for position, bit in enumerate(words.bits(count)):
        by = (step << position) % width
        up = make(Operator.AND, make(Operator.SHIFT_LEFT, word, by), ones)
        turned = make(Operator.OR, up, make(Operator.SHIFT_RIGHT, word, width - by))
        word = words.select(bit, turned, word)
    if bounds(left).high <= ones:
        return word
    result = make(Operator.OR, make(Operator.AND, left, ~ones), word)
    return words.note(result, _RotatedBits(word, ones))


_JOINTS = Operator.OR, Operator.XOR, Operator.ADD
RULES = [
    Rule("a conditional subtraction is a remainder", (Operator.SELECT,), _as_remainder, remainder),
    Rule("a product with a power is a scaling", (Operator.REMAINDER,), _as_scaled_power, power),
    Rule("a mask keeps a rotation", (Operator.AND,), _masking(_RotatedBits), _masked_rotation),
    Rule("a mask keeps a shift", (Operator.AND,), _masking(Shift), _masked_shift),
    Rule("two shifts are a rotation", _JOINTS, _as_two_shifts, _rotated),
    *(
        Rule(f"expand {kind.name}", (kind,), lambda _, __, *operands: operands, primitive.expanded)
        for kind, primitive in PRIMITIVES.items()
        if primitive.expanded
    ),
]
