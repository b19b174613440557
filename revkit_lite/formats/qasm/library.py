"""The gates that a file may call, and what each is as reversible logic."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs

from revkit_lite.algebra.polynomials import TURN
from revkit_lite.formats.parsing import macros
from revkit_lite.formats.parsing.macros import Macro, MacroCall
from revkit_lite.formats.parsing.text import shown
from revkit_lite.formats.qasm import angles, definitions, dialects
from revkit_lite.formats.qasm.standard import MATRICES, REVERSIBLE, STANDARD, UNDEFINED, targets_of
from revkit_lite.formats.qasm.syntax import Application, parse_application
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, moved, toffoli
from revkit_lite.ir.limits import MAX_NESTING, check_limit
from revkit_lite.lifting.lift import lift
from revkit_lite.lifting.numeric import as_one_gate
from revkit_lite.lifting.operations import (
    NotLogicError,
    Operation,
    Phase,
    angle_of,
    controlled_gates,
    inverted,
    of_matrix,
)

# Amplitude updates that one file may spend on running definitions: about a second.
_MAX_WORK = 1 << 28
_MIN_WORK_BITS = 13  # below this many lines, the overhead of a numpy call dominates
_IMPLIED = UNDEFINED | dialects.UNDEFINED
_CONTROLLED = r"c++(x|z|swap|p)"
_QISKIT_MCX = r"mcx(_gray)?(_\d+)?"

# A statement of a body: what it calls, the statement, and its operands' positions.
Use = tuple["Definition | str", Application, tuple[int, ...]]


class Meaning(NamedTuple):
    """A definition as reversible logic, and the global phase by which it differs from that."""

    macro: Macro
    phase: int = 0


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
    # For each tuple of arguments seen so far; None if it is no reversible logic by itself.
    meanings: dict[tuple[float, ...], Meaning | None] = attrs.Factory(dict)


class Library:
    """The standard gates, and those that the file has defined so far.

    Qiskit's `U` and that of the OpenQASM 3.1 specification differ by a global phase, which a
    control can show. `specified_u` chooses the latter, and `u_matters` tells if it could matter.
    """

    def __init__(self, source_name: str, version: int, specified_u: bool) -> None:
        self.version = version
        self._source_name, self._specified_u = source_name, specified_u
        self._defined: dict[str, Definition] = {}
        self._implied: dict[str, Definition] = {}
        self._work = 0
        self._uses_u = self._controls_anything = False
        self.has_hqslib = False

    @property
    def u_matters(self) -> bool:
        """Whether the file may have put `U` under a control."""
        return self._uses_u and self._controls_anything

    def defines(self, name: str) -> bool:
        """Tell whether the file has defined a gate of exactly this name."""
        return name in self._defined

    def callee(self, call: Application) -> Definition | str:
        """Return the definition or the standard gate that a statement calls, if it fits."""
        callee: Definition | str = self._defined.get(call.name, call.name.lower())
        if isinstance(callee, str):
            name = dialects.known_name(call, self.has_hqslib)
            callee = self._implied_by(name) if name in _IMPLIED else name
        elif call.is_root:
            raise RevkitError(f"gate {shown(call.name)} is defined here, so it takes whole powers")
        self._uses_u |= call.name == "U"
        self._controls_anything |= bool(call.controls)
        if isinstance(callee, Definition):
            arity, parameters = callee.arity, len(callee.parameters)
        elif callee in STANDARD or re.fullmatch(_CONTROLLED, callee):
            controls, base = _base_of(callee)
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

    def _implied_by(self, name: str) -> Definition:
        """Other tools call some gates without defining them. The file's own do not change those."""
        if name not in self._implied:
            parameters, formals, body = _IMPLIED[name]
            plain = Library(self._source_name, self.version, False)
            uses = [plain.use(text, formals, name) for text in body.split(";")]
            plain.define(name, parameters, formals, uses)
            self._implied[name] = plain._defined[name]
        return self._implied[name]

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
            definition.meanings[()] = Meaning(macros.define(len(formals), [gate]))
        self._defined[name] = definition

    def resolve(
        self,
        callee: Definition | str,
        call: Application,
        lines: Sequence[int],
        variables: Mapping[str, float],
    ) -> Sequence[Operation | MacroCall]:
        """Return a statement as reversible logic where it is that, and else as its operations."""
        if isinstance(callee, str):
            return self._standard(callee, call, *_split(callee, call, lines), variables)
        controls, rest = _split(callee, call, lines)
        meaning = self._meaning(callee, self._arguments(call, variables))
        if meaning is None or (controls and meaning.macro.has_v):
            macros.check_expansion(abs(call.power) * callee.size)
            return list(self._opened((callee, call, tuple(lines)), None, (), variables))
        macro, angle = meaning.macro, meaning.phase * call.power % TURN
        phases = [Phase(angle, controls)] if angle else []
        if len(macro.body) == 1 and isinstance(macro.body[0], Gate) and abs(call.power) == 1:
            single = macro.body[0] if call.power == 1 else macro.body[0].inverse()
            return [*macros.controlled(moved(single, rest), controls), *phases]
        item = MacroCall(macro, tuple(rest), controls, call.power < 0)
        macros.check_expansion(abs(call.power) * macros.size_of(item))
        return [*[item] * abs(call.power), *phases]

    def _meaning(self, definition: Definition, arguments: tuple[float, ...]) -> Meaning | None:
        if arguments not in definition.meanings:
            self._work += len(definition.body) << _MIN_WORK_BITS - 4 if arguments else 0
            what = "amplitude updates to work out definitions that hold rotations"
            check_limit(what, self._work, 2 * _MAX_WORK)
            variables = dict(zip(definition.parameters, arguments, strict=True))
            meaning = self._plain(definition, variables) or self._lifted(definition, variables)
            definition.meanings[arguments] = meaning
        return definition.meanings[arguments]

    def _plain(self, definition: Definition, variables: Mapping[str, float]) -> Meaning | None:
        """Return the meaning of a definition whose every statement is reversible logic."""
        body: list[Gate | MacroCall] = []
        phase = 0
        for callee, call, operands in definition.body:
            if not isinstance(callee, str) and not self._meaning(
                callee, self._arguments(call, variables)
            ):
                return None
            for item in self.resolve(callee, call, operands, variables):
                if isinstance(item, Gate | MacroCall):
                    body.append(item)
                elif isinstance(item, Phase) and not item.controls:
                    phase += item.angle
                else:
                    return None
        return Meaning(macros.define(definition.arity, macros.fold_negations(body)), phase % TURN)

    def _affords(self, work: int) -> bool:
        affordable = self._work + work <= _MAX_WORK
        self._work += work if affordable else 0
        return affordable

    def _lifted(self, definition: Definition, variables: Mapping[str, float]) -> Meaning | None:
        """Work out a definition with rotations. What this leaves is lifted where it is called."""
        arity = definition.arity
        runs = self._affords((definition.size + 8 * arity) << max(arity, _MIN_WORK_BITS))
        if not runs and re.fullmatch(_QISKIT_MCX, definition.name):
            warnings.warn(
                f"{self._source_name}: the definition of {definition.name} is too large to check, "
                "so it is taken by its name as Qiskit's multi-controlled X",
                stacklevel=2,
            )
            return Meaning(macros.define(arity, [toffoli(*range(arity))]))
        if not (runs or self._affords(definition.size << _MIN_WORK_BITS)):
            return None
        body = [part for use in definition.body for part in self._opened(use, None, (), variables)]
        try:
            gates, phase = (runs and as_one_gate(body, arity)) or lift(body)
        except NotLogicError:
            return None
        return Meaning(macros.define(arity, gates), phase)

    def _arguments(self, call: Application, variables: Mapping[str, float]) -> tuple[float, ...]:
        return tuple(angles.evaluate(text, variables, self.version > 2) for text in call.parameters)

    def _opened(
        self,
        use: Use,
        lines: Sequence[int] | None,
        outer: tuple[int, ...],
        variables: Mapping[str, float],
    ) -> Iterator[Operation]:
        """Yield the operations of a statement whose operands stand for `lines`, if given."""
        callee, call, operands = use
        placed = operands if lines is None else [lines[operand] for operand in operands]
        controls, rest = _split(callee, call, placed)
        if isinstance(callee, str):
            yield from self._standard(callee, call, outer + controls, rest, variables)
            return
        arguments = self._arguments(call, variables)
        known = callee.meanings.get(arguments)
        if known and not known.macro.has_v:
            body: list[Operation] = [Phase(known.phase, outer + controls)]
            body += macros.flatten([MacroCall(known.macro, tuple(rest), outer + controls)])
        else:
            inner = dict(zip(callee.parameters, arguments, strict=True))
            body = [
                part
                for use in (callee.body if call.power else ())
                for part in self._opened(use, rest, outer + controls, inner)
            ]
        yield from _power(body, call.power)

    def _standard(
        self,
        name: str,
        call: Application,
        controls: tuple[int, ...],
        lines: Sequence[int],
        variables: Mapping[str, float],
    ) -> list[Operation]:
        base, power = _base_of(name).base, call.power
        if base in REVERSIBLE:
            kind = REVERSIBLE[base]
            if kind in V_KINDS and power % 2:
                gates = controlled_gates(kind, controls, lines)
                return gates if power % 4 == 1 else inverted(gates)
            kind, period = ("toffoli", 4) if kind in V_KINDS else (kind, 2)
            return controlled_gates(kind, controls, lines) if power % period else []
        arguments = self._arguments(call, variables)
        if base == "gphase":
            return _power([Phase(angle_of(arguments[0]), controls)], power)
        if call.name == "U" and self._specified_u:
            arguments += (arguments[0] / 2,)
        return _power(of_matrix(MATRICES[base][1](*arguments), controls, lines[0]), power)


class _Controlled(NamedTuple):
    controls: int
    base: str


def _base_of(name: str) -> _Controlled:
    """Return what a standard gate is, or one that has a c for each control, as MQT writes it."""
    if name in STANDARD:
        return _Controlled(*STANDARD[name])
    return _Controlled(len(name) - len(base := name.lstrip("c")), base)


def _power(operations: list[Operation], power: int) -> list[Operation]:
    return (operations if power > 0 else inverted(operations)) * abs(power)


def _split(
    callee: Definition | str, call: Application, lines: Sequence[int]
) -> tuple[tuple[int, ...], Sequence[int]]:
    """Return a statement's signed controls, and its other operands."""
    signs = call.controls + (True,) * (_base_of(callee).controls if isinstance(callee, str) else 0)
    controls = tuple(line if sign else ~line for sign, line in zip(signs, lines, strict=False))
    return controls, lines[len(signs) :]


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
