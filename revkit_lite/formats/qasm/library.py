"""The gates that a file may call, and what each is as reversible logic."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence

import attrs

from revkit_lite.formats import macros
from revkit_lite.formats.macros import Call, Macro
from revkit_lite.formats.qasm import angles, definitions
from revkit_lite.formats.qasm.recognize import Rotation, recognize
from revkit_lite.formats.qasm.standard import MATRICES, RCCX, REVERSIBLE, STANDARD, targets_of
from revkit_lite.formats.qasm.syntax import Application, parse_application
from revkit_lite.formats.text import shown
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, line_of, moved, toffoli
from revkit_lite.ir.limits import MAX_NESTING, check_limit

# Amplitude updates that one file may spend on running definitions: about a second.
_MAX_WORK = 1 << 28
_MIN_WORK_BITS = 13  # below this many lines, the overhead of a numpy call dominates
_QISKIT_MCX = r"mcx(_gray)?(_\d+)?"
_CX = MATRICES["x"][1]()

# A statement of a body: what it calls, the statement, and its operands' positions.
Use = tuple["Definition | str", Application, tuple[int, ...]]


class _NotLogicError(RevkitError):
    """A well-formed gate that is not reversible logic."""


@attrs.define(eq=False)
class Definition:
    """A `gate` block. What it means is worked out when it is first called."""

    name: str
    parameters: tuple[str, ...]
    arity: int
    body: list[Use]
    size: int
    depth: int
    ours: bool = False
    # Each tuple of arguments seen so far: the macro, and whether it is off by a global phase.
    meanings: dict[tuple[float, ...], tuple[Macro, bool] | None] = attrs.Factory(dict)


class Library:
    """The standard gates, and those that the file has defined so far."""

    def __init__(self, source_name: str) -> None:
        self._source_name = source_name
        self._defined: dict[str, Definition] = {}
        self._work = 0
        self.define("rccx", (), "abc", [self.use(text, "abc", "rccx") for text in RCCX])
        self._rccx = self._defined.pop("rccx")

    def callee(self, call: Application) -> Definition | str:
        """Return the definition or the standard gate that a statement calls, if it fits."""
        callee: Definition | str = self._defined.get(call.name, call.name.lower())
        if callee == "rccx":
            callee = self._rccx
        if isinstance(callee, Definition):
            arity, parameters = callee.arity, len(callee.parameters)
        elif callee in STANDARD:
            controls, base = STANDARD[callee]
            arity, parameters = controls + targets_of(base), MATRICES.get(base, (0,))[0]
        else:
            raise RevkitError(f"gate {shown(call.name)} is unknown, or is not reversible logic")
        arity += len(call.controls)
        if (len(call.operands), len(call.parameters)) != (arity, parameters):
            raise RevkitError(
                f"gate {shown(call.name)} needs {arity} operand(s) and {parameters} parameter(s), "
                f"not {len(call.operands)} and {len(call.parameters)}"
            )
        return callee

    def use(self, text: str, formals: Sequence[str] | Mapping[str, int], owner: str) -> Use:
        """Read one statement in the body of the definition `owner`."""
        call = parse_application(text)
        if call.name == owner:
            raise LimitError(
                f"definition {shown(owner)} calls itself, so it is past the limit of "
                f"{MAX_NESTING} on nesting"
            )
        callee = self.callee(call)
        index = formals if isinstance(formals, Mapping) else {f: i for i, f in enumerate(formals)}
        if unknown := [operand for operand in call.operands if operand not in index]:
            raise RevkitError(f"{shown(unknown[0])} is not an operand of {shown(owner)}")
        if len(set(call.operands)) < len(call.operands):
            raise RevkitError(f"gate {shown(text)} uses a qubit twice")
        return callee, call, tuple(index[operand] for operand in call.operands)

    def define(
        self, name: str, parameters: tuple[str, ...], formals: Sequence[str], body: list[Use]
    ) -> None:
        """Add a definition."""
        if name in self._defined:
            raise RevkitError(f"gate {shown(name)} is defined twice")
        inner = [callee for callee, _, _ in body if isinstance(callee, Definition)]
        depth = 1 + max((callee.depth for callee in inner), default=0)
        check_limit("nesting of definitions", depth, MAX_NESTING)
        size = sum(
            1 + abs(call.power) * (callee.size if isinstance(callee, Definition) else 1)
            for callee, call, _ in body
        )
        definition = Definition(name, parameters, len(formals), body, size, depth)
        if not parameters and all(callee.ours for callee in inner) and (gate := _ours(definition)):
            definition.ours = True
            definition.meanings[()] = macros.define(len(formals), [gate]), False
        self._defined[name] = definition

    def resolve(
        self,
        callee: Definition | str,
        call: Application,
        lines: Sequence[int],
        variables: Mapping[str, float],
    ) -> tuple[list[Gate | Call], bool]:
        """Return a statement as reversible logic, and whether it is off by a global phase."""
        controls, lines = _split(callee, call, lines)
        if isinstance(callee, str):
            return list(_standard_gates(callee, call.power, controls, lines)), False
        macro, phased = self._meaning(callee, _arguments(call, variables))
        if phased and controls:
            raise _NotLogicError(f"under a control, the global phase of {shown(call.name)} shows")
        if len(macro.body) == 1 and isinstance(macro.body[0], Gate) and abs(call.power) == 1:
            single = macro.body[0] if call.power == 1 else macro.body[0].inverse()
            return list(macros.controlled(moved(single, lines), controls)), phased
        item = Call(macro, tuple(lines), controls, call.power < 0)
        macros.check_expansion(abs(call.power) * macros.size_of(item))
        return [item] * abs(call.power), phased

    def _meaning(self, definition: Definition, arguments: tuple[float, ...]) -> tuple[Macro, bool]:
        if arguments not in definition.meanings:
            self._spend(len(definition.body) << _MIN_WORK_BITS - 4 if arguments else 0)
            variables = dict(zip(definition.parameters, arguments, strict=True))
            try:
                parts = [self.resolve(*use, variables) for use in definition.body]
                body = _fold_negations([item for items, _ in parts for item in items])
                meaning = macros.define(definition.arity, body), any(off for _, off in parts)
                definition.meanings[arguments] = meaning
            except _NotLogicError:
                definition.meanings[arguments] = self._run(definition, variables)
        if known := definition.meanings[arguments]:
            return known
        raise _NotLogicError(f"gate {shown(definition.name)} is not reversible logic")

    def _spend(self, work: int) -> None:
        what = "amplitude updates to work out definitions that hold rotations"
        check_limit(what, self._work + work, _MAX_WORK)
        self._work += work

    def _run(
        self, definition: Definition, variables: Mapping[str, float]
    ) -> tuple[Macro, bool] | None:
        arity = definition.arity
        try:
            self._spend((definition.size + 8 * arity) << max(arity, _MIN_WORK_BITS))
        except LimitError:
            if not re.fullmatch(_QISKIT_MCX, definition.name):
                raise
            warnings.warn(
                f"{self._source_name}: the definition of {definition.name} is too large to check, "
                "so it is taken by its name as Qiskit's multi-controlled X",
                stacklevel=2,
            )
            return macros.define(arity, [toffoli(*range(arity))]), False
        found = recognize(list(_rotations(definition, range(arity), (), False, variables)), arity)
        return (macros.define(arity, found[0]), found[1]) if found else None


def _arguments(call: Application, variables: Mapping[str, float]) -> tuple[float, ...]:
    return tuple(angles.evaluate(text, variables) for text in call.parameters)


def _split(
    callee: Definition | str, call: Application, lines: Sequence[int]
) -> tuple[tuple[int, ...], Sequence[int]]:
    """Return a statement's signed controls, and its other operands."""
    signs = call.controls + (True,) * (STANDARD[callee][0] if isinstance(callee, str) else 0)
    controls = tuple(line if sign else ~line for sign, line in zip(signs, lines, strict=False))
    return controls, lines[len(signs) :]


def _standard_gates(
    name: str, power: int, controls: tuple[int, ...], lines: Sequence[int]
) -> list[Gate]:
    base = STANDARD[name][1]
    if base == "id":
        return []
    if base not in REVERSIBLE:
        raise _NotLogicError(f"gate {shown(name)} is not reversible logic")
    kind = REVERSIBLE[base]
    if kind not in V_KINDS or power % 2 == 0:
        period = 4 if kind in V_KINDS else 2
        kind = "toffoli" if kind in V_KINDS else kind
        return [Gate(kind, controls, tuple(lines))] if power % period else []
    if len(controls) > 1:
        raise _NotLogicError(f"gate {shown(name)} is a V gate with more than one control")
    gate = Gate(kind, tuple(map(line_of, controls)), tuple(lines))
    flips = [toffoli(~control) for control in controls if control < 0]
    return [*flips, gate if power % 4 == 1 else gate.inverse(), *flips]


def _rotations(
    definition: Definition,
    lines: Sequence[int],
    outer: tuple[int, ...],
    inverted: bool,
    variables: Mapping[str, float],
) -> Iterator[Rotation]:
    for callee, call, operands in reversed(definition.body) if inverted else definition.body:
        controls, rest = _split(callee, call, [lines[operand] for operand in operands])
        controls, backwards = outer + controls, inverted != (call.power < 0)
        arguments = _arguments(call, variables)
        for _ in range(abs(call.power)):
            if isinstance(callee, Definition):
                inner = dict(zip(callee.parameters, arguments, strict=True))
                yield from _rotations(callee, rest, controls, backwards, inner)
            elif STANDARD[callee][1] == "swap":
                yield from ((_CX, (*controls, rest[k]), rest[1 - k]) for k in (0, 1, 0))
            else:
                a, b, c, d = MATRICES[STANDARD[callee][1]][1](*arguments)
                adjoint = a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate()
                yield adjoint if backwards else (a, b, c, d), controls, rest[0] if rest else None


def _fold_negations(body: list[Gate | Call]) -> list[Gate | Call]:
    """Read one gate between two equal sets of NOT gates as a gate with negative controls."""
    half = len(body) // 2
    gates = [item for item in body if isinstance(item, Gate)]
    if len(gates) != 2 * half + 1 or len(gates) < len(body):
        return body
    core, flips = gates[half], set(gates[:half])
    controls = {toffoli(line_of(control)): control for control in core.controls}
    if core.kind not in ("toffoli", "fredkin") or len(flips) < half:
        return body
    if flips != set(gates[half + 1 :]) or not flips <= controls.keys():
        return body
    signed = tuple(~control if flip in flips else control for flip, control in controls.items())
    return [Gate(core.kind, signed, core.targets)]


def _ours(definition: Definition) -> Gate | None:
    """Return the gate that a definition stands for, if it is word for word one that we write."""
    shape = definitions.shape_named(definition.name)
    if shape is None or shape.arity != definition.arity or shape.standard:
        return None
    try:
        gate = shape.gate()
    except RevkitError:
        return None
    found = [
        (f"{call.name}({','.join(call.parameters)})" if call.parameters else call.name, operands)
        for _, call, operands in definition.body
        if not call.controls and call.power == 1
    ]
    wanted = [
        (head if isinstance(head, str) else head.name, operands)
        for head, operands in definitions.body_of(shape)
    ]
    return gate if found == wanted and len(found) == len(definition.body) else None
