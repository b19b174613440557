"""No carry reaches a bit of a sum with a constant whose lower bits are all 0.

A plan leaves such bits on their lines, while its claim has them as bits of the sum.
"""

from revkit_lite.algebra.literals import is_negated
from revkit_lite.prover.integers import ADD
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.terms import Quantity


def without_idle_constants(words: Quantities, bit: int, most_ands: int) -> int:
    """Return the same bit, with the operand's bits for those. Look through so many ANDs.

    >>> from revkit_lite.prover.terms import BitTerms
    >>> words = Quantities(BitTerms(rows=1))
    >>> total = words.bits(words.apply(ADD, x := words.input(8, [7]), 12), 3)
    >>> [without_idle_constants(words, bit, 0) ^ own for bit, own in zip(total, words.bits(x, 3))]
    [0, 0, 1]
    """
    terms, made, opened = words.logic, dict[int, int](), set[int]()

    def plain(literal: int) -> int:
        result = is_negated(literal)
        for atom in sorted(terms.summands(literal)):
            if isinstance(source := terms.source(atom), Quantity):
                made.setdefault(atom, _of_the_operand(words, source, atom))
            elif atom not in made and len(opened) < most_ands:
                opened.add(atom)
                operands = tuple(map(plain, source.operands))
                made[atom] = 2 * atom if operands == source.operands else terms.all_of(operands)
            result = terms.xor(result, made.get(atom, 2 * atom))
        return result

    return plain(bit)


def is_the_upper_part(words: Quantities, total: Quantity, field: Quantity, count: int) -> bool:
    """Tell whether a sum is (x >> k) + c, and a field has the bits of x + (c << k) from k on."""
    run = None if field.operator else next(words.runs(field.bits), None)
    if not run or not run.word or run.first or run.size < count or is_negated(run.literal):
        return False
    if total.operator is not ADD or run.word.operator is not ADD:
        return False
    (small, upper), (large, whole) = map(_fixed_first, (total, run.word))
    if small.low < small.high or not large.low == large.high == small.low << run.start:
        return False
    sides = words.bits(upper, count), words.bits(whole, run.start + count, run.start)
    gaps = map(words.logic.xor, *sides)
    return not any(without_idle_constants(words, gap, 0) for gap in gaps)


def _fixed_first(total: Quantity) -> list[Quantity]:
    return sorted(total.operands, key=lambda word: word.low < word.high)


def _of_the_operand(words: Quantities, total: Quantity, atom: int) -> int:
    position, bit, constant = words.logic.positions[atom], 2 * atom, 0
    while total.operator is ADD:
        fixed, total = _fixed_first(total)
        if fixed.low < fixed.high:
            break
        if not (constant := constant + fixed.low) % (1 << position):
            bit = words.bits(total, position + 1, position)[0] ^ constant >> position & 1
    return bit
