"""The bit-plane simulator: 64 rows a word, in place, one cache-sized block at a time.

A line that V gates act on holds V^k|0>. Its plane has the high bit of k, and a second plane has
the low bit, so the line is Boolean exactly where the second plane is 0.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import lowest
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step, V

Planes = NDArray[np.uint64]

WORD_BITS = 6  # a word holds 2^6 rows
ALL_ROWS = np.uint64(2**64 - 1)
# A block should stay in a core's second-level cache, yet be long enough to hide numpy's overhead.
_BLOCK_BYTES = 1 << 20
_MIN_WORDS, _MAX_WORDS = 1 << 8, 1 << 13  # fewer pay numpy's overhead, and more miss the cache
_MAX_BLOCK_BYTES = 1 << 24  # for thousands of lines, memory matters more than that overhead
_WORD_PATTERNS = [sum(1 << row for row in range(64) if row >> bit & 1) for bit in range(WORD_BITS)]


def block_words(width: int) -> int:
    """Return how many words each line of a block should have: a power of two."""
    words = min(max(_BLOCK_BYTES // (8 * (width + 1)), _MIN_WORDS), _MAX_WORDS)
    words = max(min(words, _MAX_BLOCK_BYTES // (8 * (width + 1))), 1)
    return 1 << words.bit_length() - 1


class Kernel:
    """Steps compiled into numpy calls on one block. Fill `planes`, call `run`, read `planes`."""

    def __init__(self, steps: Sequence[Step], width: int, words: int) -> None:
        self.planes: Planes = np.zeros((width, words), np.uint64)
        self.non_boolean: Planes = np.zeros(words, np.uint64)
        self._lines = list(self.planes)
        self._scratch = np.zeros(words, np.uint64)
        self._ones = np.full(words, ALL_ROWS)
        self._low = {t: np.zeros(words, np.uint64) for turns, _, t in steps if turns != NOT}
        self._calls: list[tuple[Callable[..., Any], Planes, Planes, Planes]] = []
        # A line is stored inverted for as long as that suits its controls, so NOT gates are free.
        self._inverted = [False] * width
        self._unchecked: set[int] = set()
        for step in steps:
            self._compile(*step)
        for line in range(width):
            self._face(line)

    def _face(self, control: int) -> Planes:
        """Return the plane that is 1 where `control` fires."""
        line = line_of(control)
        plane = self._lines[line]
        if line in self._unchecked:
            self._unchecked.remove(line)
            self._calls.append((np.bitwise_or, self.non_boolean, self._low[line], self.non_boolean))
        if self._inverted[line] != (control < 0):
            self._inverted[line] = control < 0
            self._calls.append((np.bitwise_xor, plane, self._ones, plane))
        return plane

    def _compile(self, turns: int, controls: tuple[int, ...], target: int) -> None:
        calls, scratch, plane = self._calls, self._scratch, self._lines[target]
        if turns == NOT and not controls:
            self._inverted[target] ^= True
            return
        fired = self._face(controls[0]) if controls else self._ones
        for control in controls[1:]:
            calls.append((np.bitwise_and, fired, self._face(control), scratch))
            fired = scratch
        if turns == NOT:
            calls.append((np.bitwise_xor, plane, fired, plane))
            return
        low = self._low[target]
        carry = [(np.bitwise_and, fired, low, scratch), (np.bitwise_xor, plane, scratch, plane)]
        count = [(np.bitwise_xor, low, fired, low)]
        calls += [*carry, *count] if turns == V else [*count, *carry]
        self._unchecked.add(target)

    def run(self) -> None:
        """Apply the steps. `non_boolean` then marks the rows whose result means nothing."""
        if self._low:
            for plane in (self.non_boolean, *self._low.values()):
                plane.fill(0)
        for operation, left, right, out in self._calls:
            operation(left, right, out)


def exhaustive_words(constants: Sequence[int | None]) -> int:
    """Return the block length for `exhaustive_blocks`."""
    free = constants.count(None)
    return min(block_words(len(constants)), 1 << max(free - WORD_BITS, 0))


def exhaustive_blocks(constants: Sequence[int | None], words: int) -> Iterator[Planes]:
    """Yield every assignment of the lines that are not constant, in order, in one reused block.

    With fewer than 64 assignments, they repeat to fill the word.
    """
    block = np.zeros((len(constants), words), np.uint64)
    block[[line for line, value in enumerate(constants) if value]] = ALL_ROWS
    free = [line for line, value in enumerate(constants) if value is None]
    inside = WORD_BITS + words.bit_length() - 1
    for bit, line in enumerate(free[:inside]):
        if bit < WORD_BITS:
            block[line] = _WORD_PATTERNS[bit]
        else:
            block[line] = (np.arange(words) >> bit - WORD_BITS & 1).astype(np.uint64) * ALL_ROWS
    for number in range(1 << len(free[inside:])):
        for bit, line in enumerate(free[inside:]):
            block[line].fill(ALL_ROWS if number >> bit & 1 else 0)
        yield block


def first_row(plane: Planes) -> int:
    """Return the first row on which a plane that is not all zero is 1."""
    word = int(np.flatnonzero(plane)[0])
    return word * 64 + lowest(int(plane[word]))


def row_value(planes: Planes, row: int) -> int:
    """Return one row of a block as an integer."""
    column = planes[:, row >> WORD_BITS] >> np.uint64(row & 63) & np.uint64(1)
    return int.from_bytes(np.packbits(column != 0, bitorder="little").tobytes(), "little")


def transpose_bits(rows: NDArray[np.uint8], columns: int) -> NDArray[np.uint8]:
    """Transpose a bit matrix whose rows are packed into bytes, lowest bit first."""
    matrix = np.unpackbits(rows, axis=1, count=columns, bitorder="little")
    return np.packbits(np.ascontiguousarray(matrix.T), axis=1, bitorder="little")
