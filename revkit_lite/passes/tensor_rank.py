"""Lower the Toffoli count of gates that commute up to linear gates, and pay in CNOT gates.

Pulled back through the CNOT and NOT gates between them, such gates add products of parities to
sets of lines. The quadratic part of their sum is a tensor, and its rank is how many they need.
"""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import bits, mask_of
from revkit_lite.algebra.spans import Span
from revkit_lite.ir.ops import Op, num_controls, packed, placed, touched
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import gather, put_back
from revkit_lite.synthesis.permutations.linear import cnot_circuit
from revkit_lite.synthesis.permutations.product_steps import ProductStep, product_circuit
from revkit_lite.synthesis.tensors.convolutions import as_convolution, sides_of
from revkit_lite.synthesis.tensors.flips import flipped, rank_floor

_PATIENCE = 16  # gates in a row that do not join; keeps the pass linear
_MAX_LINES, _MAX_GATES = 192, 40_000  # the tensor has the cube of the lines as entries
_MAX_FLIPPED_TERMS = 600  # a walk on more gets nowhere within its steps
_MIN_CONVOLUTION_TERMS = 7  # the walk finds the least rank of fewer by itself
_MAX_COUNTED_PAIRS = 1200  # a tensor with more pairs of terms gets no more flips


class _TensorStretch:
    """Admits linear gates, and the Toffoli gates that commute with all so far."""

    def __init__(self) -> None:
        self.terms: list[ProductStep] = []
        self.linear_part: dict[int, int] = {}  # what the terms add to a line besides products
        self.constant_part = 0
        self._forms: dict[int, int] = {}  # each line's value, as a parity of the lines before
        self._effects: dict[int, int] = {}  # which of the lines before a flip of this one flips
        self._flipped = self._lines = self._size = 0
        self._reads: list[int] = []
        self._writes: list[int] = []
        self._read_span, self._write_span = Span(), Span()

    def joins(self, op: Op) -> bool:
        target, care, ones = op
        lines = self._lines | care | 1 << target
        if care.bit_count() > 2 or lines.bit_count() > _MAX_LINES or self._size > _MAX_GATES:
            return False
        forms = [self._forms.get(line, 1 << line) for line in bits(care)]
        effect = self._effects.get(target, 1 << target)
        if len(forms) < 2:
            for line, form in zip(bits(care), forms, strict=True):
                self._forms[target] = self._forms.get(target, 1 << target) ^ form
                self._effects[line] = self._effects.get(line, 1 << line) ^ effect
            self._flipped ^= (self._flipped & care == ones) << target
        elif _meet(forms, self._writes) or _meet(self._reads, [effect]):
            return False
        else:
            self._reads += filter(self._read_span.add, forms)
            self._writes += filter(self._write_span.add, [effect])
            self.terms.append(ProductStep(forms[0], forms[1], effect))
            left, right = (~(ones ^ self._flipped) >> line & 1 for line in bits(care))
            _add_linear(self.linear_part, forms[0] * right ^ forms[1] * left, effect)
            self.constant_part ^= effect * left * right
        self._lines, self._size = lines, self._size + 1
        return True


def _meet(forms: Sequence[int], effects: Sequence[int]) -> bool:
    return any((form & effect).bit_count() & 1 for form in forms for effect in effects)


def _add_linear(rows: dict[int, int], form: int, targets: int) -> None:
    for line in bits(targets) if form else ():
        rows[line] = rows.get(line, 0) ^ form


def lower_rank(ops: list[Op], context: PassContext) -> list[Op]:
    """Replace each stretch whose tensor has a decomposition that is cheaper.

    >>> from revkit_lite.steering.goal import CostGoal
    >>> ops = [(4 + i + j, 1 << i | 4 << j, 1 << i | 4 << j) for i in (0, 1) for j in (0, 1)]
    >>> sum(num_controls(op) == 2 for op in lower_rank(ops, PassContext(CostGoal("toffoli", 7))))
    3
    """
    goal, done, todo = context.goal, list[Op](), ops[::-1]
    while todo:
        goal.meter.poll()
        stretch = _TensorStretch()
        group, skipped = (
            gather(todo, stretch.joins, _PATIENCE) if num_controls(todo[-1]) == 2 else ([], [])
        )
        fewer = _decomposed(stretch.terms, context) if len(stretch.terms) > 1 else stretch.terms
        if len(fewer) < len(stretch.terms):
            fresh = _circuit(stretch, fewer, bits(touched(group)))
            fresh += [op for op in group if num_controls(op) < 2]
            if goal.total(fresh) < goal.total(group):
                put_back(todo, len(group) + len(skipped), skipped)
                done += fresh
                continue
        # A long stretch has been searched as a whole, so only its end may join the next.
        for _ in range(max(len(group) // 2 if len(stretch.terms) > _PATIENCE // 2 else 0, 1)):
            done.append(todo.pop())
    return done


def _decomposed(terms: list[ProductStep], context: PassContext) -> list[ProductStep]:
    terms = _independent(terms)
    if len(terms) <= rank_floor(terms):
        return terms
    turned = sides_of(terms)
    terms = turned or terms
    if turned and len(terms) >= _MIN_CONVOLUTION_TERMS:
        terms = min(terms, as_convolution(terms, context.rng) or terms, key=len)
    if len(terms) > _MAX_FLIPPED_TERMS:
        return terms
    meter = context.goal.meter.part(context.budget.flips * min(len(terms) ** 2, _MAX_COUNTED_PAIRS))
    return _independent(flipped(terms, not turned, context.rng, meter))


def _independent(terms: Sequence[ProductStep]) -> list[ProductStep]:
    """Drop each product that is a sum of earlier ones, which take over its targets."""
    lines = bits(mask_of(line for term in terms for line in bits(term.left | term.right)))
    places = {line: len(lines) * k for k, line in enumerate(lines)}
    index = {line: k for k, line in enumerate(lines)}
    span, kept = Span(), list[ProductStep]()
    for term in terms:
        wedge = 0
        for first, second in (term[:2], term[1::-1]):
            row = mask_of(index[line] for line in bits(second))
            wedge ^= sum(row << places[line] for line in bits(first))
        if (others := span.solve(wedge)) is None:
            span.add(wedge)
            kept.append(term)
        for k in bits(others or 0):
            kept[k] = kept[k]._replace(targets=kept[k].targets ^ term.targets)
    return [term for term in kept if term.targets]


def _circuit(stretch: _TensorStretch, terms: list[ProductStep], lines: tuple[int, ...]) -> list[Op]:
    """Return the new terms, and the linear gates for what x * x = x leaves over."""
    rows = dict(stretch.linear_part)
    for left, right, targets in [*stretch.terms, *terms]:
        _add_linear(rows, left & right, targets)

    def local(mask: int) -> int:
        return packed([(lines[0], mask, mask)], lines)[0][1]

    ops = product_circuit([ProductStep(*map(local, term)) for term in terms], len(lines), True)
    ops += cnot_circuit([local(rows.get(line, 0) ^ 1 << line) for line in lines])
    return placed(ops, lines) + [(line, 0, 0) for line in bits(stretch.constant_part)]
