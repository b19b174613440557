"""Prove that nested blocks compute a function: each block once, and its callers from its claim."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cache, partial

import attrs

from revkit_lite.ir.beats import Beat, no_beat
from revkit_lite.ir.block_runs import MAX_RUN_GATES, BlockRun
from revkit_lite.ir.blocks import Block, Call, Label, Pair, Tally, whole
from revkit_lite.ir.errors import LimitError, wrong_result
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import results_on
from revkit_lite.prover.attempts import (
    Goal,
    Prover,
    by_cases,
    by_degree,
    by_diagrams,
    by_tables,
    by_terms,
    on_every_row,
)
from revkit_lite.prover.claims import (
    Claim,
    claim_of_agreement,
    claim_of_label,
    idle_given,
    idle_on_the_inputs_of,
)
from revkit_lite.prover.execution import Footprint, ProvedClaim
from revkit_lite.prover.outcomes import UnprovedBlockError, UnprovedError
from revkit_lite.prover.symbols import AnyTable

_BY_CARRIES = {  # a claim of these alone has a small decision diagram
    *(Operator.ADD, Operator.SUBTRACT, Operator.LESS, Operator.EQUAL, Operator.SELECT),
    *(Operator.AND, Operator.OR, Operator.XOR, Operator.SHIFT_LEFT, Operator.SHIFT_RIGHT),
}
_BY_TABLES = {Operator.LOOKUP, Operator.XOR, Operator.EQUAL}
_STEPS, _STEPS_PER_GATE = 400_000, 100  # of a diagram: about a second, and more for a long adder
_MAX_TABULATED = 20  # inputs of a claim whose every row is the last resort
_MAX_TABULATED_GATES = 500_000  # which take some seconds on so many rows
_MAX_FLAT_GATES = 2_000_000  # of a block that is followed with all its calls opened

_Attempt = Callable[[Goal, Prover], Footprint]


class _RefutedError(Exception):
    def __init__(self, row: int) -> None:
        self.row = row


def prove(
    claim: Claim, block: Block, controls: int = 0, rows: Sequence[int] = (), beat: Beat = no_beat
) -> Verdict:
    """Decide whether a block meets a claim where its last lines all fire, and else does nothing.

    A counterexample has all lines, and has been run on the gates. Raise `VerificationError` if a
    block within does not do what it states.

    >>> from revkit_lite import Mod, compile_function
    >>> p = 2**127 - 1
    >>> less = compile_function(lambda x, y: (x, (y - x) % p), [Mod(p)] * 2, form="in_place")
    >>> less.verdict.status
    'proved'
    """
    block = attrs.evolve(
        block, ancillas=block.width - controls - block.clean.start, borrowed=controls
    )
    goals, proof = [Goal(block, claim, (1,) * controls, rows=rows)], _Proof(beat)
    for off in range(controls):
        last = (*[1] * off, 0, *[None] * (controls - off - 1))
        goals.append(Goal(block, idle_on_the_inputs_of(claim), last, rows=rows))
    try:
        if any(proof.of(goal).is_one_way for goal in goals):
            return undecided(f"not proved: that {block.label.name} can be undone")
    except _RefutedError as error:
        return refuted(error.row)
    except UnprovedError as error:
        return undecided(f"not proved: {error}")
    return proved(f"its gates meet its function, by way of {len(proof.footprints)} proved block(s)")


def compare(
    first: WordGraph,
    second: WordGraph,
    is_total: bool,
    rows: Sequence[int] = (),
    beat: Beat = no_beat,
) -> Verdict:
    """Decide whether two functions agree on the first's domain.

    If the second `is_total` it must be specified there too, and else only its own domain counts.
    """
    return _of_words_alone(claim_of_agreement(first, second, is_total), rows, beat)


def holds(words: WordGraph, rows: Sequence[int] = (), beat: Beat = no_beat) -> Verdict:
    """Decide whether a graph's first output, a flag, is 1 on all of its domain.

    Its further outputs are words that are worth comparing the others with.
    """
    flag, *known = words.outputs
    claim = Claim(words._replace(outputs=(), output_widths=()), garbage=True, ensures=flag)
    return _of_words_alone(attrs.evolve(claim, known=known), rows, beat)


def _of_words_alone(claim: Claim, rows: Sequence[int], beat: Beat) -> Verdict:
    nothing = Block(Label("the comparison", claim.words.parameters), [], 0, Tally(0, 0, 0))
    verdict = prove(claim, nothing, 0, rows, beat)
    return proved("their words are equal") if verdict.status == "proved" else verdict


class _Proof:
    def __init__(self, beat: Beat) -> None:
        self._prover, self._claim_of = Prover(self._claim_for, beat), cache(claim_of_label)
        # A label may hold a long table, which is slow to hash.
        self._claim_of_block = cache(lambda block: self._claim_of(block.label))
        self._idle_given = cache(idle_given)
        self.footprints: dict[Hashable, Footprint | UnprovedError] = {}

    def of(self, goal: Goal) -> Footprint:
        """An approximation of few inputs is followed on every row if all else fails."""
        try:
            return self._by_each_method(goal)
        except UnprovedError:
            is_short = goal.block.tally.gates <= _MAX_TABULATED_GATES
            if is_short and Operator.ACCUMULATE in goal.claim.operators:
                with suppress(UnprovedError):
                    return by_tables(goal, self._prover, most=_MAX_TABULATED)
            raise

    def _by_each_method(self, goal: Goal) -> Footprint:
        """Report where the method by terms got stuck, since that names a step."""
        failure = UnprovedError()
        for attempt in _attempts(goal):
            try:
                return attempt(goal, self._prover)
            except UnprovedBlockError:
                raise
            except LimitError as error:
                failure = UnprovedError(str(error))
            except UnprovedError as error:
                if error.row is not None and _is_refuted_by(goal, error.row):
                    raise _RefutedError(_on_all_lines(goal, error.row)) from None
                failure = error if attempt is by_terms or error.row is not None else failure
                if error.row is not None:  # a step is false, so no method will do
                    break
        raise failure

    def _once(self, key: Hashable, work: Callable[[], Footprint]) -> Footprint:
        if key not in self.footprints:
            try:
                self.footprints[key] = work()
            except UnprovedError as error:
                self.footprints[key] = UnprovedBlockError(str(error))
        if isinstance(found := self.footprints[key], UnprovedError):
            raise found
        return found

    def _claim_for(self, block: Block, lines: Sequence[int], true: int) -> ProvedClaim | None:
        if block.label.under:
            return self._under_controls(block, lines, true)
        if not (claim := self._claim_of_block(block)):
            return None
        _check_shape(block, claim)
        if not block.template:
            return ProvedClaim(claim, self._once(block, partial(self._stated, block, claim)))
        shape = _with_table(block, lambda table: len(table)).label
        key = block.writing, shape, block.ancillas, block.borrowed
        return ProvedClaim(claim, self._once(key, partial(self._for_any_table, block)))

    def _stated(self, block: Block, claim: Claim) -> Footprint:
        try:
            return self.of(
                Goal(block, claim, (None,) * block.borrowed, False, not block.label.words)
            )
        except _RefutedError as error:
            problem = f"the block {block.label.name} breaks its contract on input {error.row:#x}"
            raise wrong_result(problem) from None

    def _for_any_table(self, block: Block) -> Footprint:
        """A lookup is linear in its table, so a basis stands for all. Other blocks never look."""
        assert block.template
        if any(isinstance(part, Call | Pair) for part in block.template.parts):
            below = block.label.fixed_values.get("modulus", 2)  # which only steers the samples
            instances = [_with_table(block, lambda table: AnyTable(len(table), below))]
        else:
            rows, width = 1 << block.label.sizes[0], block.label.sizes[1]
            ones = [1 << k for k in range(width)]
            basis = (([0] * first + ones + [0] * rows)[:rows] for first in range(0, rows, width))
            instances = [_with_table(block, lambda _, own=tuple(each): own) for each in basis]
        total = Footprint()
        for instance in instances:
            claim = claim_of_label(instance.label)
            assert claim
            made = attrs.evolve(instance, parts=instance.parts, template=None)
            total |= self._stated(made, claim)
        return total

    def _under_controls(self, block: Block, lines: Sequence[int], true: int) -> ProvedClaim | None:
        """With its controls on it should do what it did, and with one off nothing. Else open it."""
        assert block.label.under
        controls, label, backwards = block.label.under
        stop, values = block.clean.stop, [lines[line] for line in controls]
        last: list[int | None] = [None] * block.borrowed
        if 0 in values:
            zeros = frozenset(line for line in range(stop) if not lines[line])
            claim, backwards = self._idle_given(zeros, stop), False
            last[controls[values.index(0)] - stop] = 0
        elif set(values) == {true} and (stated := self._claim_of(label)):
            _check_shape(block, claim := stated)
            last[controls.start - stop : controls.stop - stop] = [1] * len(controls)
        else:
            return None
        goal = Goal(block, claim, tuple(last), backwards, bool(label.writer) and 0 not in values)
        try:
            return ProvedClaim(
                claim, self._once(goal, partial(self._unless_refuted, goal)), backwards
            )
        except UnprovedError:
            return None

    def _unless_refuted(self, goal: Goal) -> Footprint:
        try:
            return self.of(goal)
        except _RefutedError:
            raise UnprovedError from None


def _check_shape(block: Block, claim: Claim) -> None:
    if not claim.inputs == sum(claim.words.output_widths) == block.clean.start:
        raise UnprovedError(f"that {block.label.name} states what becomes of all its registers")


def _with_table(block: Block, made: Callable[..., object]) -> Block:
    """Return a deferred block with something else, made from its table, in the place of that."""
    assert block.template
    blank = dict(block.template.label.options)
    options = ((name, made(x) if blank[name] == () else x) for name, x in block.label.options)
    return attrs.evolve(block, label=block.label._replace(options=tuple(options)))


def _attempts(goal: Goal) -> list[_Attempt]:
    operators, gates = goal.claim.operators, goal.block.tally.gates
    if 0 in goal.last:  # with a control off, what is left undoes itself term by term
        return [by_terms, partial(by_diagrams, steps=_STEPS)]
    by_carries = goal.is_of_the_library and operators <= _BY_CARRIES
    is_flat = not any(isinstance(part, Call | Pair) for part in goal.block.parts)
    diagrams = partial(by_diagrams, steps=_STEPS + (_STEPS_PER_GATE * gates if by_carries else 0))
    general: list[_Attempt] = [by_terms, *([] if goal.is_of_the_library else [by_cases]), diagrams]
    if by_carries or (is_flat and gates):
        general.insert(0, general.pop())
    if not goal.claim.words.outputs and not gates and not goal.is_of_the_library:
        return [on_every_row, by_degree, *general, partial(on_every_row, most=_MAX_TABULATED)]
    if Operator.LOOKUP in operators and operators <= _BY_TABLES:
        return [by_tables, *general]
    is_a_short_plan = gates <= _MAX_FLAT_GATES and not goal.is_of_the_library
    if is_a_short_plan or (Operator.FIELD_PRODUCT in operators and is_flat):
        return [by_degree, *general]
    return general


def _on_all_lines(goal: Goal, row: int) -> int:
    for line, value in enumerate(goal.last, goal.block.width - len(goal.last)):
        row = row if value is None else row & ~(1 << line) | value << line
    return row


def _is_refuted_by(goal: Goal, row: int) -> bool:
    """Run the gates on a row, and the claim on integers."""
    block, claim, words = goal.block, goal.claim, goal.claim.words
    has_any_table = any(isinstance(value, AnyTable) for _, value in block.label.options)
    if has_any_table or block.tally.gates > MAX_RUN_GATES:
        return False
    signed = words._replace(
        outputs=(claim.sign, *words.outputs), output_widths=(1, *words.output_widths)
    )
    (wanted,) = results_on(signed, [row := _on_all_lines(goal, row)])
    if wanted is None:
        return False
    if results_on(words._replace(outputs=(), domain=claim.ensures), [row]) == [None]:
        return True
    run, planes = BlockRun(1), list(columns_of([row], block.width))
    try:
        (end,) = columns_of(run.after(whole(block, goal.backwards), planes), 1)
    except (TypeError, IndexError):  # a gate is malformed
        return False
    results, sign = divmod(wanted, 2)
    stop = block.width - len(goal.last)  # the borrowed lines from here on must be as they were
    wrong = end ^ (results << claim.first_output | row >> stop << stop)
    if claim.garbage:
        result_lines = (1 << sum(words.output_widths)) - 1 << claim.first_output
        wrong &= result_lines | -1 << stop
    return bool(wrong or run.faults or run.signs != sign)
