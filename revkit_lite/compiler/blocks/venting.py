"""Add a constant of n bits with three clean ancillas and 4n Toffoli gates, by venting its carries.

This is Gidney, "A Classical-Quantum Adder with Constant Workspace and Linear Gates". Each carry is
measured once the next is known, which leaves a sign for some outcomes. That is mended on a borrowed
line, by one sign before the carry is XORed into it and one after. Each half borrows the other.
"""

from typing import Any

from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.carries import Addend, digits_of
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import where

ANCILLAS = 3


def add_by_venting(b: Builder, y: Lines, control: Lines, records: Lines, *, value: int) -> None:
    """y += value. There is a record for each line of y but one, as in `ir/vents.py`.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(add_by_venting, [8, 0, 7], [200, 0, 0], ancillas=3, value=99)
    (26, [43, 0, 0])
    """
    half = len(y) // 2
    low, high, low_value = y[:half], y[half:], value % (1 << half)
    with b.ancillas(1) as middle:
        with b.ancillas(2) as carries:
            for k, digit in enumerate(digits_of(low_value, half, control)):
                carry, following = carries[k % 2], carries[~k % 2] if k < half - 1 else middle[0]
                _add_column(b, digit, low[k], carry, following)
                if k:
                    b.move([carry], [records[k - 1]])
        borrowed = low[: len(high) - 1]
        _add_borrowing(b, high, middle, control, borrowed, records[half:], value=value >> half)
        b.move(middle, records[half - 1 : half])
    _mend_carries(b, low, control, high[:half], records[:half], value=low_value)


def _add_column(b: Builder, digit: Addend, y: int, carry: int, following: int | None) -> None:
    """Add a digit and a carry to a line, and leave the next carry on a clean one, if any."""
    if following is not None:
        with b.around(_xor_digit, b, digit, y, carry):
            b.hit([y, carry], [following], clean=True)
        _xor_digit(b, digit, following)
    _xor_digit(b, digit, y)
    b.flip([carry], y)


def _xor_digit(b: Builder, digit: Addend, *lines: int) -> None:
    if digit is not None:
        b.flip(digit, *lines)


def _addend(r: Any) -> Any:
    return where(r.control.fires, r.value, 0)


@block(lambda r: {"y": r.y + _addend(r) + r.carry}, needs=lambda r: [r.records == 0])
def _add_borrowing(
    b: Builder,
    y: Lines,
    carry: Lines,
    control: Lines,
    borrowed: Lines,
    records: Lines,
    *,
    value: int,
) -> None:
    """Each carry is XORed into a borrowed line as it passes, so 3n Toffoli gates do."""
    digits = digits_of(value, len(y), control)
    with b.ancillas(2) as own:
        carries = [*carry, *(own[k % 2] for k in range(len(y) - 1))]
        for k, digit in enumerate(digits):
            _add_column(b, digit, y[k], carries[k], carries[k + 1] if k < len(y) - 1 else None)
            if k:
                b.flip([carries[k]], borrowed[k - 1])
                b.move([carries[k]], [records[k - 1]])
    b.copy(borrowed, records)
    _xor_carries(b, y, carry[0], digits, borrowed)
    b.copy(borrowed, records)


def _mended(r: Any) -> dict[str, Any]:
    complement = r.y ^ (1 << r.y.bits) - 1
    return {"records": r.records ^ ((complement + _addend(r)) ^ complement ^ _addend(r)) >> 1}


@block(_mended)
def _mend_carries(
    b: Builder, y: Lines, control: Lines, borrowed: Lines, records: Lines, *, value: int
) -> None:
    """XOR the carries of the sum that has left y into some records."""
    with b.ancillas(1) as zero:
        for _ in range(2):
            b.copy(borrowed, records)
            _xor_carries(b, y, zero[0], digits_of(value, len(y), control), borrowed)


def _xor_carries(b: Builder, y: Lines, carry: int, digits: list[Addend], targets: Lines) -> None:
    """XOR the carries of a sum into some lines. They are also those of ~sum + the addend.

    A carry XOR its column's digit is two digits XOR a product with the same for the column below.
    """
    below, count = [carry, *targets], len(targets)

    def xor_digits(lines: Lines) -> None:
        for digit, line in zip(digits, lines, strict=False):
            _xor_digit(b, digit, line)

    with b.around(xor_digits, y[:count]), b.around(xor_digits, [carry]):
        for k in reversed(range(1, count)):
            b.flip([~y[k], below[k]], targets[k])
        for k in range(count):
            b.flip([~y[k], below[k]], targets[k])
            for digit in digits[k : min(k + 2, count)]:
                _xor_digit(b, digit, targets[k])
    for digit, line in zip(digits[1:count], targets, strict=False):
        _xor_digit(b, digit, line)
