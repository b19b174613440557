"""Prove an inequality by linear arithmetic, with a case for each value of the flags involved."""

from collections import defaultdict, deque
from collections.abc import Iterable

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.definitions import (
    ONE,
    Definitions,
    Terms,
    Variable,
    combination,
    substituted,
    times,
    variables_in,
)
from revkit_lite.prover.elimination import is_infeasible
from revkit_lite.prover.integers import REMAINDER, is_flag
from revkit_lite.prover.terms import Connective, Quantity

_DEPTHS = (10, 24, 48)  # terms that are opened, in one attempt after another
_MAX_SUMMANDS = 12  # of a register; one of more loose bits is only a number in its range
_MAX_VALUES = 3  # of a variable whose values are tried one by one


def are_impossible(definitions: Definitions, goals: list[Terms], steps: int) -> bool:
    """Tell whether each of some polynomials is shown to be negative, within so many steps.

    >>> from revkit_lite.prover.quantities import BitTerms, Quantities
    >>> words = Quantities(BitTerms(rows=0))
    >>> x, y, definitions = words.input(99, []), words.input(99, []), Definitions(words)
    >>> least = words.apply(Operator.SELECT, words.apply(Operator.LESS, x, y), x, y)
    >>> excess = definitions.of_word(words.apply(Operator.SUBTRACT, least, y))
    >>> [are_impossible(definitions, [combination((1, excess), (-k, ONE))], 999) for k in (1, 0)]
    [True, False]
    """
    problem = _LinearProblem(definitions, goals, steps)
    return any(problem.deepen(depth) and problem.is_refuted() for depth in _DEPTHS)


class _LinearProblem:
    def __init__(self, definitions: Definitions, goals: list[Terms], steps: int) -> None:
        self._definitions, self._goals = definitions, goals
        self._equations: list[Terms] = []
        self._inequalities: list[Terms] = []
        self._variables = defaultdict[int, set[Variable]](set)  # by rank
        self._waiting = deque[Variable]()  # the nearest to the goals first
        self._opened, self._steps = 0, steps
        self._mention(goals)

    def _mention(self, polynomials: Iterable[Terms]) -> None:
        definitions = self._definitions
        for variable in sorted(variables_in(polynomials), reverse=True):
            known, source = self._variables[variable.rank], definitions.source(variable.rank)
            is_new = variable not in known if source is None else not known
            known.add(variable)
            if is_new:
                self._waiting.append(variable)
            if is_new and isinstance(source, Quantity):
                for smaller, larger, gap in definitions.words.facts.get(source, ()):
                    self._at_least(definitions.of_word(larger), definitions.of_word(smaller), gap)

    def _at_least(self, larger: Terms, smaller: Terms, gap: int, where: Terms = ONE) -> None:
        self._inequalities.append(
            times(where, combination((1, larger), (-1, smaller), (-gap, ONE)))
        )
        self._mention(self._inequalities[-1:])

    def _equate(self, a: Terms, b: Terms) -> None:
        self._equations.append(combination((1, a), (-1, b)))
        self._mention(self._equations[-1:])

    def deepen(self, depth: int) -> bool:
        """Open the nearest terms, and tell whether there were any."""
        before = self._opened
        while self._waiting and self._opened < depth:
            self._open(self._waiting.popleft())
            self._opened += 1
        return self._opened > before and self._steps > 0

    def _open(self, variable: Variable) -> None:
        definitions, of_word = self._definitions, self._definitions.of_word
        source = definitions.source(variable.rank)
        flag: Terms = {(variable,): 1}
        if isinstance(source, Connective) and source.compared and len(source.operands) > 2:
            a, b = map(of_word, source.compared)
            is_less = of_word(definitions.words.apply(Operator.LESS, *source.compared))
            self._equate(times(flag, a), times(flag, b))
            self._at_least(a, b, 1, combination((1, ONE), (-1, flag), (-1, is_less)))
        elif not isinstance(source, Quantity):
            if (definition := definitions.of_a_bit(variable)) is not None:
                self._equate(flag, definition)
        elif source.operator is Operator.QUOTIENT:
            self._mention([of_word(definitions.words.arithmetic(REMAINDER, source.operands, ()))])
        elif _is_linear(source) and (definition := definitions.of_a_word(source)) is not None:
            if len(definition) <= _MAX_SUMMANDS:
                self._equate(of_word(source), definition)
            if source.operator is REMAINDER:
                self._at_least(of_word(source.operands[1]), of_word(source), 1)

    def is_refuted(self) -> bool:
        """Cut the words into common pieces, bound each, and solve what equations there are."""
        definitions, sums, ranged = self._definitions, dict[Variable, Terms](), set[Variable]()
        for rank, variables in self._variables.items():
            if isinstance(word := definitions.source(rank), Quantity):
                sums |= definitions.pieces(word, variables)
            ranged |= variables
        pieces = variables_in(sums.values()) | ranged - sums.keys()
        bounds: list[Terms] = []
        for variable in sorted(pieces | {x for x in sums if x.stop < 0}):
            low, high = definitions.range_of(variable)
            bounds += [{(variable,): 1, (): -low}, {(variable,): -1, (): high}]
        sums = {x: terms for x, terms in sums.items() if terms != {(x,): 1}}
        equations = [substituted(each, sums) for each in self._equations]
        others = [substituted(each, sums) for each in (*self._goals, *self._inequalities, *bounds)]
        ranges = {x: definitions.range_of(x) for x in sorted(pieces)}
        few = {
            x: range(low, high + 1) for x, (low, high) in ranges.items() if high - low < _MAX_VALUES
        }
        while equations:
            if solution := _solved(equation := equations.pop(), few):
                equations = [substituted(each, solution) for each in equations]
                others = [substituted(each, solution) for each in others]
            else:
                others += [equation, combination((-1, equation))]
        count = len(self._goals)
        return all(self._has_no_case([goal, *others[count:]], few) for goal in others[:count])

    def _has_no_case(self, inequalities: list[Terms], few: dict[Variable, range]) -> bool:
        inequalities = [x for x in inequalities if any(x) or x.get((), 0) < 0]
        self._steps -= len(inequalities)
        products = {product for terms in inequalities for product in terms}
        if is_infeasible(
            inequalities if all(len(x) < 2 for x in products) else _linear(inequalities, few)
        ):
            return True
        factors = [x for product in products if len(product) > 1 for x in product if x in few]
        shared = [
            x for terms in inequalities if len(terms) > 2 for x in variables_in([terms]) if x in few
        ]
        if self._steps < 0 or not (factors or shared):
            return False
        nearness = list(self._variables).index
        chosen = min(factors or shared, key=lambda variable: (nearness(variable.rank), variable))
        return all(
            self._has_no_case([_given(terms, chosen, value) for terms in inequalities], few)
            for value in few[chosen]
        )


def _given(terms: Terms, variable: Variable, value: int) -> Terms:
    is_read = any(variable in product for product in terms)
    return substituted(terms, {variable: {(): value}}) if is_read else terms


def _linear(inequalities: list[Terms], few: dict[Variable, range]) -> list[Terms]:
    """Leave out those that a later case will make simpler."""
    return [
        terms
        for terms in inequalities
        if not any(len(product) > 1 and any(x in few for x in product) for product in terms)
    ]


def _is_linear(word: Quantity) -> bool:
    if word.operator is Operator.MULTIPLY:
        return any(each.low == each.high or is_flag(each) for each in word.operands)
    return word.operator is not Operator.LOOKUP or len(word.detail) <= 4


def _solved(equation: Terms, few: dict[Variable, range]) -> dict[Variable, Terms] | None:
    """Solve for the latest variable of many values that stands alone, once, and with weight 1."""
    for product, k in sorted(equation.items(), reverse=True):
        if len(product) == 1 and abs(k) == 1 and product[0] not in few:
            rest = {other: -k * j for other, j in equation.items() if other != product}
            if product[0] not in variables_in([rest]):
                return {product[0]: rest}
    return None
