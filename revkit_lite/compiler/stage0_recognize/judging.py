"""Put guesses to the prover, until too many have been left undecided."""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import gt

from revkit_lite.ir.verdict import Verdict, refuted
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import columns_on
from revkit_lite.prover.proof import holds
from revkit_lite.steering.meter import CutOffError, Meter

_PATIENCE = 4  # undecided guesses, each of which takes up to some seconds


class Judge:
    """Says yes only to what is proved.

    >>> words = WordBuilder()
    >>> twice = words.make(Operator.ADD, x := words.input(0, 64), x)
    >>> others = (words.make(Operator.MULTIPLY, x, k) for k in (2, x))
    >>> [Judge(Meter()).accepts(words, [64], 1, equal=[(twice, each)]) for each in others]
    [True, False]
    """

    def __init__(self, meter: Meter) -> None:
        self._meter, self._patience = meter, _PATIENCE

    @property
    def is_spent(self) -> bool:
        """Whether it is of no use to guess on."""
        return not self._patience or self._meter.expired()

    def accepts(
        self,
        words: WordBuilder,
        parameters: Sequence[int],
        domain: Number,
        flags: Iterable[Number] = (),
        equal: Sequence[tuple[Number, Number]] = (),
        rows: Sequence[int] = (),
    ) -> bool:
        """Tell whether some flags hold on a domain, and some pairs of words are equal there.

        The `rows` are tried first.
        """
        if self.is_spent:
            return False
        try:
            status = verdict_on(words, parameters, domain, flags, equal, rows, self._meter).status
        except CutOffError:
            self._patience = 0
            return False
        self._patience -= status == "undecided"
        return status == "proved"


def verdict_on(
    words: WordBuilder,
    parameters: Sequence[int],
    domain: Number,
    flags: Iterable[Number],
    equal: Sequence[tuple[Number, Number]],
    rows: Sequence[int],
    meter: Meter,
) -> Verdict:
    """Decide what `Judge.accepts` is asked."""
    claim = words.all_of([*(_same(words, *pair) for pair in equal), *flags])
    outputs = [claim, *(known for known, _ in equal)]
    graph = words.graph(parameters, outputs, [1] * len(outputs), words.literal(domain))
    occurs, is_met = columns_on(graph.nodes, [graph.domain, graph.outputs[0]], rows)
    for row in compress(rows, map(gt, occurs, is_met)):
        return refuted(row)
    return holds(graph, list(compress(rows, occurs)), meter.check_cutoff)


def _same(words: WordBuilder, a: Number, b: Number) -> Number:
    """The prover's methods for equal words take unsigned ones, so both are moved up to 0."""
    least = min(bounds(a).low, bounds(b).low, 0)
    return words.make(Operator.EQUAL, *(words.make(Operator.SUBTRACT, x, least) for x in (b, a)))
