"""The ways to hold one block's gates to a claim. Each raises `UnprovedError` unless it succeeds."""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.beats import Beat
from revkit_lite.ir.blocks import Block
from revkit_lite.ir.word_graph import tests_in
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import results_on
from revkit_lite.prover.claims import Claim, assuming
from revkit_lite.prover.evaluation import Evaluation, register_at
from revkit_lite.prover.execution import Execution, Footprint, ProvedClaim
from revkit_lite.prover.integers import Value
from revkit_lite.prover.logics import CanonicalLogic, DecisionDiagrams, QuadraticForms, TruthTables
from revkit_lite.prover.outcomes import NoInputError, UnprovedError
from revkit_lite.prover.sweeping import Sweeper
from revkit_lite.prover.terms import Quantity
from revkit_lite.prover.vectors import BitVector, Vectors

_MAX_INDEX_BITS = 16  # of a lookup, whose every row is followed
_NARROW_REGISTER = 6  # bits; such a register may choose among the others, and so goes on top
_ROWS, _FEW_ROWS, _WIDE_REGISTER = 96, 16, 600  # a product of wider ones is dear on each row
_MAX_CASES, _MAX_SPLITS = 16, 6  # each case takes a proof of its own
_ROUNDS_OF_SAMPLING = 4  # each draws as many rows again, of which some may not meet the needs


class Goal(NamedTuple):
    """A block is to meet a claim. `last` has the value of each borrowed line, or None for any."""

    block: Block
    claim: Claim
    last: tuple[int | None, ...]
    backwards: bool = False
    is_of_the_library: bool = False  # the claim is a contract, and no function of a user
    rows: Sequence[int] = ()  # some inputs that are worth sampling


class Prover(NamedTuple):
    """What an attempt may use."""

    claim_for: Callable[[Block, Sequence[int], int], ProvedClaim | None]
    beat: Beat


def by_tables(goal: Goal, prover: Prover, most: int = _MAX_INDEX_BITS) -> Footprint:
    """Follow every row of the registers that stay. The others may only be XORed into."""
    words, index = goal.claim.words, list[int]()
    starts = accumulate(words.output_widths, initial=goal.claim.first_output)
    for literal, start, size in zip(words.outputs, starts, words.output_widths, strict=False):
        if register_at(words, literal) == (start, size):
            index += range(start, start + size)
    if len(index) > most:
        raise UnprovedError
    order = list(dict.fromkeys([*index, *_free_lines(goal)]))
    logic = TruthTables(len(index), len(order) - len(index))
    return _in_a_logic(goal, logic, order, Execution(Vectors(logic), beat=prover.beat))


def on_every_row(goal: Goal, prover: Prover, most: int = _MAX_INDEX_BITS) -> Footprint:
    """Follow each bit's truth table. That is for a claim on words alone, which has no gates."""
    if len(order := _free_lines(goal)) > most:
        raise UnprovedError
    logic = TruthTables(len(order))
    return _in_a_logic(goal, logic, order, Execution(Vectors(logic), beat=prover.beat))


def by_degree(goal: Goal, prover: Prover) -> Footprint:
    """Follow each line's polynomial over GF(2), while its degree is at most two."""
    logic = QuadraticForms(len(order := _free_lines(goal)))
    return _in_a_logic(goal, logic, order, Execution(Vectors(logic), beat=prover.beat))


def by_diagrams(goal: Goal, prover: Prover, steps: int) -> Footprint:
    """Follow each line's decision diagram, with the registers' bits taking turns."""
    sizes = (*goal.claim.words.parameters, goal.last.count(None))
    is_mixed = max(sizes) > _NARROW_REGISTER
    levels = [(is_mixed and size <= _NARROW_REGISTER, k) for size in sizes for k in range(size)]
    order = [line for _, line in sorted(zip(levels, _free_lines(goal), strict=True))]
    logic = DecisionDiagrams(len(order), steps)
    return _in_a_logic(goal, logic, order, Execution(Vectors(logic), *prover))


def _free_lines(goal: Goal) -> list[int]:
    last = enumerate(goal.last, goal.block.width - len(goal.last))
    return [*range(goal.claim.inputs), *(line for line, value in last if value is None)]


def _in_a_logic(
    goal: Goal, logic: CanonicalLogic, order: Sequence[int], execution: Execution[BitVector]
) -> Footprint:
    """A register that must equal something starts as that. The other needs go in `care`."""
    numbers, words = execution.numbers, goal.claim.words
    assert isinstance(numbers, Vectors)
    lines = [0] * (goal.block.width - len(goal.last)) + [logic.true if x else 0 for x in goal.last]
    for line, variable in zip(order, logic.variables, strict=True):
        lines[line] = variable
    evaluation = execution.evaluation_on(words, lines)
    for literal in evaluation.conjuncts(words.domain):
        test = words.nodes[node_of(literal)]
        if test.operator is Operator.EQUAL and not is_negated(literal):
            given, wanted = test.operands
            if register := register_at(words, given):
                start, size = register
                lines[start : start + size] = evaluation.bits(wanted, size)
    numbers.start, evaluation = list(lines), execution.evaluation_on(words, list(lines))
    (is_outside,) = numbers.bits(numbers.apply(Operator.EQUAL, evaluation.at(words.domain), 0), 1)
    numbers.care = logic.xor(is_outside, logic.true)
    return _run(goal, execution, evaluation, lines)


def by_terms(goal: Goal, prover: Prover) -> Footprint:
    """Follow each line as a term, and merge those with the claim's own."""
    claim, rng = goal.claim, random.Random(0)
    rows = [
        row | rng.getrandbits(len(goal.last)) << goal.block.width - len(goal.last)
        for row in _samples(goal, prover)
    ]
    execution = Execution(numbers := Sweeper(rows), *prover)
    evaluation, inputs = _on_its_domain(claim, execution, numbers, rows)
    evaluation.settle(claim.hypotheses, numbers.confirm)
    evaluation.settle(claim.conclusions, numbers.assume)
    pairs = zip(inputs, claim.words.parameters, strict=True)
    lines = [bit for word, size in pairs for bit in numbers.bits(word, size)]
    lines += [0] * (goal.block.width - len(goal.last) - len(lines))
    spare = numbers.input(len(goal.last), [row >> len(lines) for row in rows])
    borrowed = zip(goal.last, numbers.bits(spare, len(goal.last)), strict=True)
    lines += [bit if value is None else value for value, bit in borrowed]
    for literal in (*claim.words.outputs, claim.sign, *claim.known):
        evaluation.at(literal)
    if not goal.is_of_the_library:
        numbers.open_selections()
    numbers.keep_all()
    return _run(goal, execution, evaluation, lines)


def by_cases(goal: Goal, prover: Prover) -> Footprint:
    """Go by terms once for each way in which a few of the claim's conditions can fall."""
    nodes, total = goal.claim.words.nodes, Footprint()
    flags = (node.operands[0] for node in nodes if node.operator is Operator.SELECT)
    tests = sorted({test for flag in set(flags) for test in tests_in(nodes, flag)})
    cases = list(islice(_cases(goal.claim, tests, prover, _MAX_SPLITS), _MAX_CASES + 1))
    if not tests or len(cases) > _MAX_CASES:
        raise UnprovedError
    for claim in cases:
        occurs = results_on(claim.words._replace(outputs=()), goal.rows)
        rows = [row for row, result in zip(goal.rows, occurs, strict=True) if result is not None]
        total |= by_terms(goal._replace(claim=claim, rows=rows), prover)
    return total


def _cases(claim: Claim, tests: Sequence[int], prover: Prover, splits: int) -> Iterator[Claim]:
    """Yield claims whose domains settle all tests, and together are that of this one."""
    try:
        numbers = Sweeper([])
        evaluation, _ = _on_its_domain(claim, Execution(numbers, *prover), numbers, [])
        test = next((x for x in tests if evaluation.at(x).low < evaluation.at(x).high), None)
    except NoInputError:
        return
    if test is None:
        yield claim
    elif not splits:
        raise UnprovedError
    else:
        for flag in (test, test ^ 1):
            yield from _cases(assuming(claim, flag), tests, prover, splits - 1)


def _on_its_domain(
    claim: Claim, execution: Execution[Quantity], numbers: Sweeper, rows: Sequence[int]
) -> tuple[Evaluation[Quantity], list[Quantity]]:
    sizes = claim.words.parameters
    places = list(zip(accumulate(sizes, initial=0), sizes, strict=False))
    inputs = {
        (at, n): numbers.input(n, [row >> at & (1 << n) - 1 for row in rows]) for at, n in places
    }

    def given(start: int, size: int) -> Quantity:
        if (start, size) in inputs:
            return inputs[start, size]
        bits = [bit for place in places for bit in numbers.bits(inputs[place], place[1])]
        return numbers.of_bits(bits[start : start + size])

    evaluation = execution.evaluation(claim.words, given)
    evaluation.settle(claim.words.domain, numbers.assume)
    return evaluation, [inputs[place] for place in places]


def _samples(goal: Goal, prover: Prover) -> list[int]:
    """Return inputs that meet the needs: most at random within their ranges, and some at edges."""
    words, rng, numbers = goal.claim.words, random.Random(0), Sweeper([])
    _, inputs = _on_its_domain(goal.claim, Execution(numbers, *prover), numbers, [])
    is_dear = max(words.parameters, default=0) > _WIDE_REGISTER
    has_products = goal.claim.operators & {Operator.REMAINDER, Operator.POWER}
    count = _FEW_ROWS if is_dear and has_products else _ROWS

    def drawn(low: int, high: int, is_edge: bool) -> int:
        if not is_edge:
            return rng.randint(low, high)
        top = 1 << high.bit_length() >> 1
        small = rng.randint(0, top) >> rng.randint(0, top.bit_length())
        return min(max(rng.choice([low, high, top, small]), low), high)

    def row(is_edge: bool) -> int:
        pairs = zip(inputs, accumulate(words.parameters, initial=0), strict=False)
        return sum(drawn(word.low, word.high, is_edge) << start for word, start in pairs)

    found = [each % (1 << goal.claim.inputs) for each in goal.rows][: count // 2]
    for _ in range(_ROUNDS_OF_SAMPLING):
        if len(found) < count:
            more = [row(k % 4 == 3) for k in range(count)]
            meets = results_on(words._replace(outputs=()), more)
            found += [each for each, result in zip(more, meets, strict=True) if result is not None]
    return found[:count]


def _run(
    goal: Goal, execution: Execution[Value], evaluation: Evaluation[Value], lines: list[int]
) -> Footprint:
    claim, numbers, name = goal.claim, execution.numbers, goal.block.label.name
    try:
        with numbers.sweeping(bool(claim.known)):
            evaluation.settle(claim.ensures, numbers.confirm)
    except UnprovedError as error:
        raise UnprovedError(f"what {name} ensures", error.row) from None
    stop = len(lines) - len(goal.last)
    borrowed, first = lines[stop:], claim.first_output
    with numbers.sweeping(True):
        footprint = execution.run(goal.block, lines, goal.backwards)
    outputs, (sign,) = evaluation.outputs(), evaluation.bits(claim.sign, 1)
    for size in claim.words.output_widths:
        want, outputs = outputs[:size], outputs[size:]
        step = f"{name} leaves its result on lines {first} to {first + size - 1}"
        execution.expect(step, lines[first : first + size], want)
        first += size
    if not claim.garbage:
        execution.expect(f"{name} clears its ancillas", lines[first:stop], [0] * (stop - first))
    execution.expect(f"{name} restores the lines that it borrows", lines[stop:], borrowed)
    execution.expect(f"{name} has the right sign", [execution.sign], [sign])
    return footprint
