"""The Hamming weight, by a tree of full adders.

That takes n - (the ones of n) ANDs, which Boyar and Peralta show to be the fewest, in "Tight Bounds
for the Multiplicative Complexity of Symmetric Functions".
"""

from contextlib import ExitStack

from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.writers import block


@block(lambda r: {"out": r.out ^ r.x.bit_count() % (1 << r.size)})
def hamming_weight(b: Builder, x: Lines, out: Lines, *, size: int) -> None:
    """out ^= the ones in x, modulo 2^size.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(hamming_weight, [7, 3], [0b1101101, 0], ancillas=4, size=3)
    (8, [109, 5])
    """
    with ExitStack() as held:
        column, digits = list(x), list[int]()
        for _ in out[:-1]:
            carries = held.enter_context(b.ancillas(len(column) // 2))
            for start, carry in zip(range(1, len(column), 2), carries, strict=True):
                addends = column[start : start + 2]
                held.enter_context(b.around(_full_adder, b, addends, [column[0], carry]))
            column, digits = carries, [*digits, column[0]]
        for line in column[1:]:  # the highest digit needs no carries
            held.enter_context(b.around(b.flip, [line], column[0]))
        _copy_digits(b, [*digits, column[0]], out)


@block(lambda r: {"out": r.out ^ r.digits})
def _copy_digits(b: Builder, digits: Lines, out: Lines) -> None:
    """As a block, this has the prover take the digits as one number."""
    b.copy(digits, out)


@block(
    lambda r: {"total": r.total + r.direction * r.addends.bit_count()},
    needs=lambda r: [r.total < 2],
)
def _full_adder(b: Builder, addends: Lines, total: Lines) -> None:
    """With one addend it is a half adder."""
    (first, *second), (low, carry) = addends, total
    with b.around(b.flip, second, *([first, low] if second else [])):
        b.hit([first, low], [carry], clean=True)
    for line in second:
        b.flip([line], carry)
    for line in addends:
        b.flip([line], low)
