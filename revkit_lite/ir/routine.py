"""`Routine`: a compiled function, as nested calls of named blocks on typed registers."""

from __future__ import annotations

import hashlib
from functools import cache, cached_property
from itertools import accumulate
from typing import Any, Literal, NamedTuple

import attrs

from revkit_lite.ir import hooks
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.blocks import Block, Call, Pair, Part, toffoli_counter
from revkit_lite.ir.circuit import Circuit, distinct_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, words_of
from revkit_lite.ir.layout import Form, Layout
from revkit_lite.ir.profile import Profile, profile_of
from revkit_lite.ir.signature import Signature
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.types import Type, UInt, bits_of, decoded, encoded, is_valid, parted
from revkit_lite.ir.verdict import Verdict
from revkit_lite.ir.word_values import results_on

RoutineForm = Literal["oracle", "output", "add", "in_place", "phase"]

_FEW_GATES = 200  # so few run faster than their block's contract


class QubitRegister(NamedTuple):
    """A parameter or a result, and its qubits, the lowest bit first. A list's type is a tuple."""

    name: str
    type: Type
    qubits: tuple[int, ...]


class CheckedRow(NamedTuple):
    """All lines before and after a routine, on an input that occurs, and whether the sign flips."""

    start: int
    end: int
    is_negated: bool = False


def layout_for(planned: BooleanFunction, form: RoutineForm, garbage: bool) -> Layout:
    """Return where a routine's blocks hold a function. A sum is planned in place."""
    own: Form = "in_place" if form == "add" else form
    return Layout(own, planned.num_inputs, planned.num_outputs, garbage)


@attrs.frozen(eq=False)
class Compiled:
    """A function and its blocks, which a routine shares with its inverse and controlled forms."""

    signature: Signature
    function: BooleanFunction  # of the raw inputs, to the raw results
    planned: BooleanFunction  # the same as it was recognised, or for "add" that which adds in place
    form: RoutineForm
    call: Call
    garbage: bool
    measure: bool
    objective: str
    most_ancillas: int
    rows: tuple[CheckedRow, ...] = ()
    error_bound: float | None = None  # how far `function` can be from the real one

    @property
    def inputs(self) -> int:
        """How many lines the parameters take."""
        return self.function.num_inputs

    @property
    def layout(self) -> Layout:
        """Where the blocks hold the function that was planned."""
        return layout_for(self.planned, self.form, self.garbage)

    @property
    def result_lines(self) -> range:
        """The lines on which the results end."""
        first = 0 if self.form == "in_place" else self.inputs
        return range(first, first + (0 if self.form == "phase" else self.function.num_outputs))

    @property
    def own_lines(self) -> int:
        """How many lines there are besides the ancillas."""
        return self.inputs if self.form == "in_place" else self.result_lines.stop

    @property
    def free_lines(self) -> int:
        """How many lines need not start as 0."""
        return self.own_lines if self.form in ("oracle", "add") else self.inputs

    def occurs(self, raw: int) -> bool:
        """Tell whether an input is of its types, and meets the assertions."""
        words = words_of(self.function)
        return is_valid(self.signature.inputs, raw) and (
            not words or results_on(words._replace(outputs=()), [raw]) != [None]
        )

    def result(self, raw: int, backwards: bool = False) -> int | None:
        """Return the raw results by the blocks' contracts, or None if the input cannot occur."""
        if not (backwards or self.occurs(raw)):
            return None
        run = BlockRun(1, lambda block: block.tally.gates > _FEW_GATES)
        planes = list(columns_of([raw], len(self.call.lines)))
        (end,) = columns_of(run.after(self.call._replace(backwards=backwards), planes), 1)
        if backwards:
            return None if run.faults or end >> self.inputs or not self.occurs(end) else end
        lines = self.result_lines
        return end >> lines.start & (1 << len(lines)) - 1 if lines else run.signs


@attrs.frozen(repr=False, eq=False)
class Routine:
    """What `compile_function` returns. Call it as you would the function.

    >>> from revkit_lite import Mod, compile_function
    >>> triple = compile_function(lambda x: 3 * x % 1009, [Mod(1009)], form="in_place")
    >>> triple(400), triple.inverse()(191), triple.registers[0].qubits
    (191, 400, (0, 1, 2, 3, 4, 5, 6, 7, 8, 9))
    """

    verdict: Verdict
    _compiled: Compiled
    _call: Call  # on all qubits, with its controls, and not yet inverted
    _is_inverse: bool = False
    _controls: int = 0

    @property
    def name(self) -> str:
        """The name of the function."""
        return self._compiled.signature.name

    @property
    def num_qubits(self) -> int:
        """How many qubits there are, ancillas included."""
        return len(self._call.lines)

    @cached_property
    def registers(self) -> tuple[QubitRegister, ...]:
        """The parameters, then the results that have lines of their own, then any `control`."""
        compiled, signature = self._compiled, self._compiled.signature
        names, types = signature.parameters, signature.inputs
        if compiled.own_lines > compiled.inputs:
            names, types = names + signature.results, types + signature.outputs
        starts = list(accumulate(map(bits_of, types), initial=0))[:-1]
        if self._controls:
            names, types = (*names, "control"), (*types, UInt(self._controls))
            starts.append(self.num_qubits - self._controls)
        return tuple(
            QubitRegister(name, kind, tuple(range(start, start + bits_of(kind))))
            for name, kind, start in zip(distinct_names(names), types, starts, strict=True)
        )

    def inverse(self) -> Routine:
        """Return the routine that undoes this one. Nothing is planned again."""
        return attrs.evolve(self, is_inverse=not self._is_inverse)

    def profile(self) -> Profile:
        """Return the Toffoli gates and the peak qubits of each source line and block."""
        profile = profile_of(self.name, call_of(self), self._compiled.measure, self._controls)
        return attrs.evolve(profile, error_bound=self._compiled.error_bound)

    def __call__(self, *inputs: Any) -> Any:
        signature, backwards = signature_for_calls(self), runs_backwards(self)
        if len(inputs) != len(signature.inputs):
            raise RevkitError(
                f"{self.name} takes {len(signature.inputs)} input(s), "
                f"{', '.join(signature.parameters)}, but is given {len(inputs)}"
            )
        raw = 0
        for name, kind, value in reversed(list(zip(*signature[1:3], inputs, strict=True))):
            raw = raw << bits_of(kind) | encoded(f"{self.name}: {name}", kind, value)
        size = bits_of(signature.inputs) - self._controls
        given, control = parted(raw, [size, self._controls])
        if (result := self._compiled.result(given, backwards)) is None:
            problem = "is no result of the function" if backwards else "fails an assertion"
            raise _OutsideDomainError(f"{self.name}: this input {problem}")
        is_in_place = self._compiled.form == "in_place"
        if control != (1 << self._controls) - 1:
            result = given if is_in_place else 0
        values = decoded(signature.outputs, result | control << size if is_in_place else result)
        return values[0] if len(values) == 1 else tuple(values)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        compiled = self._compiled
        kind = compiled.signature, compiled.form, compiled.measure, compiled.garbage
        return *kind, self._is_inverse, self._controls, _digest(self._call)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Routine) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._compiled.signature)

    def __repr__(self) -> str:
        counts = f"qubits {self.num_qubits:,}, Toffoli gates {toffoli_count(self):,}"
        return f"<Routine {title_of(self)}: {counts}>"

    def _repr_html_(self) -> str | None:
        return hooks.as_html(self)


class _OutsideDomainError(RevkitError, AssertionError):
    """As the function itself would, a routine fails on an input that its assertions rule out."""


def compiled_of(routine: Routine) -> Compiled:
    """Return the function behind a routine."""
    return routine._compiled


def call_of(routine: Routine) -> Call:
    """Return what a routine does to all its qubits."""
    return routine._call._replace(backwards=routine._is_inverse)


def controls_of(routine: Routine) -> int:
    """Return how many of the last qubits are controls."""
    return routine._controls


def with_controls(routine: Routine, call: Call, controls: int) -> Routine:
    """Return a routine with the call that does its function under so many controls in all."""
    return attrs.evolve(routine, call=call, controls=controls)


def title_of(routine: Routine) -> str:
    """Return a routine's name, with what has been done to it."""
    title = f"{routine.name}.inverse()" if routine._is_inverse else routine.name
    return f"controlled({title})" if routine._controls else title


def runs_backwards(routine: Routine) -> bool:
    """Tell whether a call gives the inverse function. The other forms give f(x) either way."""
    return routine._is_inverse and routine._compiled.form == "in_place"


def signature_for_calls(routine: Routine) -> Signature:
    """Return what a call takes and gives. In place, a control comes back with the results."""
    compiled, signature = routine._compiled, routine._compiled.signature
    if runs_backwards(routine):
        if compiled.garbage:
            raise RevkitError(
                f"the inverse of {routine.name} also takes the garbage that it left, so it cannot "
                "be called on the results alone; simulate runs it on all lines"
            )
        is_alike = len(signature.inputs) == len(signature.outputs)
        names = signature.parameters if is_alike else signature.results
        signature = Signature(routine.name, names, signature.outputs, signature.inputs)
    if not routine._controls:
        return signature
    name, parameters, inputs, outputs = signature
    control = (UInt(routine._controls),)
    outputs += control if compiled.form == "in_place" else ()
    return Signature(name, (*parameters, "control"), inputs + control, outputs)


def toffoli_count(routine: Routine) -> int:
    """Add up a routine's Toffoli gates through its calls."""
    measure = routine._compiled.measure
    return toffoli_counter(measure).of(call_of(routine))


def checked_rows(routine: Routine) -> list[CheckedRow]:
    """Return a few rows of a routine, with its controls on, and then with each of them off."""
    count, rows = routine._controls, routine._compiled.rows
    on = (1 << count) - 1 << routine.num_qubits - count
    found = [CheckedRow(start | on, end | on, sign) for start, end, sign in rows]
    for k, (start, _, _) in enumerate(rows if count else ()):
        idle = start | on ^ 1 << routine.num_qubits - 1 - k % count
        found.append(CheckedRow(idle, idle))
    return [CheckedRow(b, a, sign) for a, b, sign in found] if routine._is_inverse else found


def header_of(routine: Routine) -> Circuit:
    """Return a circuit with no gates, and with a routine's names, constants and garbage marks."""
    compiled, width = routine._compiled, routine.num_qubits
    names = [f"ancilla{line - compiled.own_lines}" for line in range(width)]
    for name, _, qubits in routine.registers:
        for bit, line in enumerate(qubits):
            names[line] = f"{name}[{bit}]" if len(qubits) > 1 else name
    inner = range(width - routine._controls)
    is_clean = [line in inner and line >= compiled.free_lines for line in range(width)]
    ends = dict(zip(compiled.result_lines, compiled.function.output_names, strict=False))
    is_left = [compiled.garbage and x in inner and x not in ends for x in range(width)]
    if routine._is_inverse:
        is_clean = [x and not (compiled.garbage or k in ends) for k, x in enumerate(is_clean)]
        ends, is_left = {}, [False] * width
    labels = [
        ends.get(line, "g" if is_left[line] else "0" if is_clean[line] else name)
        for line, name in enumerate(names)
    ]
    return Circuit(
        width,
        names=distinct_names(names),
        output_labels=labels,
        constants=[0 if clean else None for clean in is_clean],
        garbage=is_left,
    )


def _digest(call: Call) -> bytes:
    """Deferred blocks are told by their fixed values, and all others by their parts."""

    @cache
    def of_block(block: Block) -> bytes:
        if block.template:
            held: object = of_block(block.template), hash(tuple(dict(block.label.options).values()))
        else:
            held = list(map(of_part, block.parts))
        return hashlib.blake2b(repr((block.label.name, held)).encode(), digest_size=16).digest()

    def of_part(part: Part) -> object:
        if isinstance(part, Pair):
            return list(map(of_part, part))
        return (of_block(part.block), *part[1:]) if isinstance(part, Call) else tuple(part)

    return of_block(call.block)
