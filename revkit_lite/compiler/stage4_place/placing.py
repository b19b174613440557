"""Give a plan's wires their lines, and each step the cheapest blocks that fit beside them."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from itertools import accumulate, chain, islice
from typing import NamedTuple

from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, OutOfAncillasError
from revkit_lite.compiler.stage3_schedule.steps import Act, Copy, Drop, Plan, Take
from revkit_lite.ir.block_rewrites import gates_in
from revkit_lite.ir.blocks import Block, Call, Label, Pair, Part, Site, Uncompute, undone, whole
from revkit_lite.ir.gate import line_of


class Placed(NamedTuple):
    """A plan as one call on all the lines that it needs, and an account of its steps in order."""

    call: Call
    price: float
    account: Sequence[str]

    @property
    def rank(self) -> tuple[float, int, int]:
        """What is least for the best."""
        return self.price, len(self.call.lines), self.call.block.tally.gates


def placed(plan: Plan, library: BlockLibrary, width: int) -> Placed:
    """Return a plan on at most `width` lines, or raise `OutOfAncillasError`.

    >>> from revkit_lite.ir.blocks import steps_of_call
    >>> swap = Plan(ends=[7, 8], garbage=[], steps=[], starts=[8, 7])
    >>> len(steps_of_call(placed(swap, BlockLibrary(lambda *_: 1, False), 2).call))
    3
    """
    least = max(len(plan.ends), len(plan.starts))
    if max(least, _most_wires(plan)) > width:
        raise OutOfAncillasError
    placer = _Placer(plan, library, width)
    b = placer.builder
    if (tally := library.tally(parts := undone(b.parts))).price == math.inf:
        raise OutOfAncillasError
    sites = [placer.sites.get(position) for position in reversed(range(len(parts)))]
    block = Block(Label("plan", (least,)), parts, max(b.reach - least, 0), tally, sites)
    return Placed(whole(block), tally.price, placer.account[::-1])


def _most_wires(plan: Plan) -> int:
    at_the_end = len(plan.garbage) + sum(wire is not None for wire in plan.ends)
    changes = (isinstance(step, Take) - isinstance(step, Drop) for step in plan.steps)
    return max(accumulate(changes, initial=at_the_end))


class _Placer:
    def __init__(self, plan: Plan, library: BlockLibrary, width: int) -> None:
        self._homes = {wire: line for line, wire in enumerate(plan.starts) if wire is not None}
        self._lines = {wire: line for line, wire in enumerate(plan.ends) if wire is not None}
        self._free = sorted(set(range(width)).difference(self._lines.values()))
        self.builder = Builder(library, self._free)
        self.account: list[str] = []
        self.sites: dict[int, Site] = {}  # by the position of each part that an action wrote
        self._busy = set(self._lines.values())
        for wire in sorted(plan.garbage, key=lambda wire: wire not in self._homes):
            self._take(wire)
        for step in plan.steps:
            match step:
                case Take(wire):
                    self._take(wire)
                case Drop(wire):
                    self._busy.remove(self._lines[wire])
                    insort(self._free, self._lines.pop(wire))
                case Copy(source, target):
                    controls = [] if source is None else [self._lines[source]]
                    self.builder.flip(controls, self._lines[target])
                case Act():
                    self._act(step)
        self._go_home()

    def _take(self, wire: int) -> None:
        """Take the line on which the wire starts if that is free, and else the lowest."""
        if not self._free:
            raise OutOfAncillasError
        place = bisect_left(self._free, home := self._homes.get(wire, 0))
        line = self._lines[wire] = self._free.pop(
            place if self._free[place : place + 1] == [home] else 0
        )
        self._busy.add(line)
        self.builder.reach = max(self.builder.reach, line + 1)

    def _go_home(self) -> None:
        wires = {line: wire for wire, line in self._lines.items()}
        for wire, home in self._homes.items():
            if (line := self._lines[wire]) != home:
                if (other := wires.get(home)) is None:
                    self.builder.move([line], [home])
                    del wires[line]
                else:
                    self.builder.swap([line], [home])
                    wires[line], self._lines[other] = other, line

    def _act(self, act: Act) -> None:
        b, first = self.builder, len(self.builder.parts)
        sums = [{self._lines[wire] for wire in read.wires} for read in chain(*act.reads)]
        choices = [False, True] if any(len(each) > 1 for each in sums) else [False]
        b.cheapest(*(partial(self._gathered, act, sums, copies) for copies in choices))
        b.parts[first:] = filter(lambda part: gates_in([part]), b.parts[first:])
        for position, part in enumerate(b.parts[first:], first):
            lent = set(map(line_of, _lines_of(part))) - self._busy
            self.sites[position] = Site(act.origin, len(self._busy) + len(lent))
        verb = "do" if act.undoes or not act.wires else "undo"
        self.account.append(f"{verb} {act.name}, beside {len(self._lines)} lines in use")

    def _gathered(self, act: Act, given: Sequence[set[int]], copies: bool) -> None:
        """Give each bit that is read a line of its own: an ancilla, or one of its summands."""
        b, sums = self.builder, [set(each) for each in given]
        claims = {min(each): k for k, each in enumerate(sums) if len(each) == 1}
        hosts = {k: line for line, k in claims.items()}
        others = [k for k in range(len(sums)) if k not in hosts]
        with ExitStack() as stack:
            for done, k in enumerate(others, 1):
                if copies or not (unclaimed := [line for line in sums[k] if line not in claims]):
                    (host,) = stack.enter_context(b.ancillas(1))
                else:
                    sums[k].remove(host := min(unclaimed))
                    for later in others[done:]:
                        if host in sums[later]:
                            sums[later] ^= sums[k]
                hosts[k], claims[host] = host, k
                stack.enter_context(b.around(b.copy, sorted(sums[k]), [host] * len(sums[k])))
            reads = enumerate(chain(*act.reads))
            signed = (~hosts[k] if read.negated else hosts[k] for k, read in reads)
            registers = [list(islice(signed, len(word))) for word in act.reads]
            with b.backwards(act.undoes):
                act.action(b, *registers, [self._lines[wire] for wire in act.wires])


def _lines_of(part: Part) -> Sequence[int]:
    if isinstance(part, Pair):
        return max(map(_lines_of, part), key=len)
    if isinstance(part, Uncompute):
        return [part.target]
    return part.lines if isinstance(part, Call) else part.controls + part.targets
