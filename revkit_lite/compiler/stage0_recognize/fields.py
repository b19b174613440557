"""Guess a product, a square or a power in GF(2^n), or modulo any other polynomial.

A power is rebuilt from few products, since its squares take no AND (Itoh and Tsujii, "A Fast
Algorithm for Computing Multiplicative Inverses in GF(2^m) Using Normal Bases").
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from revkit_lite.algebra.binary_fields import least_exponent, quotient
from revkit_lite.algebra.literals import node_of
from revkit_lite.compiler.stage0_recognize.parts import Guess, Part
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph, WordNode
from revkit_lite.ir.word_operators import Operator

_MIN_BITS = 6  # a smaller product is left to the methods for bits, which see it in any basis
_MAX_BITS = 300  # the proof holds a matrix of all pairs of bits for each line


def _product(size: int, modulus: int, words: WordBuilder, leaves: Sequence[Number]) -> Number:
    """With one leaf, this is its square."""
    return words.make(Operator.FIELD_PRODUCT, leaves[0], leaves[-1], detail=(size, modulus))


def _size_of(part: Part, leaves: int) -> int:
    """Return the bits of a part's leaves if they could be so many factors, and else 0."""
    size = part.widths[0]
    return (
        size
        if part.is_unsigned and part.widths == [size] * leaves and _MIN_BITS <= size <= _MAX_BITS
        else 0
    )


def products(part: Part) -> Iterator[Guess]:
    """Yield a product of two leaves. The first that overflows shows the modulus."""
    if size := _size_of(part, 2):
        square, overflow = part.at([(3, 3), (1 << size - 1, 2)])
        if square == 5 and 0 <= overflow <= 1 << size:
            modulus = 1 << 2 * size - 1 if overflow >> size else 1 << size | overflow
            yield partial(_product, size, modulus)


def squares(part: Part) -> Iterator[Guess]:
    """Yield a square. The first that overflows has lost the modulus, times 1, x or x + 1."""
    if size := _size_of(part, 1):
        half = (size + 1) // 2
        square, overflow = part.at([(3,), (1 << half,)])
        if square == 5 and 0 <= overflow < 1 << size:
            for factor in (0b10, 0b11) if size % 2 else (1,):
                yield partial(_product, size, quotient(1 << 2 * half ^ overflow, factor))


class Power(NamedTuple):
    """A node, to some exponent modulo a polynomial."""

    base: int
    exponent: int
    modulus: int


def powers_in(nodes: Sequence[WordNode], indices: Iterable[int]) -> dict[int, Power]:
    """Return those of some nodes that multiply two powers of one word."""
    found: dict[int, Power] = {}
    for index in (k for k in indices if nodes[k].operator is Operator.FIELD_PRODUCT):
        size, modulus = nodes[index].detail
        a, b = (found.get(k, Power(k, 1, modulus)) for k in map(node_of, nodes[index].operands))
        if a.base == b.base and a.modulus == b.modulus == modulus and modulus >> size == 1:
            found[index] = Power(a.base, a.exponent + b.exponent, modulus)
    return found


def whole_powers(words: WordGraph) -> dict[int, int]:
    """Return the base of each power that is more than a step on the way to another."""
    found = powers_in(words.nodes, range(len(words.nodes)))
    readers = (node for index, node in enumerate(words.nodes) if index not in found)
    read = map(node_of, chain(words.outputs, *(node.operands for node in readers)))
    return {index: found[index].base for index in read if index in found}


def powers(part: Part) -> Iterator[Guess]:
    """Yield a short chain for a part that is a power of its one leaf."""
    whole = powers_in(part.nodes, part.cone).get(part.cone[-1])
    if whole and part.leaves == [whole.base]:
        exponent = least_exponent(whole.exponent, whole.modulus)
        yield lambda words, leaves: power(words, leaves[0], exponent, whole.modulus)


def power(words: WordBuilder, base: Number, exponent: int, modulus: int) -> Number:
    """Return a positive power. Each run of ones in the exponent comes from an addition chain.

    >>> words = WordBuilder()
    >>> hex(power(words, 0x53, 254, 0x11B))  # the inverse, as in FIPS 197
    '0xca'
    >>> _ = power(words, words.input(0, 163), 2**163 - 2, 1 << 163 | 0xC9)
    >>> sum(len(set(node.operands)) == 2 for node in words.nodes)
    9
    """

    def times(*factors: Number) -> Number:
        return _product(modulus.bit_length() - 1, modulus, words, factors)

    def squared(word: Number, count: int) -> Number:
        for _ in range(count):
            word = times(word)
        return word

    def by_ones(count: int) -> Number:
        """Return base ** (2**count - 1)."""
        made, last = {1: base}, 1
        for ones in addition_chain(count)[1:]:
            made[ones], last = times(squared(made[last], ones - last), made[ones - last]), ones
        return made[count]

    result = None
    for ones, zeros in re.findall("(1+)(0*)", f"{exponent:b}"):
        run = by_ones(len(ones))
        result = squared(
            run if result is None else times(squared(result, len(ones)), run), len(zeros)
        )
    assert result is not None
    return result


def addition_chain(target: int) -> list[int]:
    """Return a short chain from 1, in which each number is the last plus one that is there.

    It is the path in the power tree of Knuth, "The Art of Computer Programming", section 4.6.3.

    >>> addition_chain(15)
    [1, 2, 3, 5, 10, 15]
    """
    chains, level = {1: [1]}, [1]
    while target not in chains:
        before, level = level, []
        for last in before:
            for total in (last + earlier for earlier in chains[last]):
                if total <= target and total not in chains:
                    chains[total] = [*chains[last], total]
                    level.append(total)
    return chains[target]
