"""Identities between two commuting Toffoli gates, in every polarity.

The seven templates of Rahman and Rice, "Templates for Positive and Negative Control Toffoli
Networks", and their relatives for gates on different targets. C is what the gates share, x, y and
z are literals, and A and D are products. Nothing here asks whether a rule pays.
"""

from revkit_lite.ir.cubes import bits, merge_adjacent_cubes
from revkit_lite.ir.ops import Op, cnot_op


def fused(first: Op, second: Op) -> list[Op] | None:
    """Return two gates on one target as none or one (templates 2, then 1, 3 and 6), if they are."""
    if first == second:
        return []
    cube = merge_adjacent_cubes(first[1:], second[1:])
    return None if cube is None else [(first[0], *cube)]


def rewrites(first: Op, second: Op) -> list[list[Op]]:
    """Return the other ways to write two gates, of which neither may read the other's target."""
    if first[0] != second[0]:
        return _copying(first, second) + _copying(second, first)
    if (single := fused(first, second)) is not None:
        return [single]
    opposed = first[1] & second[1] & (first[2] ^ second[2])
    unshared = first[1] ^ second[1]
    options = _relinked(first, second) if (opposed | unshared).bit_count() == 2 else []
    if not unshared:
        options += [_parity(first, opposed, line) for line in bits(opposed)[:2]]
    elif not opposed & opposed - 1:
        for host, guest in ((first, second), (second, first)):
            if (host[1] & unshared).bit_count() == 1 and guest[1] & unshared:
                options.append(_gathered(host, guest, opposed))
    return options


def _parity(gate: Op, opposed: int, pivot: int) -> list[Op]:
    """Cxy ^ Cx'y' = C(x ^ y)', and so on for more opposed lines (template 4)."""
    target, care, ones = gate
    bit = 1 << pivot
    copies = [cnot_op(pivot, line) for line in bits(opposed ^ bit)]
    return [*copies, (target, care ^ bit, ones ^ opposed if ones & bit else ones), *copies]


def _gathered(host: Op, guest: Op, opposed: int) -> list[Op]:
    """Cz ^ CA = C(z ^ A), with A gathered on z's line (templates 5 and 7).

    With one opposed line, as in a multiplexer: Cx'z ^ CxA = Cz ^ Cx(z ^ A).
    """
    target, care, ones = host
    line, extra, extra_ones = care & ~guest[1], guest[1] & ~care, guest[2] & ~care
    # A lone negative literal is gathered as a positive one, and z changes polarity instead.
    lone = not extra_ones and extra.bit_count() == 1
    gather = line.bit_length() - 1, extra, extra if lone else extra_ones
    ops = [gather, (target, care, ones ^ opposed ^ line * lone), gather]
    return [(target, care ^ opposed, ones & ~opposed), *ops] if opposed else ops


def _relinked(first: Op, second: Op) -> list[list[Op]]:
    """Two cubes that differ on two lines are each adjacent to a corner between them."""
    target, options = first[0], []
    for line in bits(first[1] ^ second[1] | first[2] ^ second[2]):
        bit = 1 << line
        corner = target, first[1] & ~bit | second[1] & bit, first[2] & ~bit | second[2] & bit
        options.append([*(fused(first, corner) or ()), *(fused(corner, second) or ())])
    return options


def _copying(source: Op, other: Op) -> list[list[Op]]:
    """Read a product off the change in a target: (t ^= C)(u ^= CD) = (u ^= tD)(t ^= C)(u ^= tD).

    With one opposed line: (t ^= Cx)(u ^= Cx') = (u ^= C), then Cx into both.
    """
    target, care, ones = source
    if care & ~other[1] or not care:
        return []
    opposed, bit = (ones ^ other[2]) & care, 1 << target
    copy = other[0], other[1] & ~care | bit, other[2] & ~care | bit
    if not opposed:
        return [[copy, source, copy]]
    if opposed & opposed - 1:
        return []
    return [[(other[0], other[1] ^ opposed, other[2] & ~opposed), copy, source, copy]]


def crossing(first: Op, second: Op) -> Op | None:
    """Return the gate k for which `first second` = `second k first`.

    One gate must read the other's target, and they must not contradict each other. If each reads
    the other's target there is no such gate, and the result is None.
    """
    writer, reader = (first, second) if second[1] >> first[0] & 1 else (second, first)
    if writer[1] >> reader[0] & 1:
        return None
    others = ~(1 << writer[0])
    return reader[0], reader[1] & others | writer[1], reader[2] & others | writer[2]
