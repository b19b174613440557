"""Run gates on symbolic bits, and show at each what its purpose takes for granted.

An AND must meet 0, and an erasure its product. A gate with a relative phase must meet its inverse
on the same values. A block with a claim is not opened: what it needs is shown, and its claim used.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Generic, NamedTuple

import attrs

from revkit_lite.algebra.cubes import bits as positions_in
from revkit_lite.ir.beats import Beat, beating, no_beat
from revkit_lite.ir.blocks import (
    Block,
    Call,
    Move,
    Pair,
    Part,
    Purpose,
    Uncompute,
    Vented,
    opposite,
    undone,
)
from revkit_lite.ir.callees import Callee
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.types import value_count
from revkit_lite.ir.vents import MisusedRecordError, flat_form, with_vents
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.prover.claims import Claim
from revkit_lite.prover.evaluation import Evaluation
from revkit_lite.prover.integers import AND, LESS, SELECT, Integers, Value
from revkit_lite.prover.outcomes import UnprovedBlockError, UnprovedError

_MAX_PARTS = 5_000_000  # that one attempt may run, which takes about a minute
_LONG_RUN = 10_000  # CNOT gates, as in a dense linear map of over a hundred bits


@attrs.define
class Footprint:
    """What a claim does not say of a block."""

    # An AND or an erasure writes these, so no call may negate them.
    plain_lines: set[int] = attrs.Factory(set)
    is_one_way: bool = False  # it measures outside a pair, and so cannot be undone

    def __or__(self, other: "Footprint") -> "Footprint":
        return Footprint(self.plain_lines | other.plain_lines, self.is_one_way or other.is_one_way)


class ProvedClaim(NamedTuple):
    """A block does this, or if it is `mirrored` undoes it."""

    claim: Claim
    footprint: Footprint
    is_mirrored: bool = False


class _OpenGate(NamedTuple):
    purpose: Purpose
    lines: tuple[int, ...]
    values: list[int]


class _LinearRun(NamedTuple):
    """NOT and CNOT gates."""

    gates: list[Move]


def _steps(parts: Iterable[Part]) -> Iterator[tuple[int, Part | _LinearRun]]:
    """Number some parts. A long linear run is one step, which leaves no partial sums."""
    for is_linear, group in groupby(enumerate(parts), lambda each: _is_linear(each[1])):
        if not is_linear:
            yield from group
        elif len(run := list(group)) < _LONG_RUN:
            yield from run
        else:
            yield run[0][0], _LinearRun([gate for _, gate in run if isinstance(gate, Move)])


def _is_linear(part: Part) -> bool:
    return isinstance(part, Move) and part.purpose is Purpose.FLIP and len(part.controls) < 2


def _opened(_: Block, __: Sequence[int], ___: int) -> None:
    return None


class Execution(Generic[Value]):
    """One run. `claim_for` takes a block, its lines' bits and the bit that is true.

    >>> from revkit_lite.ir.blocks import Label, Tally
    >>> from revkit_lite.prover.logics import TruthTables
    >>> from revkit_lite.prover.vectors import Vectors
    >>> block = Block(Label("and", (3,)), [Move(Purpose.AND, (0, 1), (2,))], 0, Tally(1, 1, 1))
    >>> logic = TruthTables(3)
    >>> Execution(Vectors(logic)).run(block, list(logic.variables))
    Traceback (most recent call last):
    revkit_lite.prover.outcomes.UnprovedError: that the AND on line 2 meets 0, at part 0 of and
    """

    def __init__(
        self,
        numbers: Integers[Value],
        claim_for: Callable[[Block, Sequence[int], int], ProvedClaim | None] = _opened,
        beat: Beat = no_beat,
    ) -> None:
        self.numbers, self._logic = numbers, numbers.logic
        self._claim_for, self._beat, self._parts_left = claim_for, beat, _MAX_PARTS
        # What undoes each call so far: by its claim, whether that runs forwards, and its bits.
        self._undoings: dict[tuple[Claim, bool, tuple[int, ...]], tuple[list[int], int]] = {}
        self.sign = 0

    def run(self, block: Block, lines: list[int], backwards: bool = False) -> Footprint:
        """Change each line's bit as a block does."""
        parts, footprint, unmatched = block.parts, Footprint(), list[_OpenGate]()
        self._parts_left -= len(parts)
        if self._parts_left < 0:
            raise UnprovedError(f"{block.label.name} has too many gates to follow")
        if backwards and any(isinstance(part, Uncompute) for part in parts):
            raise UnprovedError(f"{block.label.name} measures, and is undone")
        vented = self._after_venting(block.vented, lines) if block.vented and not backwards else []
        for step, part in _steps(beating(undone(parts) if backwards else parts, self._beat)):
            try:
                self._part(part, lines, footprint, unmatched)
            except UnprovedBlockError:
                raise
            except UnprovedError as error:
                position = len(parts) - 1 - step if backwards else step
                site = block.sites[position] if position < len(block.sites) else None
                source = f" ({site.origin.file}:{site.origin.line})" if site and site.origin else ""
                place = f"at part {position} of {block.label.name}{source}"
                raise UnprovedError(f"{error}, {place}", error.row) from None
        if unmatched:
            raise UnprovedError(f"that a relative phase is undone in {block.label.name}")
        self.expect(f"{block.label.name} does the same with vents", vented, lines[: len(vented)])
        return footprint

    def _after_venting(self, vented: Vented, lines: list[int]) -> list[int]:
        """Return what a vented form leaves on the first lines, if its signs are shown to cancel."""
        (block, first), sign = vented, self.sign
        try:
            deque(with_vents(iter(flat_form(vented).parts), first), maxlen=0)
        except MisusedRecordError:
            raise UnprovedError("that a record is only vented into, and then flipped") from None
        self.run(block, own := lines[:first] + [0] * (block.width - first))
        self.expect(
            "each vent is mended", [*own[first:], self.sign], [*[0] * len(own[first:]), sign]
        )
        return own[:first]

    def expect(self, step: str, have: Sequence[int], want: Sequence[int]) -> None:
        """Show that some bits are equal, or name the step that needs this."""
        try:
            if len(have) != len(want):
                raise UnprovedError
            if have != want:
                self.numbers.confirm_same(have, want)
        except UnprovedError as error:
            raise UnprovedError(f"that {step}", error.row) from None

    def _part(
        self,
        part: Part | _LinearRun,
        lines: list[int],
        footprint: Footprint,
        unmatched: list[_OpenGate],
    ) -> None:
        if isinstance(part, Move):
            self._gate(part, lines, footprint, unmatched)
        elif isinstance(part, _LinearRun):
            self._linear_run(part.gates, lines)
        elif isinstance(part, Call):
            self._call(part, lines, footprint)
        elif isinstance(part, Pair):
            self._pair(part, lines, footprint)
        else:
            held = 0
            for product in part.products:
                _check_lines(product, [part.target])
                held = self._logic.xor(held, self._logic.all_of(self._read(product, lines)))
            self._erase(part.target, held, lines, footprint)
            footprint.is_one_way = True

    def _read(self, signed: Sequence[int], lines: list[int]) -> list[int]:
        xor, true = self._logic.xor, self._logic.true
        return [lines[line] if line >= 0 else xor(lines[~line], true) for line in signed]

    def _gate(
        self, gate: Move, lines: list[int], footprint: Footprint, unmatched: list[_OpenGate]
    ) -> None:
        (purpose, controls, targets), xor = gate, self._logic.xor
        _check_lines(controls, targets)
        fires = self._logic.all_of(read := self._read(controls, lines))
        if purpose is Purpose.FLIP and (len(controls) < 2 or len(targets) == 1):
            for target in targets:
                lines[target] = xor(lines[target], fires)
            return
        if len(targets) != (purpose is not Purpose.SIGN):
            raise UnprovedError("that a gate has the targets of its purpose")
        if purpose is Purpose.SIGN:
            self.sign = xor(self.sign, fires)
            return
        (target,) = targets
        if purpose is Purpose.AND:
            self.expect(f"the AND on line {target} meets 0", [lines[target]], [0])
            lines[target] = fires
            footprint.plain_lines.add(target)
        elif purpose is Purpose.UNAND:
            self._erase(target, fires, lines, footprint)
        else:
            before, lines[target] = lines[target], xor(lines[target], fires)
            for k in reversed(range(len(unmatched))):
                if unmatched[k][:2] == (opposite(purpose), controls + targets):
                    self.expect(
                        "a relative phase is undone", [*read, before], unmatched.pop(k).values
                    )
                    return
            unmatched.append(_OpenGate(purpose, controls + targets, [*read, lines[target]]))

    def _linear_run(self, gates: Sequence[Move], lines: list[int]) -> None:
        """Follow each line as the mask of the lines before, and the constant 1, that it sums."""
        before, masks = [*lines, self._logic.true], [1 << line for line in range(len(lines))]
        one = 1 << len(lines)
        for _, controls, targets in gates:
            _check_lines(controls, targets)
            fires = one
            for control in controls:
                fires = masks[control] if control >= 0 else masks[~control] ^ one
            for target in targets:
                masks[target] ^= fires
        for line, mask in enumerate(masks):
            if mask != 1 << line:
                lines[line] = self._logic.parity([before[k] for k in positions_in(mask)])

    def _erase(self, line: int, held: int, lines: list[int], footprint: Footprint) -> None:
        _check_lines((), [line])
        self.expect(f"the erasure of line {line} meets its product", [lines[line]], [held])
        lines[line] = 0
        footprint.plain_lines.add(line)

    def _pair(self, pair: Pair, lines: list[int], footprint: Footprint) -> None:
        if not isinstance(pair.part, Call) or not isinstance(pair.undoing, Call):
            raise UnprovedError("that a pair is made of calls")
        before, own = [*lines, self.sign], Footprint(footprint.plain_lines)
        self._call(pair.part, lines, own)
        again, sign = list(lines), self.sign
        self._call(pair.undoing, again, own)
        self.expect(f"{pair.undoing.block.label.name} undoes its pair", [*again, self.sign], before)
        self.sign = sign

    def _call(self, call: Call, lines: list[int], footprint: Footprint) -> None:
        block, name, plain = call.block, call.block.label.name, list(map(line_of, call.lines))
        if not len(plain) == len(set(plain)) == block.width:
            raise UnprovedError(f"that {name} is called on lines of its own")
        self._beat()
        own = self._read(call.lines, lines)
        proved = self._claim_for(block, own, self._logic.true)
        if proved and self._by_a_claim(call, proved, own):
            inner = proved.footprint
        else:
            inner = self.run(block, own, call.backwards)
        if inner.is_one_way and call.backwards:
            raise UnprovedError(f"{name} measures, and is undone")
        if any(call.lines[line] < 0 for line in inner.plain_lines):
            raise UnprovedError(f"that {name} erases no negated line")
        footprint.plain_lines.update(plain[line] for line in inner.plain_lines)
        footprint.is_one_way |= inner.is_one_way
        for line, bit in zip(call.lines, own, strict=True):
            lines[line_of(line)] = bit if line >= 0 else self._logic.xor(bit, self._logic.true)

    def _by_a_claim(self, call: Call, proved: ProvedClaim, own: list[int]) -> bool:
        """Tell whether the claim served. Backwards, it needs a guess at the values before."""
        claim, name = proved.claim, call.block.label.name
        given, clean = own[: claim.inputs], range(claim.inputs, call.block.clean.stop)
        is_forwards = call.backwards == proved.is_mirrored
        if known := self._undoings.get((claim, is_forwards, tuple(given))):
            result, sign = known
        elif is_forwards:
            result, sign = self._applied(name, claim, given)
        elif claim.before:
            result = self.evaluation_on(claim.words, given).changed(claim.before, given)
            with self.numbers.sweeping(False):
                again, sign = self._applied(name, claim, result)
            self.expect(f"{name} is undone from one of its results", given, again)
        else:
            return False
        self._undoings[claim, not is_forwards, tuple(result)] = given, sign
        self.expect(
            f"the ancillas of {name} are 0", own[clean.start : clean.stop], [0] * len(clean)
        )
        own[: len(given) + len(clean)] = result + [0] * len(clean)
        self.sign = self._logic.xor(self.sign, sign)
        return True

    def _applied(self, name: str, claim: Claim, given: list[int]) -> tuple[list[int], int]:
        numbers, evaluation = self.numbers, self.evaluation_on(claim.words, given)
        try:
            evaluation.settle(claim.words.domain, numbers.confirm)
        except UnprovedError as error:
            raise UnprovedError(f"that {name} gets what it needs", error.row) from None
        evaluation.settle(claim.ensures, numbers.assume)
        return evaluation.changed(claim.words.outputs, given), evaluation.flag(claim.sign)

    def evaluation(self, words: WordGraph, given: Callable[[int, int], Value]) -> Evaluation[Value]:
        """Return the evaluation of a graph, given its inputs by their first line and size."""
        return Evaluation(self.numbers, words, given, self._called)

    def evaluation_on(self, words: WordGraph, bits: Sequence[int]) -> Evaluation[Value]:
        """Return the evaluation of a graph on some lines."""
        return self.evaluation(words, lambda at, size: self.numbers.register(bits[at : at + size]))

    def _called(self, callee: Callee, arguments: Sequence[Value]) -> Value:
        """A routine means its words, or 0 outside their domain. Backwards, its gates guess."""
        numbers, takes, given = self.numbers, self.numbers.constant(1), list[int]()
        for kind, argument in zip(callee.parameters, arguments, strict=True):
            fits = (
                numbers.apply(LESS, -1, argument),
                numbers.apply(LESS, argument, value_count(kind)),
            )
            takes = numbers.apply(AND, takes, numbers.apply(AND, *fits))
            given += numbers.bits(argument, kind.bits)
        if (words := callee.words) and not callee.backwards:
            evaluation = self.evaluation_on(words, given)
            takes = numbers.apply(SELECT, takes, evaluation.at(words.domain), 0)
            return numbers.apply(SELECT, takes, numbers.of_bits(evaluation.outputs()), 0)
        lines, sign = given + [0] * (len(callee.call.lines) - len(given)), self.sign
        with numbers.sweeping(True):
            self._call(callee.call, lines, Footprint())
            result, self.sign = [lines[line] for line in callee.result_lines], sign
            if words:
                evaluation = self.evaluation_on(words, result)
                evaluation.settle(words.domain, numbers.confirm)
                step = "a routine is undone from one of its results"
                self.expect(step, evaluation.outputs(), given)
        return numbers.apply(SELECT, takes, numbers.of_bits(result), 0)


def _check_lines(controls: Sequence[int], targets: Sequence[int]) -> None:
    read = {line if line >= 0 else ~line for line in controls}
    if len(read) < len(controls) or not read.isdisjoint(targets) or min(targets, default=0) < 0:
        raise UnprovedError("that a gate's lines are distinct")
