"""Identities between two commuting Toffoli gates, in every polarity.

The seven templates of Rahman and Rice, "Templates for Positive and Negative Control Toffoli
Networks", and their relatives for gates on different targets. C is what the gates share, x, y and
z are literals, and A and D are products. Nothing here asks whether a rule pays.
"""

from revkit_lite.algebra.cubes import bits, merge_adjacent_cubes
from revkit_lite.ir.ops import Op, cnot_op


def fused(first: Op, second: Op) -> list[Op] | None:
    """Return two gates on one target as none or one (templates 2, then 1, 3 and 6), if they are."""
    if first == second:
        return []
    cube = merge_adjacent_cubes(first[1:], second[1:])
    return None if cube is None else [(first[0], *cube)]


def rewrites(first: Op, second: Op) -> list[list[Op]]:
    """Return the other ways to write two gates, of which neither may read the other's target."""
    (target, care, ones), (other_target, other_care, other_ones) = first, second
    if target != other_target:
        return _copying(first, second) + _copying(second, first)
    if (single := fused(first, second)) is not None:
        return [single]
    opposed = care & other_care & (ones ^ other_ones)
    unshared = care ^ other_care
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
    _, guest_care, guest_ones = guest
    line, extra, extra_ones = care & ~guest_care, guest_care & ~care, guest_ones & ~care
    # A lone negative literal is gathered as a positive one, and z changes polarity instead.
    lone = not extra_ones and extra.bit_count() == 1
    gather = line.bit_length() - 1, extra, extra if lone else extra_ones
    ops = [gather, (target, care, ones ^ opposed ^ (line if lone else 0)), gather]
    return [(target, care ^ opposed, ones & ~opposed), *ops] if opposed else ops


def _relinked(first: Op, second: Op) -> list[list[Op]]:
    """Two cubes that differ on two lines are each adjacent to a corner between them."""
    (target, care, ones), (_, other_care, other_ones) = first, second
    options = []
    for line in bits(care ^ other_care | ones ^ other_ones):
        bit = 1 << line
        corner = target, care & ~bit | other_care & bit, ones & ~bit | other_ones & bit
        options.append([*(fused(first, corner) or ()), *(fused(corner, second) or ())])
    return options


def _copying(source: Op, other: Op) -> list[list[Op]]:
    """Read a product off the change in a target: (t ^= C)(u ^= CD) = (u ^= tD)(t ^= C)(u ^= tD).

    With one opposed line: (t ^= Cx)(u ^= Cx') = (u ^= C), then Cx into both.
    """
    (target, care, ones), (other_target, other_care, other_ones) = source, other
    if care & ~other_care or not care:
        return []
    opposed, bit = (ones ^ other_ones) & care, 1 << target
    copy = other_target, other_care & ~care | bit, other_ones & ~care | bit
    if not opposed:
        return [[copy, source, copy]]
    if opposed & opposed - 1:
        return []
    return [[(other_target, other_care ^ opposed, other_ones & ~opposed), copy, source, copy]]


def crossing(writer: Op, reader: Op) -> Op:
    """Return the gate that appears when two gates change places.

    One must read the other's target but not the reverse, and they must not contradict each other.
    """
    (line, writer_care, writer_ones), (target, care, ones) = writer, reader
    return target, care & ~(1 << line) | writer_care, ones & ~(1 << line) | writer_ones
