"""A function whose parameters and results have types. Its trace is on their raw words."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from revkit_lite.ir.callees import words_in
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.types import (
    Fixed,
    Type,
    bits_of,
    decoded,
    encoded,
    is_valid,
    limits_of,
    parted,
    scalars_of,
    type_text,
)
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.models.typed_values import joined, raws_of, value_of
from revkit_lite.tracing.objects.floats import MANTISSA_BITS
from revkit_lite.tracing.objects.records import type_of
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.subject import EXCLUDED, Subject


class TypedSubject(Subject):
    """`sizes` are those of the words, of which a list or a `Bytes` has several.

    >>> from revkit_lite.ir.types import Int
    >>> TypedSubject(abs, Signature("abs", ("x",), (Int(4),), (Int(5),)), False).run(0b1101)
    [3]
    """

    def __init__(
        self,
        function: Callable[..., Any],
        signature: Signature,
        assumes: bool,
        error: float | None = None,
    ) -> None:
        super().__init__(lambda *_: 0, [kind.bits for kind in words_in(signature.inputs)], assumes)
        self.function, self.name, self._signature = function, signature.name, signature
        self.parameters, self.error = list(signature.parameters), error
        self.wanted = [kind.bits for kind in words_in(signature.outputs)]
        for name, kind in zip(signature.parameters, signature.inputs, strict=True):
            for each in scalars_of(kind):
                if (
                    isinstance(each, Fixed)
                    and each.bits - each.signed > MANTISSA_BITS
                    and not error
                ):
                    raise RevkitError(
                        f"{self.name}: {name} is a {type_text(each)}, but a float holds "
                        f"{MANTISSA_BITS} bits; with error=, all of its bits count"
                    )

    def _arguments(self, row: int) -> list[Any]:
        return list(decoded(self._signature.inputs, row))

    def run(self, row: int) -> Any:
        """Return the words of the results."""
        if not is_valid(self._signature.inputs, row) or (result := super().run(row)) is EXCLUDED:
            return EXCLUDED
        outputs, raw = self._signature.outputs, 0
        is_several = isinstance(result, tuple | list) and not self._is_one_list(
            type(result), result
        )
        if len(parts := result if is_several else [result]) != len(outputs):
            raise RevkitError(self._miscounted(len(parts)))
        for name, kind, part in reversed(
            list(zip(self._signature.results, outputs, parts, strict=True))
        ):
            try:
                raw = raw << bits_of(kind) | encoded(
                    name, kind, self._near(kind, part), rounds=True
                )
            except RevkitError as error:
                raise RevkitError(f"{error}, for {self.shown(row)}") from None
        return parted(raw, self.wanted)

    def _near(self, kind: Type, value: Any) -> Any:
        """Within an error, the end of a type stands for what lies just beyond."""
        if isinstance(kind, tuple) and isinstance(value, list | tuple) and len(value) == len(kind):
            return list(map(self._near, kind, value))
        if isinstance(value, np.ndarray) and not value.ndim:
            value = value.item()
        if not (self.error and isinstance(kind, Fixed) and isinstance(value, float)):
            return value
        least, most = (Fraction(end, 1 << kind.fraction_bits) for end in limits_of(kind))
        nearest = least if value < least else most if value > most else value
        return nearest if abs(value - nearest) <= self.error else value

    def _as_python_sees(self, row: int) -> int:
        """Drop those low bits of a `Fixed` that no float holds."""
        kinds = words_in(self._signature.inputs)
        for kind, start, raw in zip(kinds, self.starts, parted(row, self.sizes), strict=False):
            if isinstance(kind, Fixed):
                units = raw - (raw >> kind.bits - 1 << kind.bits) * kind.signed
                row -= raw % (1 << max(units.bit_length() - MANTISSA_BITS, 0)) << start
        return row

    def _are_close(self, traced: list[Any], found: list[Any]) -> bool:
        """A formula may be spelt otherwise than Python has it."""
        if not self.error or EXCLUDED in (*traced, *found):
            return False
        return all(
            abs(decoded(kind, a) - decoded(kind, b)) <= self.error + 0.5**kind.fraction_bits
            if isinstance(kind, Fixed)
            else a == b
            for kind, a, b in zip(words_in(self._signature.outputs), traced, found, strict=True)
        )

    def traced_arguments(self, paths: Paths) -> list[Any]:
        raws = map(paths.words.input, self.starts, self.sizes)
        return [value_of(paths, kind, raws) for kind in self._signature.inputs]

    def traced_result(self, paths: Paths, result: Any) -> Any:
        signature = self._signature

        def of_parts(parts: list[Any]) -> Any:
            if len(parts) != len(signature.outputs):
                paths.throw(Raised(TypeError, self._miscounted(len(parts))))
            named = zip(signature.results, signature.outputs, parts, strict=True)
            return joined(paths, [raws_of(paths, *each, rounds=True) for each in named])

        if issubclass(kind := type_of(result), tuple | list) and not self._is_one_list(
            kind, result
        ):
            return items_of(paths, result, of_parts)
        return of_parts([result])

    def _is_one_list(self, kind: type, result: Any) -> bool:
        """A list's type takes the whole of a list, or of a tuple that holds more than that list."""
        first, *others = self._signature.outputs
        is_wrapped = issubclass(kind, tuple) and len(result) == 1
        return isinstance(first, tuple) and not others and not (is_wrapped and len(first) > 1)

    def _miscounted(self, count: int) -> str:
        return (
            f"it returns {count} value(s), but outputs has {len(self._signature.outputs)} type(s)"
        )
