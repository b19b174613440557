"""Lift a circuit to the XOR-AND graph, gate by gate, to know what each line holds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from revkit_lite.ir.graph import FALSE, TRUE, GraphBuilder
from revkit_lite.ir.steps import NOT, Step

_MAX_TERMS = 48  # a longer XOR counts as one term from then on


class LineValues:
    """`held[line]` is a literal of `builder`, whose inputs are the lines without a constant.

    Equal literals are equal values, exactly. The converse holds for XORs of the same terms in any
    order, and for a gate that undoes the last change to its line, so uncomputation is seen.

    >>> values = LineValues([None, None, 0])
    >>> for controls, target in [((0, 1), 2), ((0,), 2), ((0, 1), 2), ((0,), 2)]:
    ...     _ = values.follow((NOT, controls, target))
    >>> values.held[2]
    0
    """

    def __init__(self, constants: Sequence[int | None]) -> None:
        self.builder = GraphBuilder(constants.count(None))
        inputs = iter(self.builder.inputs)
        self.held = [next(inputs) if value is None else value for value in constants]
        self._terms: dict[int, frozenset[int]] = {FALSE: frozenset()}
        self._literals: dict[frozenset[int], int] = {frozenset(): FALSE}
        self._undo: list[list[tuple[int, int]]] = [[] for _ in constants]  # change, value before

    def literal(self, control: int) -> int:
        """Return the value on which a control fires."""
        return self.held[control] if control >= 0 else self.held[~control] ^ 1

    def product(self, controls: Iterable[int]) -> int:
        """Return the value on which all controls fire."""
        return self.builder.all_of(sorted(map(self.literal, controls)))

    def terms(self, literal: int) -> frozenset[int]:
        """Return plain literals whose XOR is this one, or its negation."""
        plain = literal & ~1
        return self._terms[plain] if plain in self._terms else frozenset([plain])

    def xor(self, a: int, b: int) -> int:
        """Return the XOR of two values, the same literal for the same terms."""
        terms = self.terms(a) ^ self.terms(b)
        if len(terms) == 1:
            return min(terms) ^ (a ^ b) & 1
        if terms not in self._literals:
            literal = self._literals[terms] = self.builder.xor(a & ~1, b & ~1)
            if len(terms) <= _MAX_TERMS:
                self._terms.setdefault(literal, terms)
        return self._literals[terms] ^ (a ^ b) & 1

    def follow(self, step: Step) -> int:
        """Move past a gate, and return the value on which it fires."""
        turns, controls, target = step
        if turns != NOT:  # the line gets a value that equals no other
            self.held[target] = 2 * len(self.builder.nodes)
            self.builder.nodes.append(self.builder.nodes[0])
            self._undo[target].clear()
            return FALSE
        change = self.literal(controls[0]) if len(controls) == 1 else self.product(controls)
        before, undo = self.held[target], self._undo[target]
        if change >> 1 == 0:
            self.held[target] ^= change
        elif undo and undo[-1][0] == change >> 1:
            self.held[target] = undo.pop()[1] ^ (before ^ change) & 1
        else:
            undo.append((change >> 1, before & ~1))
            self.held[target] = self.xor(before, change)
        return change


def simplified(steps: Sequence[Step], constants: Sequence[int | None]) -> list[Step]:
    """Drop the controls that are constant or repeat another, and the gates that never fire."""
    values, result = LineValues(constants), []
    for turns, controls, target in steps:
        distinct = {values.literal(control): control for control in controls}
        distinct.pop(TRUE, None)
        if FALSE not in distinct and not any(literal ^ 1 in distinct for literal in distinct):
            result.append(step := (turns, tuple(distinct.values()), target))
            values.follow(step)
    return result
