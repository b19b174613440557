"""Run nested blocks on many rows at once, by their gates or by their contracts."""

from collections.abc import Callable
from functools import cache, reduce
from itertools import accumulate, pairwise
from operator import or_

from revkit_lite.ir.beats import Beat, no_beat
from revkit_lite.ir.blocks import (
    Block,
    Call,
    Move,
    Purpose,
    Uncompute,
    parts_of,
    vented_form,
    whole,
)
from revkit_lite.ir.table_rows import columns_of

MAX_RUN_GATES = 5_000_000  # so many are run one by one within seconds


class BlockRun:
    """One run. A block goes by its contract if it has one and `is_stated` says so.

    `signs` has the rows whose sign has flipped. `faults` has those on which an AND met a line that
    was not 0, an erasure did not leave 0, or a block was called outside what it needs.

    >>> from revkit_lite.ir.blocks import Label, Tally, whole
    >>> block = Block(Label("and", (3,)), [Move(Purpose.AND, (0, 1), (2,))], 0, Tally(1, 1, 1))
    >>> run = BlockRun(rows=2)
    >>> run.after(whole(block), [0b11, 0b11, 0b10]), run.faults
    ([3, 3, 1], 2)
    """

    def __init__(
        self, rows: int, is_stated: Callable[[Block], bool] = lambda _: False, beat: Beat = no_beat
    ) -> None:
        self._rows, self._full, self._is_stated, self._beat = rows, (1 << rows) - 1, is_stated, beat
        self._parts_of = cache(parts_of)
        self.signs = self.faults = 0

    def after(self, call: Call, planes: list[int]) -> list[int]:
        """Change each line's plane as a call does, and return them."""
        block, full = call.block, self._full
        own = [planes[x] if x >= 0 else planes[~x] ^ full for x in call.lines]
        if not (block.label.writer and self._is_stated(block) and self._by_contract(call, own)):
            self._beat()
            vented = self._by_its_vented_form(call, own)
            self._by_parts(call, own)
            for plane, other in zip(own, vented, strict=False):
                self.faults |= plane ^ other
        for line, plane in zip(call.lines, own, strict=True):
            if line >= 0:
                planes[line] = plane
            else:
                planes[~line] = plane ^ full
        return planes

    def _by_its_vented_form(self, call: Call, planes: list[int]) -> list[int]:
        """Return what that would leave on the first lines, if the call has one."""
        if not (vented := vented_form(call, measure=True)):
            return []
        block, first = vented
        after = self.after(whole(block), planes[:first] + [0] * (block.width - first))
        self.faults |= reduce(or_, after[first:])
        return after[:first]

    def _by_parts(self, call: Call, planes: list[int]) -> None:
        opened = parts_of if call.block.template else self._parts_of
        for part in opened(call.block, call.backwards):
            if type(part) is Move:
                purpose, controls, targets = part
                fires = self._fired(controls, planes)
                if purpose is Purpose.AND:
                    self.faults |= planes[targets[0]]
                elif purpose is Purpose.UNAND:
                    self.faults |= planes[targets[0]] ^ fires
                elif purpose is Purpose.SIGN:
                    self.signs ^= fires
                for target in targets if fires else ():
                    planes[target] ^= fires
            elif isinstance(part, Uncompute):
                for product in part.products:
                    planes[part.target] ^= self._fired(product, planes)
                self.faults |= planes[part.target]
            elif isinstance(part, Call):
                self.after(part, planes)

    def _fired(self, controls: tuple[int, ...], planes: list[int]) -> int:
        rows = self._full
        for control in controls:
            rows &= planes[control] if control >= 0 else ~planes[~control]
        return rows

    def _by_contract(self, call: Call, planes: list[int]) -> bool:
        """Tell whether the contract served. Not every one can be read backwards."""
        sizes, writer = call.block.label.sizes, call.block.label.writer
        spans = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
        rows = list(zip(*(columns_of(planes[span], self._rows) for span in spans), strict=True))
        apply = writer.contract.undone if call.backwards else writer.contract.applied
        fixed = call.block.label.fixed_values
        results = [apply(sizes, values, fixed) for values in rows]
        if call.backwards and None in results and not call.block.template:
            return False
        for k, result in enumerate(results):
            self.faults |= (result is None) << k
            self.signs ^= bool(result and result[1]) << k
        for line in call.block.clean:
            self.faults |= planes[line]
        after = [result[0] if result else old for result, old in zip(results, rows, strict=True)]
        for k, (span, size) in enumerate(zip(spans, sizes, strict=True)):
            planes[span] = columns_of([values[k] for values in after], size)
        return True
