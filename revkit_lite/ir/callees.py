"""A routine as the word graph of another function sees it."""

from collections.abc import Sequence
from functools import cached_property

import attrs

from revkit_lite.ir.block_rewrites import with_signs_as_flips
from revkit_lite.ir.blocks import Call
from revkit_lite.ir.function import words_of
from revkit_lite.ir.routine import Compiled
from revkit_lite.ir.types import (
    Bytes,
    ScalarType,
    Type,
    UInt,
    bits_of,
    parted,
    scalars_of,
    value_count,
)
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.ir.word_values import results_on, work_of

_WORK_OF_A_PART = 100  # of a plan, when it is run by its gates or its contract


def words_in(kind: Type) -> list[ScalarType]:
    """Return the types of the words in which a trace holds a value. Each byte is a word."""
    return [
        word
        for scalar in scalars_of(kind)
        for word in ([UInt(8)] * scalar.length if isinstance(scalar, Bytes) else [scalar])
    ]


@attrs.frozen
class Callee:
    """Its arguments are raw words, and its results one word. In place, it can go `backwards`."""

    compiled: Compiled
    backwards: bool

    @cached_property
    def parameters(self) -> list[ScalarType]:
        """The type of each argument."""
        signature = self.compiled.signature
        return words_in(signature.outputs if self.backwards else signature.inputs)

    @cached_property
    def width(self) -> int:
        """The bits of all results."""
        signature = self.compiled.signature
        return bits_of(signature.inputs if self.backwards else signature.outputs)

    @cached_property
    def call(self) -> Call:
        """Its blocks. A sign becomes a flip of one more, last line."""
        call = self.compiled.call._replace(backwards=self.backwards)
        return with_signs_as_flips(call) if self.compiled.form == "phase" else call

    @property
    def result_lines(self) -> range:
        """The lines of `call` on which the results end."""
        return self.compiled.result_lines or range(len(self.call.lines))[-1:]

    @property
    def words(self) -> WordGraph | None:
        """The function as it was traced and recognised, if it was."""
        compiled = self.compiled
        return words_of(compiled.function if compiled.form == "add" else compiled.planned)

    @cached_property
    def work(self) -> int:
        """About how long a call takes, as `work_of` counts."""
        own = work_of(self.words) if self.words else 0  # the real call and the graph's each take it
        return 2 * own + len(self.call.lines) + _WORK_OF_A_PART * len(self.call.block.parts)

    @property
    def example(self) -> list[int]:
        """Some arguments that occur."""
        start, end, _ = self.compiled.rows[0]
        return parted(end if self.backwards else start, [kind.bits for kind in self.parameters])

    def takes(self, arguments: Sequence[int]) -> bool:
        """Tell whether some arguments occur."""
        return self._result(arguments) is not None

    def result(self, arguments: Sequence[int]) -> int:
        """Return the results, or 0 for arguments that cannot occur."""
        return self._result(arguments) or 0

    def _result(self, arguments: Sequence[int]) -> int | None:
        raw = 0
        for kind, argument in reversed(list(zip(self.parameters, arguments, strict=True))):
            if not 0 <= argument < value_count(kind):
                return None
            raw = raw << kind.bits | argument
        if self.words and not self.backwards:
            return results_on(self.words, [raw])[0]
        return self.compiled.result(raw, self.backwards)
