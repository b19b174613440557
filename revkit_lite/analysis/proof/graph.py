"""Both sides of a miter as one graph, in which values proved equal share a node.

Equal values on the sample rows only propose a merge. It happens once the difference of the two
nodes, expanded backwards gate by gate, has cancelled to nothing. Local rewrites therefore cost
local proofs, however deep the logic before them is and however the gates were reordered.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from revkit_lite.algebra.cubes import Cube, bits, product
from revkit_lite.algebra.literals import node_of, plane_of
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step, V

# A literal is twice a node's number, plus 1 if negated. Node 0 is the constant 0.
FALSE, TRUE = 0, 1
# A node is `base ^ AND(factors)`; an input has no definition.
Definition = tuple[int, tuple[int, ...]]

# Cubes visited in one proof. Much less on the left side, which is only tidied, or if a stronger
# prover stands by.
_LOCAL_BUDGET, _BRIEF_BUDGET = 20_000, 2500
# And in all, so that hopeless circuits end in linear time.
_BASE_BUDGET, _BUDGET_PER_STEP = 150_000, 100
_MAX_TERMS = 7  # every three of them are tried
_TWINS = 3  # how many earlier nodes with the same sample values are tried


class MiterGraph:
    """The nodes of a miter, and what remains to be shown about them."""

    def __init__(
        self,
        miter: Miter,
        sample: Sample,
        prover: Callable[["MiterGraph", int, int], bool] | None = None,
        deadline: float = math.inf,
    ) -> None:
        self.definitions: list[Definition | None] = [None]
        self.must_be_false: set[int] = set()  # where one is true, a value is not Boolean
        self._prover, self._deadline = prover, deadline
        self._first_right = math.inf  # the number of the right side's first node
        self._full = sample.full
        self._values = [0]
        self._by_value = {0: [FALSE]}
        self._by_definition: dict[Definition, int] = {}
        self._budget = _BASE_BUDGET + _BUDGET_PER_STEP * (len(miter.left) + len(miter.right))
        self.inputs = [
            self._node(None, plane) if value is None else value
            for value, plane in zip(miter.constants, sample.planes, strict=True)
        ]
        self._allowance = _BRIEF_BUDGET if miter.right and not miter.has_v else _LOCAL_BUDGET
        left = self._run(miter.left)
        self._allowance = _BRIEF_BUDGET if prover else _LOCAL_BUDGET
        self._first_right = len(self.definitions)
        right = self._run(miter.right)
        self.unproved = [(left[i], right[i]) for i in miter.observed if left[i] != right[i]]
        self.must_be_false.discard(FALSE)

    def _run(self, steps: Sequence[Step]) -> list[int]:
        high, low = list(self.inputs), [FALSE] * len(self.inputs)
        for turns, controls, target in steps:
            self.must_be_false.update(low[line_of(control)] for control in controls)
            factors = [high[c] if c >= 0 else high[~c] ^ 1 for c in controls]
            if turns == NOT:
                high[target] = self._toggle(high[target], factors)
            else:
                high[target] = self._toggle(high[target], [*factors, low[target] ^ (turns != V)])
                low[target] = self._toggle(low[target], factors)
        self.must_be_false.update(low)
        return high

    def _value(self, literal: int) -> int:
        return plane_of(self._values, literal, self._full)

    def _rows(self, literals: Iterable[int]) -> int:
        rows = self._full
        for literal in literals:
            rows &= self._value(literal)
        return rows

    def _node(self, definition: Definition | None, value: int) -> int:
        """Add a node, and return it or an earlier literal that is proved equal to it."""
        literal = 2 * len(self.definitions)
        self.definitions.append(definition)
        self._values.append(value)
        flip = value & 1
        key = value ^ self._full if flip else value
        twins = self._by_value.setdefault(key, [])
        # The first twin is the simplest, and the latest ones are the nearest.
        candidates = [*twins[:1], *twins[:0:-1]][:_TWINS] if definition else []
        for twin in candidates:
            if self._cancels(literal, twin ^ flip):
                return twin ^ flip
        if self._prover and candidates and self._prover(self, literal, candidates[0] ^ flip):
            return candidates[0] ^ flip
        twins.append(literal ^ flip)
        return literal

    def _toggle(self, base: int, literals: Iterable[int]) -> int:
        factors = set(literals) - {TRUE}
        if FALSE in factors or any(factor ^ 1 in factors for factor in factors):
            return base
        if not factors:
            return base ^ 1
        definition = base & ~1, tuple(sorted(factors))
        if definition not in self._by_definition:
            value = self._values[node_of(base)] ^ self._rows(factors)
            literal = self._node(definition, value)
            if (
                len(factors) > 1
                and node_of(literal) == len(self.definitions) - 1 >= self._first_right
            ):
                literal = self._as_parity(literal, factors)
            self._by_definition[definition] = literal
        return self._by_definition[definition] ^ (base & 1)

    def _as_parity(self, literal: int, factors: Iterable[int]) -> int:
        """Restate a new product as the XOR of a left node and terms of its factors, if it is one.

        A carry that is computed as c ^ (a ^ c)(b ^ c) may never stand on a line by itself.
        """
        terms = sorted({term for factor in factors for term in self._terms(factor)})[-_MAX_TERMS:]
        for chosen in (c for size in (1, 2, 3) for c in combinations(terms, size)):
            value = self._value(literal)
            for term in chosen:
                value ^= self._value(term)
            for twin in self._by_value.get(value ^ self._full * (value & 1), ())[:_TWINS]:
                twin ^= value & 1
                if node_of(twin) < self._first_right and self._cancels(literal, twin, *chosen):
                    self._by_value[self._key(literal)].pop()
                    for term in chosen:
                        twin = self._toggle(twin, [term])
                    return twin
        return literal

    def _key(self, literal: int) -> int:
        return self._value(literal ^ self._value(literal) & 1)

    def _terms(self, literal: int) -> set[int]:
        """Open the right side's XOR nodes, as far as is cheap."""
        terms, todo = set[int](), [literal]
        for _ in range(4 * _MAX_TERMS):
            if todo and (node := node_of(todo.pop())):
                definition = self.definitions[node]
                if definition and node >= self._first_right and len(definition[1]) == 1:
                    todo += [definition[0], *definition[1]]
                else:
                    terms ^= {2 * node}
        return terms

    def _cancels(self, *summands: int) -> bool:
        """Try to show that an XOR of literals is 0, as an XOR of cubes over ever earlier nodes."""
        if self._budget <= 0 or time.monotonic() > self._deadline:
            return False
        nodes: list[int] = []
        positions: dict[int, int] = {}

        def cubes(literals: Iterable[int]) -> set[Cube]:
            care = ones = 0
            for literal in literals:
                if literal == FALSE:
                    return set()
                if literal != TRUE:
                    if node_of(literal) not in positions:
                        positions[node_of(literal)] = len(nodes)
                        nodes.append(node_of(literal))
                    care |= 1 << positions[node_of(literal)]
                    ones |= (~literal & 1) << positions[node_of(literal)]
            return {(care, ones)}

        goals = [set[Cube]()]
        for summand in summands:
            goals[0] ^= cubes([summand])
        floor = max(self._budget - self._allowance, 0)
        while goals:
            goal, support = goals.pop(), 0
            if not goal:
                continue
            self._budget -= len(goal)
            for care, _ in goal:
                support |= care
            if not support or self._budget < floor:
                return False
            node = max([nodes[position] for position in bits(support)])
            bit = 1 << positions[node]
            rest, slope = _split(goal, bit)
            rows = 0
            for care, ones in slope:
                rows ^= self._rows(2 * nodes[p] + (~ones >> p & 1) for p in bits(care))
            definition = self.definitions[node]
            if not rows:  # goal = rest ^ node * slope, so it is enough that both are 0
                goals += [rest, slope]
            elif definition is None:
                return False
            else:
                for term in cubes([definition[0]]) ^ cubes(definition[1]):
                    for cube in slope:
                        if both := product(cube, term):
                            rest ^= {both}
                goals.append(rest)
        return True


def _split(cubes: set[Cube], bit: int) -> tuple[set[Cube], set[Cube]]:
    """Write an XOR of cubes as `rest ^ variable * slope`, using x' = 1 ^ x."""
    rest = {cube for cube in cubes if not cube[0] & bit}
    positive = {(care ^ bit, ones ^ bit) for care, ones in cubes if ones & bit}
    negative = {(care ^ bit, ones) for care, ones in cubes if care & ~ones & bit}
    return rest ^ negative, positive ^ negative
