"""Follow a circuit gate by gate, to know what each line holds."""

from collections.abc import Iterable, Mapping, Sequence

from revkit_lite.algebra.cubes import bits, literals_of, mask_of
from revkit_lite.algebra.literals import node_of
from revkit_lite.algebra.tables import firing_rows
from revkit_lite.analysis.proof.miter import every_row_given
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.graph import FALSE, TRUE, GraphBuilder
from revkit_lite.ir.limits import MAX_GATES
from revkit_lite.ir.ops import Op
from revkit_lite.ir.steps import NOT, Step

MAX_TABLE_INPUTS = 14  # up to here, lines are followed on every row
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
        if node_of(change) == 0:
            self.held[target] ^= change
        elif undo and undo[-1][0] == node_of(change):
            self.held[target] = undo.pop()[1] ^ (before ^ change) & 1
        else:
            undo.append((node_of(change), before & ~1))
            self.held[target] = self.xor(before, change)
        return change


class Knowledge:
    """Which lines are constant (`fixed`), and their `values`, as ops are applied in order.

    With few free inputs this is exact. Otherwise it knows what `LineValues` sees.
    """

    def __init__(self, known: Mapping[int, int], width: int) -> None:
        self.fixed = mask_of(known)
        self.values = mask_of(line for line, value in known.items() if value)
        self._sample: Sample | None = None
        self._lines: LineValues | None = None
        if known and width - len(known) <= MAX_TABLE_INPUTS:
            self._sample = every_row_given(known, width)
        elif known:
            self._lines = LineValues([known.get(line) for line in range(width)])

    def clean(self, among: int) -> dict[int, int]:
        """Return the value of each constant line in the mask `among`."""
        return {line: self.values >> line & 1 for line in bits(self.fixed & among)}

    def simplified(self, op: Op) -> Op | None:
        """Return the op without its constant controls, or None if they keep it from firing."""
        target, care, ones = op
        if care & self.fixed & (ones ^ self.values):
            return None
        return target, care & ~self.fixed, ones & ~self.fixed

    def apply(self, op: Op) -> None:
        """Move past one op."""
        target, care, ones = op
        if self._sample:
            planes, full = self._sample.planes, self._sample.full
            planes[target] ^= firing_rows(care, ones, planes, full)
            constant, value = planes[target] in (0, full), planes[target] & 1
        elif self._lines:
            if len(self._lines.builder.nodes) + care.bit_count() >= MAX_GATES:  # its graph is full
                self._lines = LineValues([x if x <= TRUE else None for x in self._lines.held])
            self._lines.follow((NOT, literals_of(care, ones), target))
            constant, value = self._lines.held[target] <= TRUE, self._lines.held[target] & 1
        else:
            return
        self.fixed = self.fixed & ~(1 << target) | constant << target
        self.values = self.values & ~(1 << target) | value << target
