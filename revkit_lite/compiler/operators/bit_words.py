"""Symbolic integers with Python's exact meaning: two's complement, as wide as their range needs.

A sum is kept as its terms until its bits are asked for. All terms then go through one tree of
full adders, which takes one AND for each bit that it removes.
"""

from __future__ import annotations

from collections.abc import Sequence

from revkit_lite.algebra.integers import width_for
from revkit_lite.algebra.literals import node_of
from revkit_lite.constructions.sums import weighted_sum
from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.word_ranges import check_word_bits

Term = tuple["BitWord | int", int]  # a word or a literal, and its weight


class BitWord:
    """An integer between `low` and `high`.

    >>> builder = GraphBuilder(3)
    >>> count = BitWord.sum(builder, [(bit, 1) for bit in builder.inputs], 0, 0, 3)
    >>> builder.graph(count.bits).ands
    1
    """

    def __init__(self, builder: GraphBuilder, low: int, high: int) -> None:
        check_word_bits(width_for(low, high))
        self.builder, self.low, self.high = builder, low, high
        self._bits: list[int] | None = None
        self._terms: Sequence[Term] = ()
        self._offset = self._uses = 0
        self.divisions: dict[BitWord, tuple[BitWord, BitWord]] = {}  # of it, by their divisors

    @classmethod
    def of_bits(
        cls,
        builder: GraphBuilder,
        bits: Sequence[int],
        low: int | None = None,
        high: int | None = None,
    ) -> BitWord:
        """Return the word whose last bit is its sign, within a range that is known for it."""
        *body, sign = bits
        top = 1 << len(body)
        least = sum(1 << i for i, bit in enumerate(body) if bit == 1) - (top if sign != 0 else 0)
        most = sum(1 << i for i, bit in enumerate(body) if bit != 0) - (top if sign == 1 else 0)
        least, most = (
            max(least, least if low is None else low),
            min(most, most if high is None else high),
        )
        word = cls(builder, min(least, most), most)
        if least >= most:
            word._bits = [most >> i & 1 for i in range(width_for(most, most))]
        else:
            width = width_for(least, most)
            word._bits = [*bits[: width - 1], FALSE if least >= 0 else sign]
        return word

    @classmethod
    def unsigned(
        cls, builder: GraphBuilder, bits: Sequence[int], high: int | None = None
    ) -> BitWord:
        """Return the word of some bits that has no sign."""
        return cls.of_bits(builder, [*bits, FALSE], 0, high)

    @classmethod
    def sum(
        cls, builder: GraphBuilder, terms: Sequence[Term], offset: int, low: int, high: int
    ) -> BitWord:
        """Return `offset` plus the weighted terms."""
        word = cls(builder, low, high)
        word._terms, word._offset = terms, offset
        for term, _ in terms:
            if isinstance(term, BitWord):
                term._uses += 1
        return word

    @property
    def bits(self) -> list[int]:
        """The literals, lowest first. The last is the sign."""
        waiting = [self]
        while self._bits is None:
            weights, offset, shared = waiting[-1]._flattened()
            if shared:
                waiting += shared
                continue
            word = waiting.pop()
            if word._bits is None:
                width = width_for(word.low, word.high) - (word.low >= 0)
                word._bits = weighted_sum(word.builder, weights, offset, width) + (
                    [FALSE] if word.low >= 0 else []
                )
                word._terms = ()
        return self._bits

    def addend_over(self, base: BitWord) -> BitWord | None:
        """If this is still the bare sum `base + x`, give it up and return x."""
        weights = [weight for _, weight in self._terms]
        terms = [term for term, _ in self._terms]
        if weights != [1, 1] or self._uses or base not in terms:
            return None
        (addend,) = (term for k, term in enumerate(terms) if k != terms.index(base))
        if not isinstance(addend, BitWord):
            return None
        base._uses, addend._uses = base._uses - 1, addend._uses - 1
        return addend

    def extended(self, width: int) -> list[int]:
        """Return exactly `width` bits, repeating the sign."""
        return (self.bits + self.bits[-1:] * (width - len(self.bits)))[:width]

    def weighted_bits(self) -> list[tuple[int, int]]:
        """Return each bit that is not 0, with its weight. That of the sign is negative."""
        *body, sign = self.bits
        pairs = [*((bit, 1 << i) for i, bit in enumerate(body)), (sign, -1 << len(body))]
        return [(bit, weight) for bit, weight in pairs if bit != FALSE]

    def _flattened(self) -> tuple[dict[int, int], int, list[BitWord]]:
        """Open the sums that only this one uses. Return the others, whose bits come first."""
        weights: dict[int, int] = {}
        offset, shared, todo = self._offset, [], list(self._terms[::-1])
        while todo:
            term, weight = todo.pop()
            if not isinstance(term, BitWord):
                offset += weight * (term & 1)  # not x = 1 - x
                weights[term & ~1] = weights.get(term & ~1, 0) + (-weight if term & 1 else weight)
            elif term._bits is not None:
                todo += [(bit, weight * own) for bit, own in term.weighted_bits()]
            elif term._uses > 1:
                shared.append(term)
            else:
                offset += weight * term._offset
                todo += [(inner, weight * own) for inner, own in term._terms[::-1]]
        weights.pop(FALSE, None)
        return weights, offset, shared


def constant(builder: GraphBuilder, value: int) -> BitWord:
    """Return an int as a word."""
    return BitWord.of_bits(builder, [value >> i & 1 for i in range(width_for(value, value))])


def check_nodes(what: str, nodes: int) -> None:
    """Raise before a circuit of too many nodes is built."""
    check_limit(f"nodes of the graph for {what}", nodes, MAX_GATES)


def varying(word: BitWord) -> int:
    """Return how many distinct bits of a word are not fixed."""
    return len({node_of(bit) for bit in word.bits} - {0})
