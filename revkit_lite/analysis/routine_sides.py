"""A routine as one side of a comparison: its words, or a flat circuit and the rows that count."""

import time
from itertools import accumulate

import attrs

from revkit_lite.analysis.realization import conjunction
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.flat_routines import flat_circuit
from revkit_lite.ir.function import BooleanFunction, domain_of, function_of_words
from revkit_lite.ir.gate import moved
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.routine import Routine, call_of, compiled_of, controls_of
from revkit_lite.ir.types import scalars_of, value_count
from revkit_lite.ir.verdict import Verdict, refuted, undecided
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import results_on

_MARKS = "names", "input_labels", "output_labels", "constants", "garbage"


class _LateError(Exception):
    """The time for a comparison has passed."""


def by_their_words(a: Routine, b: Routine | BooleanFunction, deadline: float) -> Verdict | None:
    """Compare the functions of proved routines, at any size. Return None if those cannot tell.

    >>> from revkit_lite import compile_function
    >>> a, b = (compile_function(f, [64], [66]) for f in (lambda x: 3 * x, lambda x: 4 * x - x))
    >>> by_their_words(a, b, deadline=float("inf")).status
    'proved'
    """
    from revkit_lite.prover.claims import words_for
    from revkit_lite.prover.proof import compare

    def beat() -> None:
        if time.monotonic() > deadline:
            raise _LateError

    own, other = compiled_of(a), compiled_of(b).function if isinstance(b, Routine) else b
    if isinstance(b, Routine) and (_kind(a) != _kind(b) or b.verdict.status != "proved"):
        return None
    shapes = {(each.num_inputs, each.num_outputs) for each in (own.function, other)}
    if a.verdict.status != "proved" or call_of(a).backwards or len(shapes) > 1:
        return None
    if not (first := words_for(own.function)) or not (second := words_for(other)):
        return None
    try:
        verdict = compare(first, second, isinstance(b, Routine), [x.start for x in own.rows], beat)
    except _LateError:
        return undecided("time_limit left no time to compare their words")
    if (row := verdict.counterexample) is None:
        return verdict
    if results_on(second, [row]) == [None]:  # what b does there, only its gates can tell
        return None
    return refuted(row | (1 << controls_of(a)) - 1 << a.num_qubits - controls_of(a))


def _kind(routine: Routine) -> tuple[object, ...]:
    """What two routines must share for equal functions to make them the same."""
    compiled = compiled_of(routine)
    sums = (
        list(map(value_count, scalars_of(compiled.signature.outputs)))
        if compiled.form == "add"
        else []
    )
    return compiled.form, compiled.garbage, controls_of(routine), call_of(routine).backwards, sums


def occurring_rows(routine: Routine) -> Graph | None:
    """Return a flag that the first lines hold values of their types, and meet the assertions."""
    compiled = compiled_of(routine)
    flags = [domain_of(compiled.function)]
    _, _, inputs, outputs = compiled.signature
    kinds = list(scalars_of(inputs + outputs if compiled.form == "add" else inputs))
    if any(value_count(kind) < 1 << kind.bits for kind in kinds):
        builder, sizes = WordBuilder(), [kind.bits for kind in kinds]
        inside: Number = 1
        for kind, start in zip(kinds, accumulate(sizes, initial=0), strict=False):
            is_below = builder.make(
                Operator.LESS, builder.input(start, kind.bits), value_count(kind)
            )
            inside = builder.make(Operator.AND, inside, is_below)
        words = builder.graph(sizes, [inside], [1], builder.literal(inside))
        flags.append(domain_of(function_of_words(words)))
    return conjunction(flags)


def with_ancillas_last(routine: Routine) -> Circuit:
    """Return a routine's flat circuit, with its controls and the line of its sign moved down.

    >>> from revkit_lite import compile_function, controlled
    >>> sign = compile_function(lambda x: x == 15, [4], form="phase", measure=True)
    >>> with_ancillas_last(controlled(sign)).names[3:7]
    ('x[3]', 'control', 'sign0', 'ancilla0')
    """
    flat, own = flat_circuit(routine), compiled_of(routine).own_lines
    last = routine.num_qubits - controls_of(routine)
    order = [*range(own), *range(last, flat.num_lines), *range(own, last)]
    places = {line: place for place, line in enumerate(order)}
    header = {name: [getattr(flat, name)[line] for line in order] for name in _MARKS}
    return Circuit(flat.num_lines, [moved(gate, places) for gate in flat.gates], **header)


def labelled_for(routine: Routine, function: BooleanFunction) -> Circuit:
    """Return a routine's flat circuit, with the labels by which `realizes` tells its form."""
    flat, names = with_ancillas_last(routine), function.output_names
    if compiled_of(routine).form != "in_place" or len(names) > flat.num_lines:
        return flat
    others = ["g" if is_garbage else "0" for is_garbage in flat.garbage[len(names) :]]
    return attrs.evolve(flat, output_labels=[*names, *others])
