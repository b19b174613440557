"""The functions that are planned in the place of a traced one, each proved to be the same."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

from revkit_lite.compiler.plans import USUAL, Persistence, Plans
from revkit_lite.compiler.stage0_recognize.bounds import with_bounds
from revkit_lite.compiler.stage0_recognize.estimates import estimates
from revkit_lite.compiler.stage0_recognize.guards import with_relations
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.recognition import recognized, with_residues
from revkit_lite.compiler.stage0_recognize.units import with_units
from revkit_lite.compiler.stage3_schedule.steps import Plan
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, function_of_words, words_of
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.steering.meter import Meter

_FAR_CHEAPER = 0.4  # of the estimate of a function as it is spelt
_MAX_RIVAL_BITS = 4000  # of all words; so small a graph is also planned in other ways


class Candidate(NamedTuple):
    """A plan, and the function that it is to be proved against."""

    plan: Plan
    function: BooleanFunction


def _candidates(plans: Iterable[Plan], function: BooleanFunction) -> Iterator[Candidate]:
    return (Candidate(plan, function) for plan in plans)


class Readings:
    """Stages 0 to 3.

    >>> def add(x, y):
    ...     return x, x + y - (x + y) // 2**32 * 2**32
    >>> function = BooleanFunction.from_python(add, [32, 32], [32, 32])
    >>> readings = Readings(function, Layout("in_place", 64, 64))
    >>> next([step.name for step in x.plan.steps] for group in readings.groups() for x in group)
    ['a sum of 32 bits']
    """

    def __init__(
        self,
        function: BooleanFunction,
        layout: Layout,
        meter: Meter | None = None,
        persistence: Persistence = USUAL,
    ) -> None:
        self.function, self.layout, self._meter = function, layout, meter or Meter()
        self._plans = partial(Plans, layout=layout, meter=self._meter, persistence=persistence)
        self.as_spelt = self._plans(function)

    def __bool__(self) -> bool:
        return any(True for group in self.groups() for _ in group)

    @cached_property
    def as_meant(self) -> Plans:
        """The plans of the function with its parts recognised. A narrow one has its table."""
        if not (words := words_of(self.function)) or self.as_spelt.is_tabulated:
            return self.as_spelt
        self._meter.begin("recognising")
        meant = recognized(with_bounds(words, judge := Judge(self._meter)), judge)
        return self.as_spelt if meant is words else self._plans(self._named(meant))

    @cached_property
    def for_bits(self) -> BooleanFunction:
        """The function for the methods on bits. They see through much, so it is seldom another."""
        spelt, meant = words_of(self.function), words_of(self.as_meant.function)
        if not spelt or not meant or meant is spelt or self.layout.inputs <= NARROW_INPUTS:
            return self.function
        before, after = (sum(estimates(each)) for each in (spelt, meant))
        return self.as_meant.function if after < _FAR_CHEAPER * before else self.function

    def _named(self, words: WordGraph) -> BooleanFunction:
        return function_of_words(words, self.function.input_names, self.function.output_names)

    def groups(self) -> Iterator[Iterable[Candidate]]:
        """Yield the plans in the order in which they are wanted: a later group only if none fits.

        Beside its inputs a function may have cheaper plans than one that works in place on them.
        """
        for plans in dict.fromkeys([self.as_meant, self.as_spelt]):
            own = chain(_candidates(plans, plans.function), self._rivals_of(plans))
            if self.layout.form != "in_place":
                yield own
            yield _candidates(plans.by_segments, plans.function)
            if self.layout.form != "in_place":
                continue
            if plans is self.as_meant and self._wants_rewriting():
                if self.layout.inputs <= NARROW_INPUTS:
                    own = chain(self._rewritten, own)
                else:
                    yield self._rewritten
            yield own

    def frugal(self, lines: int) -> Iterator[Candidate]:
        """Yield the plans that erase early, if so many lines could be too few for the others."""
        words = words_of(function := self.as_meant.function)
        if words and lines < sum(node.width for node in words.nodes) <= _MAX_RIVAL_BITS:
            yield from _candidates(self.as_meant.frugal, function)

    def _rivals_of(self, plans: Plans) -> Iterator[Candidate]:
        """Recognition goes by estimates, so it may be no gain."""
        words = words_of(self.function) if plans is not self.as_spelt else None
        if words and sum(node.width for node in words.nodes) <= _MAX_RIVAL_BITS:
            yield from _candidates(self.as_spelt.direct(), self.function)

    def _wants_rewriting(self) -> bool:
        plans = self.as_meant
        is_wanted = self.layout.must_be_one_to_one and not plans.is_tabulated
        return is_wanted and not any(plans.direct()) and not plans.collision

    @cached_property
    def _rewritten(self) -> list[Candidate]:
        """The plans of the first respelling that has any."""
        self._meter.begin("recognising")
        for planned, proved in self._respellings(Judge(self._meter)):
            if found := list(self._plans(function_of_words(planned)).direct()):
                return list(_candidates(found, self._named(proved)))
        return []

    def _respellings(self, judge: Judge) -> Iterator[tuple[WordGraph, WordGraph]]:
        """Yield graphs to plan, each with the one that its plans are proved against."""
        spelt, meant = words_of(self.function), words_of(self.as_meant.function)
        if not spelt or not meant:
            return
        yield from _respellings_of(meant, judge)
        if meant is not spelt:
            cautious = recognized(with_bounds(spelt, judge), judge, is_cautious=True)
            if cautious != meant:
                yield cautious, cautious
                yield from _respellings_of(cautious, judge)


def _respellings_of(words: WordGraph, judge: Judge) -> Iterator[tuple[WordGraph, WordGraph]]:
    for respelt in (with_residues, with_units):
        if (better := respelt(words, judge)) != words:
            yield (words := better), better
    if related := with_relations(words, judge):
        yield related, words
