"""What a block is to be proved to do, as a word graph of its lines.

A claim need not be trusted, unless it is the user's function: the one that a block is proved to
meet is the one that its callers rely on.
"""

from collections.abc import Collection, Sequence
from functools import cached_property, reduce
from itertools import accumulate, groupby
from operator import or_
from types import SimpleNamespace

import attrs

from revkit_lite.ir.blocks import Label
from revkit_lite.ir.function import BooleanFunction, structure_of, words_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.word_graph import WordGraph, word_cone
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.lemmas import LEMMAS
from revkit_lite.prover.symbols import Symbol, SymbolGraph


@attrs.frozen(eq=False)
class Claim:
    """The parameters of `words` lie on the first lines, and its domain is what they must meet.

    Its outputs lie side by side, from the line `first_output` on. Further lines start as 0, and end
    so unless there is `garbage`. All other fields are literals of `words`.
    """

    words: WordGraph
    sign: int = FALSE
    garbage: bool = False
    first_output: int = 0
    ensures: int = TRUE
    hypotheses: int = TRUE  # of a lemma
    conclusions: int = TRUE
    known: Sequence[int] = ()  # further words, with which those of `ensures` may be merged
    before: Sequence[int] = ()  # a guess at the registers before, if the inputs are those after

    @cached_property
    def operators(self) -> set[Operator]:
        """Those that the outputs and the domain use."""
        nodes = self.words.nodes
        needed = word_cone(nodes, [*self.words.outputs, self.sign, self.words.domain, self.ensures])
        return {nodes[index].operator for index in needed if nodes[index].operands}

    @property
    def inputs(self) -> int:
        """How many lines the parameters take."""
        return sum(self.words.parameters)


def _registers(graph: SymbolGraph, sizes: Sequence[int], start: int = 0) -> list[Symbol]:
    return list(map(graph.input, accumulate(sizes, initial=start), sizes))


def claim_of_label(label: Label) -> Claim | None:
    """Return what a block states, if anything."""
    if label.words:
        return Claim(label.words)
    if not label.writer:
        return None
    graph, contract = SymbolGraph(), label.writer.contract
    given = dict(zip(contract.registers, _registers(graph, label.sizes), strict=True))
    record, undoing = (SimpleNamespace(**given, **label.fixed_values, direction=k) for k in (1, -1))
    domain, changed = graph.all_of(contract.needs(record)), contract.does(record)
    outputs = tuple(map(graph.literal, (given | dict(changed)).values()))
    before = tuple(map(graph.literal, (given | dict(contract.does(undoing))).values()))
    sign = graph.literal(sum(value for name, value in changed.items() if not given[name].bits))
    ensures = graph.all_of(contract.ensures(record))
    lemma = LEMMAS[contract.lemma](record) if contract.lemma else ([], [])
    hypotheses, conclusions = map(graph.all_of, lemma)
    words = WordGraph(label.sizes, tuple(graph.nodes), outputs, label.sizes, domain)
    return Claim(words, sign, False, 0, ensures, hypotheses, conclusions, before=before)


def claim_of_function(function: BooleanFunction, layout: Layout) -> Claim | None:
    """Return the claim that some lines compute a function as it was traced, or as its graph is.

    >>> double = BooleanFunction.from_python(lambda x: 2 * x, [3], [4])
    >>> claim_of_function(double, Layout("oracle", 3, 4)).words.parameters
    (3, 4)
    """
    if not (words := words_for(function)):
        return None
    graph, sizes, widths = SymbolGraph(words.nodes), words.parameters, words.output_widths
    outputs, sign = [Symbol(graph, literal) for literal in words.outputs], FALSE
    if layout.form == "oracle":
        held = _registers(graph, widths, layout.inputs)
        outputs, sizes = [a ^ b for a, b in zip(held, outputs, strict=True)], sizes + widths
    elif layout.form == "phase":
        outputs, widths, sign = [], (), words.outputs[0]
    if layout.form != "in_place" and not layout.garbage:
        outputs, widths = _registers(graph, words.parameters) + outputs, words.parameters + widths
    literals = tuple(map(graph.literal, outputs))
    words = WordGraph(sizes, tuple(graph.nodes), literals, widths, words.domain)
    return Claim(words, sign, layout.garbage, layout.output_lines.start if layout.garbage else 0)


def words_for(function: BooleanFunction) -> WordGraph | None:
    """Return a function's words, or else its graph of bits as flags, if it has either."""
    if (words := words_of(function)) or not (structure := structure_of(function)):
        return words
    graph, sizes = SymbolGraph(), (1,) * structure.inputs

    def gate(is_and: bool, *literals: int) -> int:
        operands = (Symbol(graph, literal) for literal in literals)
        return graph.make(Operator.AND if is_and else Operator.XOR, *operands).literal

    outputs = structure.copied([each.literal for each in _registers(graph, sizes)], gate)
    return WordGraph(sizes, tuple(graph.nodes), tuple(outputs), (1,) * len(outputs))


def claim_of_agreement(first: WordGraph, second: WordGraph, is_total: bool) -> Claim:
    """Return the claim, of no gates, that two functions of as many bits agree."""
    graph, offset = SymbolGraph(first.nodes), 2 * len(first.nodes)
    graph.nodes += [
        node._replace(operands=tuple(literal + offset for literal in node.operands))
        for node in second.nodes
    ]

    def results(words: WordGraph, offset: int) -> list[Symbol]:
        pairs = zip(words.outputs, words.output_widths, strict=True)
        found = [Symbol(graph, literal + offset) & (1 << width) - 1 for literal, width in pairs]
        if first.output_widths == second.output_widths:
            return found
        starts = accumulate(words.output_widths, initial=0)
        return [reduce(or_, (word << start for word, start in zip(found, starts, strict=False)))]

    own, inside = results(first, 0), Symbol(graph, second.domain + offset)
    tests = [a == b for a, b in zip(results(second, offset), own, strict=True)]
    ensures = graph.all_of([inside, *tests] if is_total else tests)
    domain = first.domain if is_total else graph.all_of([Symbol(graph, first.domain), inside])
    words = WordGraph(first.parameters, tuple(graph.nodes), (), (), domain)
    return Claim(words, garbage=True, ensures=ensures, known=[each.literal for each in own])


def assuming(claim: Claim, flag: int) -> Claim:
    """Return a claim for only those inputs on which one of its flags holds."""
    graph = SymbolGraph(claim.words.nodes)
    domain = graph.all_of([Symbol(graph, claim.words.domain), Symbol(graph, flag)])
    return attrs.evolve(claim, words=claim.words._replace(nodes=tuple(graph.nodes), domain=domain))


def idle_on_the_inputs_of(claim: Claim) -> Claim:
    """Return the claim that nothing changes, on the inputs of another."""
    return _idle(SymbolGraph(claim.words.nodes), claim.words.parameters, claim.words.domain)


def idle_given(zeros: Collection[int], width: int) -> Claim:
    """Return the claim that nothing changes on so many lines, if some of them are 0."""
    runs = [list(lines) for _, lines in groupby(range(width), zeros.__contains__)]
    graph, sizes = SymbolGraph(), tuple(map(len, runs))
    pairs = zip(_registers(graph, sizes), runs, strict=True)
    domain = graph.all_of(register == 0 for register, lines in pairs if lines[0] in zeros)
    return _idle(graph, sizes, domain)


def _idle(graph: SymbolGraph, sizes: tuple[int, ...], domain: int) -> Claim:
    outputs = tuple(each.literal for each in _registers(graph, sizes))
    return Claim(WordGraph(sizes, tuple(graph.nodes), outputs, sizes, domain), before=outputs)
