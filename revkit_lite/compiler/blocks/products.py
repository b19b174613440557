"""Products and quotients of two registers.

An addition or a subtraction, as a bit decides, costs half of a controlled addition (Litinski,
"Quantum Schoolbook Multiplication with Fewer Toffoli Gates"). Division does not restore, for the
same reason (Thapliyal, Muñoz-Coreas, Varun and Humble, "Quantum Circuit Designs of Integer Division
Optimizing T-count and T-depth").
"""

from typing import Any

from revkit_lite.compiler.blocks.adders import add
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, complement
from revkit_lite.compiler.blocks.conjunctions import out_is_clean
from revkit_lite.compiler.blocks.constants import add_constant
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import inverse, where


@block(lambda r: {"out": r.out + r.direction * (r.x * r.y)}, needs=out_is_clean)
def add_product(b: Builder, x: Lines, y: Lines, out: Lines, *, clean: bool) -> None:
    """out += x y. If `out` is `clean`, it is 0, and no carry has far to go.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(add_product, [8, 8, 16], [200, 99, 0], ancillas=9, clean=True)
    (157, [200, 99, 19800])
    """

    def window(start: int, size: int) -> Lines:
        return out[start : start + size] if clean else out[start:]

    def first_row() -> None:
        if not clean:
            add(b, y, out, x[:1])
        for bit, line in zip(y, out if clean else [], strict=False):
            b.hit([x[0], bit], [line], clean=True)

    def by_rows() -> None:
        first_row()
        for i in range(1, len(x)):
            add(b, y, window(i, len(y) + 1), [x[i]])

    def by_signs() -> None:  # x = x_0 - 1 + 2^(n-1) + the sum of (2 x_i - 1) 2^(i-1)
        first_row()
        with b.backwards():
            add(b, y, window(0, len(y) + 1))
        for i in range(1, len(x)):
            lines = window(i - 1, len(y) + 2)
            _add_or_subtract(b, y, lines, [x[i]], grows=clean and len(lines) == len(y) + 2)
        add(b, y, window(len(x) - 1, len(y) + 1))

    def by_a_second_register() -> None:
        if clean or len(out) < len(x) + len(y):
            raise OutOfAncillasError
        with (
            b.ancillas(len(x) + len(y)) as whole,
            b.around(add_product, b, x, y, whole, clean=True),
        ):
            add(b, whole, out)

    x, y = sorted((x[: len(out)], y[: len(out)]), key=len)
    has_signs = len(x) > 1 and b.library.style != "plain"  # they hide what each bit depends on
    b.cheapest(*([by_signs] if has_signs else []), by_rows, by_a_second_register)


def _added_or_subtracted(r: Any) -> dict[str, Any]:
    sign = 1 << r.y.bits
    total = (r.total & sign - 1) - (r.total & sign) if r.grows else r.total
    return {"total": where(r.adds, total + r.y, total - r.y)}


@block(_added_or_subtracted, needs=lambda r: [r.total < 2 << r.y.bits] if r.grows else [])
def _add_or_subtract(b: Builder, y: Lines, total: Lines, adds: Lines, *, grows: bool) -> None:
    """If the total `grows`, it has the bits of y and a sign, which moves up to a clean line."""
    if grows:
        b.flip([total[-2]], total[-1])
    with b.around(b.flip, [~adds[0]], *total):  # ~(~total + y) = total - y
        add(b, y, total)


@block(
    lambda r: {"y": r.y * (r.x if r.direction > 0 else inverse(r.x, 1 << r.y.bits))},
    needs=lambda r: [r.x & 1],
)
def multiply_by_odd(b: Builder, x: Lines, y: Lines) -> None:
    """y *= x, for an odd x."""
    for i in reversed(range(len(y) - 1)):
        add(b, x[1:], y[i + 1 :], [y[i]])


def _divided(r: Any) -> dict[str, Any]:
    divisor = r.divisor + r.value
    if r.direction < 0:
        return {"a": r.a % (1 << r.size) + (r.a >> r.size) * divisor}
    return {"a": r.a % divisor | r.a // divisor << r.size}


@block(
    _divided,
    needs=lambda r: [r.divisor + r.value > 0, r.a < r.divisor + r.value << r.a.bits - r.size],
)
def divide(b: Builder, divisor: Lines, a: Lines, *, size: int, value: int = 0) -> None:
    """Leave the remainder on the low `size` lines of a, and the quotient, which must fit, above.

    The divisor is a register, or if that has no lines the fixed `value`. It has `size` bits.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(divide, [4, 8], [7, 100], ancillas=4, size=4)[1] == [7, 2 | 14 << 4]
    True
    """
    for end in range(len(a), size, -1):
        _division_step(b, divisor, a[end - size - 1 : end], a[end : end + 1], value=value)
    if signs := a[size:]:
        _restore(b, divisor, a[:size], signs[:1], value=value)
        b.flip([], *signs)


def _partial_remainder(r: Any) -> Any:
    return r.rest - (r.sign << r.rest.bits)


def _toward_zero(r: Any) -> Any:
    rest, divisor = _partial_remainder(r), r.divisor + r.value
    return where(r.sign, rest + divisor, rest - divisor)


def _restored(r: Any) -> Any:
    return where(r.sign, _partial_remainder(r) + (r.divisor + r.value), _partial_remainder(r))


def _is_within(number: Any, bound: Any) -> list[Any]:
    return [-bound <= number, number < bound]


@block(
    lambda r: {"rest": _toward_zero(r)},
    needs=lambda r: _is_within(_partial_remainder(r), r.divisor + r.value << 1),
    ensures=lambda r: _is_within(_toward_zero(r), r.divisor + r.value),
)
def _division_step(b: Builder, divisor: Lines, rest: Lines, sign: Lines, *, value: int) -> None:
    with b.around(b.flip, complement(sign), *rest):  # ~(~rest + d) = rest - d
        _add_divisor(b, divisor, rest, [], value)


@block(
    lambda r: {"rest": _restored(r)},
    needs=lambda r: _is_within(_partial_remainder(r), r.divisor + r.value),
    ensures=lambda r: [_restored(r) >= 0, _restored(r) < r.divisor + r.value],
)
def _restore(b: Builder, divisor: Lines, rest: Lines, sign: Lines, *, value: int) -> None:
    _add_divisor(b, divisor, rest, sign, value)


def _add_divisor(b: Builder, divisor: Lines, rest: Lines, control: Lines, value: int) -> None:
    if divisor:
        add(b, divisor, rest, control)
    else:
        add_constant(b, rest, control, value=value)
