"""Products with fixed numbers, modulo any number.

Several bits at a time choose what to add from a table, as in `windows.py`. The bits of `choice`
pick the multiplier, so a control and a window of an exponent are the same thing.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from revkit_lite.algebra.integers import is_power_of_two, signed_digits
from revkit_lite.compiler.blocks import uniform
from revkit_lite.compiler.blocks.adders import add, increment
from revkit_lite.compiler.blocks.builder import Builder, Lines, Work
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.compiler.blocks.lookups import Table, look_up
from revkit_lite.compiler.blocks.modular import add_modular, add_modular_constant, double, reflect
from revkit_lite.compiler.blocks.windows import Window, WindowedSums, in_windows
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import entry, inverse, is_unit, where

_MAX_INDEX_BITS, _MAX_CHOICE_BITS = 12, 5  # each further bit doubles the tables to be priced
_MAX_CASE_BITS = 2  # up to here, a table may be added row by row, which needs no register
_FEW_DIGITS = 3  # no table beats so few shifted additions
_MAX_DOUBTED_BITS = 32  # of a word. On a wider one, trying several sizes in full takes too long


def _doubt(x: Lines, modulus: int) -> float:
    """Return how far one window may mislead. Modulo 2^n each adds into fewer bits than the last."""
    if len(x) > _MAX_DOUBTED_BITS:
        return 1
    return 2.5 if modulus == 1 << len(x) else 1.3


@block(
    lambda r: {"y": (r.y + r.direction * entry(r.table, r.index)) % r.modulus},
    needs=lambda r: [r.y < r.modulus, max(r.table) < r.modulus],
)
def _add_entry(b: Builder, index: Lines, y: Lines, *, table: Table, modulus: int) -> None:
    def by_lookup() -> None:
        with b.ancillas(max(table).bit_length()) as x, b.around(look_up, b, index, x, table=table):
            add_modular(b, x, y, modulus=modulus)

    def by_cases() -> None:
        for row, value in enumerate(table):
            tests = [line if row >> i & 1 else ~line for i, line in enumerate(index)]
            if value and len(tests) == 1:
                add_modular_constant(b, y, tests, value=value, modulus=modulus)
            elif value:
                with b.ancillas(1) as hit, b.around(all_of, b, tests, hit, clean=True):
                    add_modular_constant(b, y, hit, value=value, modulus=modulus)

    if any(table):
        b.cheapest(by_lookup, *([by_cases] if len(index) <= _MAX_CASE_BITS else []))


TAILORED = WindowedSums(
    look_up, _add_entry, lambda table, factor, ring: tuple(x * factor % ring for x in table)
)


@block(uniform.with_a_multiple, uniform.needs_for_a_multiple)
def add_multiple(
    b: Builder, x: Lines, y: Lines, choice: Lines, *, multipliers: Table, modulus: int, clean: bool
) -> None:
    """y = (y + x * multipliers[choice]) % modulus, for any x. If y is `clean`, it is 0.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> options = {"multipliers": (77,), "modulus": 101, "clean": False}
    >>> toffolis_and_result(add_multiple, [7, 7, 0], [3, 1, 0], ancillas=20, **options)[1]
    [3, 30, 0]
    """
    if uniform.suits(y, modulus, products=len(x) / len(y)):
        uniform.add_multiple(b, x, y, choice, multipliers=multipliers, modulus=modulus, clean=clean)
        return
    wraps = modulus == 1 << len(y)

    def window(start: int, size: int) -> Window:
        part, skipped = x[start : start + size], start if wraps else 0
        rows = (row << start for row in range(1 << len(part)))
        table = _times(list(rows), multipliers, lambda product: product % modulus >> skipped)
        return Window([*choice, *part], table)

    def add_window(start: int, size: int, is_first: bool = False) -> None:
        skipped = start if wraps else 0
        TAILORED.in_turn(b, [window(start, size)], y[skipped:], modulus >> skipped, is_first)

    def typical(size: int) -> None:
        add_window((len(x) - size) // (2 if wraps else 1), size)

    def whole(size: int) -> None:
        for start in range(0, len(x), size):
            add_window(start, size, clean and not start)

    def by_windows() -> None:
        in_windows(b, len(x), _MAX_INDEX_BITS - len(choice), typical, whole, _doubt(y, modulus))

    def typical_share(size: int) -> None:
        TAILORED.share_of(b, window(len(x) - size, size), -(-len(x) // size), y, modulus)

    def reduced_once(size: int) -> None:
        TAILORED.reduced_once(b, [window(k, size) for k in range(0, len(x), size)], y, modulus)

    def by_one_reduction() -> None:
        in_windows(b, len(x), _MAX_INDEX_BITS - len(choice), typical_share, reduced_once)

    def by_digits() -> None:
        for position, sign in digits:
            with b.backwards(sign < 0):
                add(b, x, y[position:], choice)

    x = x[: len(y)] if wraps else x
    is_plain = wraps and multipliers[:-1] in ((), (0,))
    digits = signed_digits(multipliers[-1], len(y))
    candidates: list[Work] = [by_digits] if is_plain else []
    if not is_plain or len(digits) > _FEW_DIGITS:
        is_one_table = clean and len(x) + len(choice) <= _MAX_INDEX_BITS
        candidates += [by_windows, *([partial(whole, len(x))] if is_one_table else [])]
    b.cheapest(*([by_one_reduction] if clean and modulus % 2 else []), *candidates)


def _times(values: Sequence[int], multipliers: Table, kept: Callable[[int], int]) -> Table:
    """The choice is lowest in the index, so that a lookup skips what a control switches off."""
    return tuple([kept(value * multiplier) for value in values for multiplier in multipliers])


def _scaled(r: Any) -> dict[str, Any]:
    def toward(unit: int) -> Any:
        return unit if r.direction > 0 else inverse(unit, r.modulus)

    x = r.x * toward(r.factor) % r.modulus
    for position, factor in enumerate(r.factors):
        x = x * where(r.choice >> position & 1, toward(factor), 1) % r.modulus
    return {"x": x}


@block(
    _scaled,
    needs=lambda r: [r.x < r.modulus, *(is_unit(k, r.modulus) for k in (r.factor, *r.factors))],
)
def scale(
    b: Builder, choice: Lines, x: Lines, *, factor: int, factors: Table, modulus: int
) -> None:
    """Multiply x by `factor`, and by each of `factors` whose bit of `choice` is 1.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> options = {"factor": 1, "factors": (7, 49 % 15), "modulus": 15}
    >>> toffolis_and_result(scale, [2, 4], [3, 1], ancillas=20, **options)[1]  # 7**3 % 15
    [3, 13]
    """

    def window(start: int, size: int) -> None:
        multipliers = [1 if start else factor]
        for each in factors[start : start + size]:
            multipliers += [other * each % modulus for other in multipliers]
        multiply(
            b, x, choice[start : start + size], multipliers=tuple(multipliers), modulus=modulus
        )

    def typical(size: int) -> None:
        window(len(choice) - size, size)

    def whole(size: int) -> None:
        for start in range(0, len(choice), size):
            window(start, size)

    is_uniform = uniform.suits(x, modulus, products=len(choice) + 1)
    multiply = uniform.multiply if is_uniform else _multiply
    if len(choice) > 1:
        in_windows(b, len(choice), _MAX_CHOICE_BITS, typical, whole, _doubt(x, modulus))
    else:
        window(0, 1)


@block(uniform.multiplied, uniform.needs_for_a_product)
def _multiply(b: Builder, x: Lines, choice: Lines, *, multipliers: Table, modulus: int) -> None:
    def by_a_second_register() -> None:
        inverses = tuple(pow(each, -1, modulus) for each in multipliers)
        with b.ancillas(len(x)) as y:
            add_multiple(b, x, y, choice, multipliers=multipliers, modulus=modulus, clean=True)
            with b.backwards():
                add_multiple(b, y, x, choice, multipliers=inverses, modulus=modulus, clean=True)
            b.move(y, x)

    def from_the_top(size: int) -> None:  # modulo 2^n, a bit changes only those above it
        for start in reversed(range(0, len(x), size)):
            part = x[start : start + size]
            carry_up(start, size)
            low = tuple(each % (1 << len(part)) for each in multipliers)
            _multiply(b, part, choice, multipliers=low, modulus=1 << len(part))

    def carry_up(start: int, size: int) -> None:
        if above := x[start + size :]:
            top = 1 << len(above)
            table = _times(range(1 << size), multipliers, lambda product: (product >> size) % top)
            _add_entry(b, [*choice, *x[start : start + size]], above, table=table, modulus=top)

    def typical(size: int) -> None:
        carry_up((len(x) - size) // 2, size)

    def by_windows() -> None:
        most = _MAX_INDEX_BITS - len(choice)
        in_windows(b, len(x) - 1, most, typical, from_the_top, _doubt(x, modulus))

    def by_negating() -> None:
        if wraps:
            b.flip(choice, *x)
            increment(b, x, choice, [])
        else:
            reflect(b, x, modulus=modulus)
            add_modular_constant(b, x, value=1, modulus=modulus)

    def by_doubling(count: int, halves: bool) -> None:
        with b.backwards(halves):
            for _ in range(count):
                double(b, x, modulus=modulus)

    if set(multipliers) == {1}:
        return
    wraps = modulus == 1 << len(x)
    candidates: list[Work] = [by_windows if wraps else by_a_second_register]
    if multipliers == (modulus - 1,) or (wraps and multipliers == (1, modulus - 1)):
        candidates = [by_negating]
    elif not choice and not wraps:
        for halves, power in enumerate([*multipliers, pow(multipliers[0], -1, modulus)]):
            if is_power_of_two(power):
                candidates.append(partial(by_doubling, power.bit_length() - 1, bool(halves)))
    b.cheapest(*candidates)
