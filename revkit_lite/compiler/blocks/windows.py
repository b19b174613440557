"""Sums of residues that windows of some bits look up (Gidney, "Windowed Quantum Arithmetic").

On clean lines they are added as integers, and reduced once. The quotient is then erased, since the
low bits of the residues and of the remainder determine it (Rines and Chuang, "High Performance
Quantum Modular Multipliers"). So a window takes one sum, where a modular one takes four.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.constants import add_constant
from revkit_lite.compiler.blocks.products import divide
from revkit_lite.compiler.blocks.writers import block

_Sized = Callable[[int], None]


def in_windows(
    b: Builder, total: int, most: int, one: _Sized, whole: _Sized, doubt: float = 1
) -> None:
    """Do some work on `total` bits in windows of the best size.

    Sizes are judged by `one` window. Those within a factor of `doubt` are priced as a `whole`.
    """
    estimates, least = dict[int, float](), math.inf
    for size in range(1, min(total, most) + 1):
        price = b.price_of(partial(one, size))
        is_past_the_best = price * total / size > least * (1 + 1 / size)
        if is_past_the_best or (b.library.meter.expired() and least < math.inf):
            break
        estimates[size] = price * -(-total // size)
        least = min(least, estimates[size])
    sizes = [size for size, estimate in estimates.items() if estimate <= least * doubt < math.inf]
    b.cheapest(*(partial(whole, size) for size in sorted(sizes, key=estimates.__getitem__)))


def _reduced(r: Any) -> dict[str, Any]:
    share = r.total * pow(r.modulus, -1, 1 << r.total.bits - r.size)
    return {"total": r.total % r.modulus | share << r.size}


@block(_reduced, needs=lambda r: [r.total < r.modulus << r.total.bits - r.size])
def _reduce(b: Builder, total: Lines, *, size: int, modulus: int) -> None:
    """Leave the remainder on `size` lines, and above it total / modulus, modulo a power of two."""
    remainder, quotient = total[:size], total[size:]
    divide(b, [], total, size=size, value=modulus)
    for k, line in enumerate(remainder[: len(quotient)]):
        add_constant(b, quotient[k:], [line], value=pow(modulus, -1, 1 << len(quotient)))


class Window(NamedTuple):
    """Some lines, and the residue for each of their values."""

    lines: Lines
    table: Any


class WindowedSums(NamedTuple):
    """The sums, given how one kind of table is read onto clean lines, added, and multiplied.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> from revkit_lite.compiler.blocks.multiples import TAILORED
    >>> def total(b, x, y):
    ...     tables = (0, 5, 10, 2), (0, 7, 1, 8), (0, 2, 4, 6)  # of 5 x % 13
    ...     TAILORED.reduced_once(b, list(map(Window, (x[:2], x[2:4], x[4:]), tables)), y, 13)
    >>> toffolis_and_result(total, [6, 4], [54, 0], ancillas=12)[1] == [54, 5 * 54 % 13]
    True
    """

    look_up: Callable[..., None]
    add_entry: Callable[..., None]
    times: Callable[[Any, int, int], Any]  # takes a table, a factor and a modulus

    def in_turn(
        self, b: Builder, windows: Sequence[Window], y: Lines, modulus: int, clean: bool
    ) -> None:
        """y = (y + the residues) % modulus. If y is `clean`, it is 0."""
        for k, (lines, table) in enumerate(windows):
            if clean and not k:
                self.look_up(b, lines, y, table=table)
            else:
                self.add_entry(b, lines, y, table=table, modulus=modulus)

    def reduced_once(self, b: Builder, windows: Sequence[Window], y: Lines, modulus: int) -> None:
        """The same, for an odd modulus and a clean y."""
        (first, *others), count = windows, (len(windows) - 1).bit_length()
        self.look_up(b, first.lines, y, table=first.table)
        if not others:
            return
        with b.ancillas(count) as quotient:
            total = [*y, *quotient]
            self.in_turn(b, others, total, 1 << len(total), clean=False)
            _reduce(b, total, size=len(y), modulus=modulus)
            with b.backwards():
                self._add_shares(b, windows, quotient, modulus)

    def _add_shares(
        self, b: Builder, windows: Sequence[Window], quotient: Lines, modulus: int
    ) -> None:
        """Add each residue divided by the modulus, as far as the quotient has lines."""
        ring = 1 << len(quotient)
        inverse = pow(modulus, -1, ring)
        shares = [Window(lines, self.times(table, inverse, ring)) for lines, table in windows]
        self.in_turn(b, shares, quotient, ring, clean=False)

    def share_of(self, b: Builder, window: Window, count: int, y: Lines, modulus: int) -> None:
        """Write what `reduced_once` takes for one of so many windows, to be priced."""
        with b.ancillas(max(count - 1, 1).bit_length()) as quotient:
            self.in_turn(b, [window], [*y, *quotient], 1 << len(y) + len(quotient), clean=False)
            self._add_shares(b, [window], quotient, modulus)
