"""A routine that is called in traced code becomes one word, and keeps its blocks."""

import math
from collections.abc import Sequence
from functools import partial, reduce
from itertools import accumulate, repeat
from typing import Any

from revkit_lite.ir.callees import Callee, words_in
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.routine import (
    Routine,
    compiled_of,
    controls_of,
    runs_backwards,
    signature_for_calls,
)
from revkit_lite.ir.types import value_count
from revkit_lite.ir.word_builder import Number
from revkit_lite.ir.word_operators import Operator
from revkit_lite.tracing.machine.instructions.assertions import ASSERTION
from revkit_lite.tracing.models.typed_values import in_range, joined, numbers_in, raws_of, value_of
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import UntraceableError
from revkit_lite.tracing.state.words import Condition


def routine_call(paths: Paths, routine: Routine, arguments: Sequence[Any]) -> Any:
    """Return `routine(*arguments)`.

    >>> from revkit_lite import compile_function, cost
    >>> more = compile_function(lambda x: (x + 77) % 2**20, [20], form="in_place")
    >>> twice = compile_function(lambda x: more(more(x) ^ 1), [20], form="in_place")
    >>> twice(1), cost(twice) == 2 * cost(more)
    (156, True)
    """
    words, callee = paths.words, Callee(compiled_of(routine), runs_backwards(routine))
    try:
        name, parameters, inputs, outputs = signature_for_calls(routine)
    except RevkitError as error:
        raise UntraceableError(str(error)) from None
    if len(arguments) != len(inputs):
        paths.throw(Raised(RevkitError, f"{name} takes {len(inputs)} input(s)"))
    if paths.is_catching():
        raise UntraceableError(f"{name} is a routine, whose errors cannot be caught")
    given = zip(parameters, inputs, arguments, strict=True)
    parts = [raws_of(paths, f"{each} of {name}", kind, x, rounds=False) for each, kind, x in given]
    raws = numbers_in(paths, joined(paths, parts))
    control, fires = [], TRUE
    if count := controls_of(routine):
        control = [raws.pop()]
        fires = words.equal(control[0], (1 << count) - 1)
    occurs = _occurs(paths, callee, raws)
    paths.throw_if(occurs ^ 1, ASSERTION.kind, ASSERTION.problem)
    safe = raws
    if not paths.heap.is_unconditional():  # its gates run on the other rows too
        safe = list(map(partial(words.select, occurs), raws, callee.example))
    whole = words.make(Operator.CALL, *safe, detail=(callee,))
    is_in_place = callee.compiled.form == "in_place"
    kinds = outputs[:-1] if count and is_in_place else outputs
    sizes = [kind.bits for kind in words_in(kinds)]
    if count and is_in_place and sizes != [kind.bits for kind in callee.parameters]:
        raise UntraceableError(f"{name} is controlled, and its results lie unlike its parameters")
    fields = zip(accumulate(sizes, initial=0), sizes, strict=False)
    results = [words.and_(words.shift_right(whole, at), (1 << size) - 1) for at, size in fields]
    if count:
        pairs = zip(results, words_in(kinds), raws if is_in_place else repeat(0), strict=False)
        results = [words.select(fires, in_range(paths, x, kind), idle) for x, kind, idle in pairs]
    found = iter([*results, *control])
    values = [value_of(paths, kind, found) for kind in outputs]
    return values[0] if len(values) == 1 else tuple(values)


def _occurs(paths: Paths, callee: Callee, raws: list[Number]) -> Condition:
    """Return where some words are an input that the routine was made for."""
    words, signature = paths.words, callee.compiled.signature
    if callee.backwards:
        counts = (math.prod(value_count(kind) for kind in words_in(x)) for x in signature[2:])
        if (callee.words and callee.words.asserts) or len(set(counts)) > 1:
            raise UntraceableError(
                f"it is not known which values {signature.name} gives, and so its inverse takes; "
                "state its domain by types, and not by assertions"
            )
    elif callee.words:
        return words.literal(words.embed(callee.words, raws, [callee.words.domain])[0])
    pairs = zip(raws, callee.parameters, strict=True)
    return reduce(words.both, (words.less(raw, value_count(kind)) for raw, kind in pairs), TRUE)
