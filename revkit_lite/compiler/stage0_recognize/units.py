"""Respell arithmetic modulo a prime so that each step overwrites one word, and can be undone.

A product can overwrite a factor if the other is proved not to be 0. And a residue may be a
polynomial in the last two, as the y of a sum of points is in the slope and the new x. Then it does
not read the words that those have overwritten.
"""

from collections import Counter
from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations, product
from typing import NamedTuple

from revkit_lite.algebra.integers import is_prime
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.analysis.simulation.word_rows import sample_rows
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.quadratics import least
from revkit_lite.compiler.stage1_normalize.reductions import fixed_sum
from revkit_lite.ir.word_builder import Number, Word, WordBuilder, negated
from revkit_lite.ir.word_graph import WordGraph, constant_at, word_cone
from revkit_lite.ir.word_operators import SUMS, Operator
from revkit_lite.ir.word_values import columns_on

_MAX_RESIDUES = 40  # each may take some proofs on the whole graph
_ROWS = 48
_RECENT = 3  # residues, of which two may tell the next


def with_units(words: WordGraph, judge: Judge) -> WordGraph:
    """Return a graph of the same function, whose domain states which factors are not 0.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> from revkit_lite.steering.meter import Meter
    >>> words = words_of(BooleanFunction.from_python(lambda x, y: (x - 99) * y % 101, [6, 6]))
    >>> [node.operator.name for node in with_units(words, Judge(Meter())).nodes if node.operands]
    ['ADD', 'REMAINDER', 'EQUAL', 'MULTIPLY', 'REMAINDER']
    """
    moduli = {
        index: modulus
        for index in word_cone(words.nodes, words.outputs)
        if (node := words.nodes[index]).operator in (Operator.REMAINDER, Operator.INVERSE)
        and (modulus := constant_at(words.nodes, node.operands[1]))
    }
    primes = set(filter(is_prime, set(moduli.values()))) if len(moduli) <= _MAX_RESIDUES else ()
    if not primes:
        return words
    respelling = _Respelling(words, judge)
    for index, modulus in moduli.items():
        if modulus in primes:
            respelling.respell(index, modulus)
    return respelling.result() if respelling.facts else words


class _Step(NamedTuple):
    kind: Operator
    a: Number
    b: Number


class _Respelling(WordBuilder):
    def __init__(self, words: WordGraph, judge: Judge) -> None:
        super().__init__()
        self._words, self._judge, self._new = words, judge, dict[int, Number]()
        (self._domain,) = self.copied(words.nodes, [words.domain], {})
        self._rows = sample_rows(words, _ROWS)
        self._residues: list[Number] = []
        self.facts: list[Number] = []

    def _accepts(
        self, flags: Sequence[Number] = (), equal: Sequence[tuple[Number, Number]] = ()
    ) -> bool:
        respelt = self.copied(self._words.nodes, [self._words.domain], dict(self._new))
        domain = self.all_of([*self.facts, self._domain, *respelt])
        return self._judge.accepts(self, self._words.parameters, domain, flags, equal, self._rows)

    def respell(self, index: int, prime: int) -> None:
        """Make a remainder or an inverse anew."""
        node = self._words.nodes[index]
        (given,) = self.copied(self._words.nodes, node.operands[:1], self._new)
        self.origin = node.origin
        if node.operator is Operator.INVERSE:
            self._new[index] = self.make(node.operator, self._as_a_unit(given, prime), prime)
            return
        spelt = self._new[index] = self.make(node.operator, given, prime)
        for dividend in (self._fitted(spelt, self._factored(given), prime), given):
            word = self.make(node.operator, self._with_units(dividend, prime), prime)
            if word == spelt or self._accepts(equal=[(spelt, word)]):
                self._new[index] = word
                break
        self._residues.append(self._new[index])

    def _as_a_unit(self, factor: Number, prime: int) -> Number:
        """Return a factor's residue, and note if that is never 0."""
        residue = self.make(Operator.REMAINDER, factor, prime)
        fact = negated(self.make(Operator.EQUAL, residue, 0))
        if fact not in self.facts and self._accepts([fact]):
            self.facts.append(fact)
            self._take_over(residue, prime)
        return residue

    def _take_over(self, unit: Number, prime: int) -> None:
        """Let what follows read a residue by a unit that is a constant plus or minus it.

        Then the unit can overwrite that residue, and needs no lines beside it.
        """
        factor, *_ = self._operands(unit, [Operator.REMAINDER]) or [0]
        words = [x for x in self._leaves(factor) if isinstance(x, Word) and x.high == prime - 1]
        for word, sign in product(words, (1, -1)):
            if (offset := fixed_sum(self, [(factor, 1), (word, -sign)])) is not None:
                pair = (unit, offset) if sign > 0 else (offset, unit)
                again = self.make(Operator.REMAINDER, self.make(Operator.SUBTRACT, *pair), prime)
                if self._accepts(equal=[(word, again)]):
                    self._new |= {index: again for index, x in self._new.items() if x == word}

    def _operands(self, number: Number, kinds: Sequence[Operator]) -> list[Number]:
        if isinstance(number, int) or is_negated(number.literal):
            return []
        node = self.nodes[node_of(number.literal)]
        return list(map(self.number, node.operands)) if node.operator in kinds else []

    def _with_units(self, total: Number, prime: int) -> Number:
        new = dict[Number, Number]()
        for word, (kind, a, b) in self._steps_to(total, opens_products=False).items():
            if kind in SUMS or isinstance(b, int):
                new[word] = self.make(kind, new.get(a, a), new.get(b, b))
            elif a == b:
                continue
            elif any(self._operands(each, [Operator.INVERSE]) for each in (a, b)):
                residues = (self.make(Operator.REMAINDER, each, prime) for each in (a, b))
                new[word] = self.make(kind, *residues)
            else:
                new[word] = self.make(kind, self._as_a_unit(a, prime), self._as_a_unit(b, prime))
        return new.get(total, total)

    def _steps_to(self, total: Number, opens_products: bool) -> dict[Word, _Step]:
        """Return the sums and products that spell a word, each once, and the earliest first."""
        steps, waiting = dict[Word, _Step](), [total]
        while waiting:
            parts = self._operands(word := waiting.pop(), (*SUMS, Operator.MULTIPLY))
            if isinstance(word, Word) and parts and word not in steps:
                step = steps[word] = _Step(self.nodes[node_of(word.literal)].operator, *parts)
                if opens_products or step.kind in SUMS or isinstance(step.b, int):
                    waiting += parts
        return dict(sorted(steps.items()))

    def _leaves(self, total: Number) -> set[Number]:
        steps = self._steps_to(total, opens_products=True)
        return {total, *(x for step in steps.values() for x in (step.a, step.b))}.difference(steps)

    def _terms(self, total: Number) -> list[tuple[Number, bool]]:
        """Return the terms of a sum, and whether each is added. No sum is opened twice."""
        terms, waiting, opened = [], [(total, True)], set[Number]()
        while waiting:
            number, is_added = waiting.pop()
            if number in opened or not (parts := self._operands(number, SUMS)):
                terms.append((number, is_added))
                continue
            opened.add(number)
            subtracts = bool(self._operands(number, [Operator.SUBTRACT]))
            waiting += [(parts[1], is_added != subtracts), (parts[0], is_added)]
        return terms

    def _factors(self, term: Number) -> list[Number]:
        """Return the two factors of a product, with a minus sign as a third."""
        factors: list[Number] = []
        for factor in self._operands(term, [Operator.MULTIPLY]):
            minuend, subtrahend = self._operands(factor, [Operator.SUBTRACT]) or [factor, 0]
            factors += [subtrahend, -1] if minuend == 0 else [factor]
        return factors

    def _factored(self, total: Number) -> Number:
        """Return a b - a c + d as a (b - c) + d, in which one product can overwrite a word."""
        terms = self._terms(total)
        factors = [self._factors(term) for term, _ in terms]
        counts = Counter(x for own in factors for x in dict.fromkeys(own) if isinstance(x, Word))
        if (shared := next((x for x, count in counts.items() if count > 1), None)) is None:
            return total
        inner: Number = 0
        rest: Number = 0
        for (term, is_added), own in zip(terms, factors, strict=True):
            kind = Operator.ADD if is_added else Operator.SUBTRACT
            if shared in own:
                own.remove(shared)
                inner = self.make(kind, inner, reduce(partial(self.make, Operator.MULTIPLY), own))
            else:
                rest = self.make(kind, rest, term)
        return self.make(Operator.ADD, self.make(Operator.MULTIPLY, shared, inner), rest)

    def _fitted(self, residue: Number, dividend: Number, prime: int) -> Number:
        """Return a (b + j) k + l for two recent residues a and b, if that has the same samples."""
        if sum(isinstance(leaf, Word) for leaf in self._leaves(dividend)) <= 2:
            return dividend
        for a, b in combinations(self._residues[-_RECENT:], 2):
            literals = list(map(self.literal, (self._domain, a, b, residue)))
            columns = columns_on(self.nodes, literals, self._rows)
            rows = {(x * y, x, y, 1, z) for occurs, x, y, z in zip(*columns, strict=True) if occurs}
            if (found := _solution(sorted(rows), prime)) and found[0]:
                k, of_a, of_b, rest = found
                shift_a, shift_b = (each * pow(k, -1, prime) % prime for each in (of_b, of_a))
                left = self.make(Operator.ADD, a, shift_a)
                if k == prime - 1:  # as a sum, which can then take over b
                    right = self.make(Operator.SUBTRACT, prime - shift_b, b)
                else:
                    right = self.make(Operator.ADD, b, shift_b)
                    right = self.make(Operator.MULTIPLY, right, least(k, prime))
                both = self.make(Operator.MULTIPLY, left, right)
                return self.make(Operator.ADD, both, (rest - k * shift_a * shift_b) % prime)
        return dividend

    def result(self) -> WordGraph:
        own = self._words
        *outputs, domain = self.copied(own.nodes, [*own.outputs, own.domain], self._new)
        flag = self.literal(self.all_of([*self.facts, domain]))
        graph = self.graph(own.parameters, outputs, own.output_widths, flag)
        return graph._replace(asserts=own.asserts)


def _solution(rows: Sequence[Sequence[int]], prime: int) -> list[int] | None:
    """Return the only weights that take the other entries of each row to its last, by Gauss."""
    left, pivots = [[x % prime for x in row] for row in rows], list[list[int]]()
    for column in range(len(rows[0]) - 1 if rows else 0):
        if not (row := next((row for row in left if row[column]), None)):
            return None
        pivot = [x * pow(row[column], -1, prime) % prime for x in row]
        left, pivots = (
            [
                [(x - row[column] * y) % prime for x, y in zip(row, pivot, strict=True)]
                for row in each
            ]
            for each in (left, pivots)
        )
        pivots.append(pivot)
    return None if any(map(any, left)) else [row[-1] for row in pivots]
