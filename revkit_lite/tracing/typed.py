"""A function whose parameters and results have types. Its trace is on their raw words."""

from collections.abc import Callable
from typing import Any

from revkit_lite.ir.callees import words_in
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.types import (
    Fixed,
    bits_of,
    decoded,
    encoded,
    is_valid,
    parted,
    scalars_of,
    type_text,
)
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.models.typed_values import joined, raws_of, value_of
from revkit_lite.tracing.objects.reals import MANTISSA_BITS
from revkit_lite.tracing.objects.records import type_of
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.subject import EXCLUDED, Subject


class TypedSubject(Subject):
    """`sizes` are those of the words, of which a list or a `Bytes` has several.

    >>> from revkit_lite.ir.types import Int
    >>> TypedSubject(abs, Signature("abs", ("x",), (Int(4),), (Int(5),)), False).run(0b1101)
    [3]
    """

    def __init__(self, function: Callable[..., Any], signature: Signature, assumes: bool) -> None:
        super().__init__(lambda *_: 0, [kind.bits for kind in words_in(signature.inputs)], assumes)
        self.function, self.name, self._signature = function, signature.name, signature
        self.parameters = list(signature.parameters)
        self.wanted = [kind.bits for kind in words_in(signature.outputs)]
        for name, kind in zip(signature.parameters, signature.inputs, strict=True):
            for each in scalars_of(kind):
                if isinstance(each, Fixed) and each.bits - each.signed > MANTISSA_BITS:
                    raise RevkitError(
                        f"{self.name}: {name} is a {type_text(each)}, but a float holds "
                        f"{MANTISSA_BITS} bits"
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
                raw = raw << bits_of(kind) | encoded(name, kind, part, rounds=True)
            except RevkitError as error:
                raise RevkitError(f"{error}, for {self.shown(row)}") from None
        return parted(raw, self.wanted)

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
