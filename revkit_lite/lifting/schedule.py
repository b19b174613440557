"""Feed operations to a path sum in an order that keeps few H gates open.

An H gate is first only remembered. Behind it a line's X and Z trade places, so a controlled Z with
exactly one such line is a Toffoli gate. Any other gate there opens the H gate, and waits with
that until the gates that can close the open ones have run. This undoes interleaving.
"""

from collections.abc import Collection, Sequence
from heapq import heappop, heappush

from revkit_lite.algebra.polynomials import TooManyTermsError
from revkit_lite.ir.gate import Gate, line_of, toffoli
from revkit_lite.lifting.operations import (
    HALF,
    Erased,
    Event,
    Hadamard,
    NotLogicError,
    Phase,
    lines_of,
)
from revkit_lite.lifting.path_sum import PathSum
from revkit_lite.lifting.residue import Item

_BASE_WORK, _WORK_PER_OPERATION = 1_500_000, 400  # so that a refusal comes in linear time
_NEVER_CLOSED = "it leaves a superposition that is never closed"
_NOT_FOLLOWED = "it leaves a superposition that is not closed within the limit on work"


class Schedule:
    """Runs operations without V gates. `spelt_out` tells whether any H gate had to be opened.

    >>> Schedule([Hadamard(1), Phase(HALF, (0, 1)), Hadamard(1)]).items()
    [cnot(0, 1)]
    """

    def __init__(self, operations: Sequence[Event], clean: Collection[int] = ()) -> None:
        self.spelt_out = False
        self._operations = operations
        self._lines = [lines_of(operation) for operation in operations]
        self._sum = PathSum(_BASE_WORK + _WORK_PER_OPERATION * len(operations), clean)
        self._opened = self._sum.state.opened
        self._pending: dict[int, int] = {}  # each line behind an H gate, and that gate's position
        self._closing: list[int] = []
        self._plain: list[int] = []
        self._opening: list[tuple[int, int]] = []

    def items(self) -> list[Item]:
        """Return reversible and diagonal gates that equal the operations."""
        try:
            self._run()
            for line, position in self._pending.items():
                self._sum.hadamard(line, position)
        except TooManyTermsError:
            raise NotLogicError(min(self._opened.values(), default=0), _NOT_FOLLOWED) from None
        if self._opened:
            raise NotLogicError(min(self._opened.values()), _NEVER_CLOSED)
        return self._sum.state.items

    def _run(self) -> None:
        size = len(self._operations)
        waiting, followers, due = [0] * size, [list[int]() for _ in range(size)], list(range(size))
        following: dict[int, int] = {}
        for position in reversed(range(size)):
            lines = self._lines[position]
            for line in lines:
                if (later := following.get(line)) is not None:
                    followers[position].append(later)
                    waiting[later] += 1
                    # A one-qubit gate is due when the next wider gate on its line is.
                    due[position] = due[later] if len(lines) == 1 else position
                following[line] = position
        for position in range(size):
            if not waiting[position]:
                self._enqueue(position, due[position])
        for _ in range(size):
            position = self._next()
            self._apply(position)
            for later in followers[position]:
                waiting[later] -= 1
                if not waiting[later]:
                    self._enqueue(later, due[later])

    def _enqueue(self, position: int, due: int) -> None:
        lines = self._lines[position]
        if self._opens(position):
            heappush(self._opening, (due, position))
        elif self._opened and any(map(self._sum.is_superposed, lines)):
            heappush(self._closing, position)
        else:
            heappush(self._plain, position)

    def _next(self) -> int:
        if self._closing:
            return heappop(self._closing)
        if self._plain and (
            self._opened or not self._opening or self._plain[0] < self._opening[0][0]
        ):
            return heappop(self._plain)
        return heappop(self._opening)[1]

    def _opens(self, position: int) -> bool:
        operation = self._operations[position]
        return not (
            self._pending.keys().isdisjoint(self._lines[position])
            or isinstance(operation, Hadamard | Erased)
            or self._behind_hadamards(operation)
        )

    def _behind_hadamards(self, operation: Gate | Phase) -> Gate | Phase | None:
        """Return what an operation is once it has moved before the pending H gates, if simple."""
        pending = self._pending
        if isinstance(operation, Phase):
            plain, flipped = operation.controls, None
            if operation.angle != HALF:
                return None
        elif operation.kind == "toffoli":
            plain, flipped = (*operation.controls, *operation.targets), operation.targets[0]
            if not operation.controls:
                return Phase(HALF, plain)
        else:
            alike = not operation.controls or pending.keys() >= set(operation.targets)
            free = pending.keys().isdisjoint(map(line_of, operation.controls))
            return operation if operation.kind == "fredkin" and alike and free else None
        targets = [each for each in plain if (line_of(each) in pending) != (each == flipped)]
        if len(targets) != 1 or targets[0] < 0:
            return None
        return toffoli(*(each for each in plain if each != targets[0]), targets[0])

    def _apply(self, position: int) -> None:
        operation, pending = self._operations[position], self._pending
        if isinstance(operation, Erased):
            if operation.line in pending:
                self._sum.hadamard(operation.line, pending.pop(operation.line))
            self._sum.erase(operation.line, position)
            return
        if isinstance(operation, Hadamard):
            if pending.pop(operation.line, None) is not None:
                return
            if self._sum.is_superposed(operation.line):
                self._sum.hadamard(operation.line, position)
            else:
                pending[operation.line] = position
            return
        if behind := [line for line in self._lines[position] if line in pending]:
            if (simple := self._behind_hadamards(operation)) is None:
                self.spelt_out = True
                for line in behind:
                    self._sum.hadamard(line, pending.pop(line))
            elif isinstance(simple, Gate) and simple.kind == "fredkin" and len(behind) == 1:
                pending[sum(simple.targets) - behind[0]] = pending.pop(behind[0])
            operation = simple or operation
        if isinstance(operation, Phase):
            self._sum.phase(operation, position)
        else:
            self._sum.gate(operation)
