"""The gates for a small table that is a network of ANDs, or a chain of quadratic forms."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from revkit_lite.algebra.and_networks import AndNetwork, Pair
from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.quadratic_chains import Helper, Link
from revkit_lite.compiler.blocks.builder import Builder, Lines


def _xor_parities(b: Builder, lines: Lines, masks: Sequence[int], targets: Lines) -> None:
    """The lowest bit of a mask is the constant 1."""
    for mask, line in zip(masks, targets, strict=True):
        for position in bits(mask):
            b.flip([lines[position - 1]] if position else [], line)


@contextmanager
def parities(b: Builder, lines: Lines, *masks: int) -> Iterator[Lines]:
    """Hold some parities of the constant 1 and some lines, on ancillas."""
    with b.ancillas(len(masks)) as held, b.around(_xor_parities, b, lines, masks, held):
        yield held


@contextmanager
def ands_held(b: Builder, index: Lines, pairs: Sequence[Pair]) -> Iterator[Lines]:
    """Hold some ANDs, each of two parities of the lines before it. Yield all those lines."""

    def write(pair: Pair, line: int) -> None:
        if all(mask.bit_count() == 1 and mask > 1 for mask in pair):
            b.hit([lines[mask.bit_length() - 2] for mask in pair], [line], clean=True)
            return
        with parities(b, lines, *pair) as controls:
            b.hit(controls, [line], clean=True)

    with b.ancillas(len(pairs)) as ands, ExitStack() as held:
        lines = [*index, *ands]
        for pair, line in zip(pairs, ands, strict=True):
            held.enter_context(b.around(write, pair, line))
        yield lines


def xor_by_a_network(b: Builder, index: Lines, out: Lines, network: AndNetwork) -> None:
    """out ^= the network's outputs.

    >>> from revkit_lite import compile_function, cost
    >>> present = [int(digit, 16) for digit in "C56B90AD3EF84712"]
    >>> layer = lambda x: sum(present[x >> k & 15] << k for k in range(0, 64, 4))
    >>> cost(compile_function(layer, [64], form="in_place", measure=True, effort=0)) // 16
    4
    """
    with ands_held(b, index, network.ands) as lines:
        _xor_parities(b, lines, network.outputs, out)


def erase_by_a_chain(b: Builder, index: Lines, out: Lines, links: Sequence[Link | Helper]) -> None:
    """Clear the lines that hold a chain, each as a quadratic form of those that are left."""
    lines = index
    with ExitStack() as held:
        for link in links:
            if isinstance(link, Helper):
                pair = link.left << 1, link.right << 1  # above the place of the constant
                lines = held.enter_context(ands_held(b, lines, [pair]))
                continue
            line, others = out[link.target], [out[k] for k in link.others]
            b.copy(others, [line] * len(others))
            held.callback(b.uncompute, [tuple(lines[k] for k in x) for x in link.products], line)
            lines = [*lines, line]
