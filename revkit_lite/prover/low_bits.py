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


def _of_the_operand(words: Quantities, total: Quantity, atom: int) -> int:
    position, bit, constant = words.logic.positions[atom], 2 * atom, 0
    while total.operator is ADD:
        fixed, total = sorted(total.operands, key=lambda word: word.low < word.high)
        if fixed.low < fixed.high:
            break
        if not (constant := constant + fixed.low) % (1 << position):
            bit = words.bits(total, position + 1, position)[0] ^ constant >> position & 1
    return bit
