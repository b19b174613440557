"""Gate definitions and modules: sized before they are expanded, so that none can explode."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import attrs

from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, line_of, moved, toffoli
from revkit_lite.ir.limits import MAX_EXPANSION, MAX_NESTING, check_limit
from revkit_lite.ir.steps import without_peres

# A wide gate weighs one more gate for each this many operands.
_OPERANDS_PER_GATE = 8


@attrs.frozen(eq=False)
class Macro:
    """A body on lines 0 to arity - 1, with the size and depth of its expansion."""

    arity: int
    body: tuple[Gate | MacroCall, ...]
    size: int
    depth: int
    has_v: bool


@attrs.frozen(eq=False)
class MacroCall:
    """A macro on given lines, under extra controls."""

    macro: Macro
    lines: tuple[int, ...]
    controls: tuple[int, ...] = ()
    inverted: bool = False

    def __attrs_post_init__(self) -> None:
        if self.controls and self.macro.has_v:
            raise RevkitError("a definition that holds V gates cannot take extra controls")


def size_of(item: Gate | MacroCall) -> int:
    """Return the work of expanding an item: its gates, and the calls that lead to them."""
    if isinstance(item, Gate):
        return 1 + len(item.controls) // _OPERANDS_PER_GATE
    each = 1 + len(item.controls) // _OPERANDS_PER_GATE
    return 1 + len(item.lines) // _OPERANDS_PER_GATE + each * item.macro.size


def define(arity: int, body: Sequence[Gate | MacroCall]) -> Macro:
    """Return a macro, unless it is nested too deeply or expands too far."""
    inner = [item.macro for item in body if isinstance(item, MacroCall)]
    depth = 1 + max((macro.depth for macro in inner), default=0)
    check_limit("nesting of definitions", depth, MAX_NESTING)
    check_expansion(sum(size_of(item) for item in body if isinstance(item, MacroCall)))
    has_v = any(i.kind in V_KINDS if isinstance(i, Gate) else i.macro.has_v for i in body)
    return Macro(arity, tuple(body), sum(map(size_of, body)), depth, has_v)


def check_expansion(size: int) -> None:
    """Refuse calls that would add too many gates."""
    check_limit("gates from the expansion of definitions", size, MAX_EXPANSION)


def controlled(gate: Gate, controls: tuple[int, ...]) -> list[Gate]:
    """Return gates that apply `gate` only where the extra controls fire."""
    if not controls:
        return [gate]
    parts = without_peres([gate])
    return [Gate(part.kind, controls + part.controls, part.targets) for part in parts]


def flatten(items: Iterable[Gate | MacroCall]) -> list[Gate]:
    """Return the gates that the items stand for."""
    gates: list[Gate] = []
    for item in items:
        if isinstance(item, Gate):
            gates.append(item)
        else:
            _expand(item, gates)
    return gates


def _expand(call: MacroCall, gates: list[Gate]) -> None:
    lines = call.lines
    for item in reversed(call.macro.body) if call.inverted else call.macro.body:
        if isinstance(item, Gate):
            gates += controlled(
                moved(item.inverse() if call.inverted else item, lines), call.controls
            )
        else:
            controls = tuple(lines[c] if c >= 0 else ~lines[~c] for c in item.controls)
            inner = tuple(lines[line] for line in item.lines)
            inverted = item.inverted != call.inverted
            _expand(MacroCall(item.macro, inner, call.controls + controls, inverted), gates)


def fold_negations(body: list[Gate | MacroCall]) -> list[Gate | MacroCall]:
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
