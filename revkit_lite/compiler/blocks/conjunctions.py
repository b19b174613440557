"""A test of many controls, as a flip or as a sign."""

from collections import deque
from contextlib import ExitStack
from functools import partial
from typing import Any

from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.constructions.ladders import product_ladder


def out_is_clean(r: Any) -> list[Any]:
    """Return what a block needs if its option `clean` is set."""
    return [r.out == 0] if r.clean else []


def all_of(b: Builder, controls: Lines, out: Lines, *, clean: bool = False) -> None:
    """out ^= all controls fire. With no line in `out`, the sign flips there instead.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(all_of, [5, 1], [31, 0], ancillas=1)
    (7, [31, 1])
    """
    if len(controls) <= 2:
        b.hit(controls, out, clean)
    else:
        _wide_and(b, controls, out, clean=clean)


@block(lambda r: {"out": r.out ^ r.controls.fires}, needs=out_is_clean)
def _wide_and(b: Builder, controls: Lines, out: Lines, *, clean: bool) -> None:
    """A gate that is left wide needs no clean ancilla, since it can borrow idle ones."""
    helpers = {min(b.available, most) for most in (1, len(controls) - 2)} - {0}
    ladders = (partial(_by_ladder, b, controls, out, clean, count) for count in sorted(helpers))
    candidates = *ladders, partial(b.hit, controls, out)
    b.shallow_or(partial(_by_tree, b, controls, out, clean), partial(b.cheapest, *candidates))


def _by_tree(b: Builder, controls: Lines, out: Lines, clean: bool) -> None:
    with ExitStack() as held:
        waiting = deque(controls)
        while len(waiting) > 2:
            waiting += held.enter_context(b.product(waiting.popleft(), waiting.popleft()))
        b.hit(list(waiting), out, clean)


def _by_ladder(b: Builder, controls: Lines, out: Lines, clean: bool, count: int) -> None:
    with b.ancillas(count) as helpers, ExitStack() as held:
        steps, last = product_ladder(controls, helpers)
        for _, pair, line in steps[:count]:
            held.enter_context(b.around(b.hit, pair, [line], clean=True))
        for _, pair, line in steps[count:]:
            held.enter_context(b.toggled(pair, line))
        b.hit(last, out, clean)
