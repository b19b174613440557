"""Turn ops back into gates, and form Fredkin and Peres gates again."""

from collections.abc import Callable, Sequence
from functools import partial

from revkit_lite.algebra.cubes import bits, literals_of
from revkit_lite.analysis.objectives.objective import Correction
from revkit_lite.ir.gate import Gate, Kind
from revkit_lite.ir.ops import Op, commute, gate_of_op, gates_of, lines_mask, num_controls
from revkit_lite.passes.context import PassContext

_Unit = tuple[Op, ...]

_REACH = 16  # gates looked back at, so that the pass stays linear


def to_gates(ops: list[Op], context: PassContext) -> list[Gate]:
    """Return the ops as the cheapest gates that the context allows."""
    ops = context.goal.objective.arranged(ops)
    if not _forms_compounds(context):
        return gates_of(ops)
    gates: list[Gate] = []
    for unit in _units(ops, context):
        whole = _compound(unit, context) if len(unit) > 1 else None
        gates += [whole[0]] if whole and whole[0].kind in context.kinds else map(gate_of_op, unit)
    return gates


def correction(context: PassContext) -> Correction | None:
    """Return what to add to the sum of the ops' prices, if the objective is more than that sum."""
    objective = context.goal.objective
    may_save = objective.peres_saving or objective.paying_kinds & context.kinds
    if objective.correction or not may_save:
        return objective.correction
    savings: dict[_Unit, float] = {}

    def saving(unit: _Unit) -> float:
        if unit not in savings:
            whole = _compound(unit, context)
            savings[unit] = whole[1] if whole else 0
        return savings[unit]

    return lambda ops: -sum([saving(unit) for unit in _units(ops, context) if len(unit) > 1])


def _forms_compounds(context: PassContext) -> bool:
    return bool(context.kinds or context.goal.objective.peres_saving)


def _is_peres(wide: Op, narrow: Op) -> bool:
    both = lines_mask(narrow)
    return wide[1] == wide[2] == both and narrow[1] == narrow[2] and both.bit_count() == 2


def _wraps(copy: Op, core: Op) -> bool:
    return copy[1] == copy[2] == 1 << core[0] and bool(core[2] >> copy[0] & 1)


def _compound(unit: _Unit, context: PassContext) -> tuple[Gate, float] | None:
    """Return the gate that a unit forms, and what it saves, unless it is dearer or not allowed."""
    objective, width = context.goal.objective, context.width
    if len(unit) == 3:
        (other, _, _), (target, care, ones), _ = unit
        gate = Gate("fredkin", literals_of(care ^ 1 << other, ones ^ 1 << other), (other, target))
    elif _is_peres(*unit) or _is_peres(*unit[::-1]):
        kind: Kind = "peres" if _is_peres(*unit) else "peres_inverse"
        wide, narrow = unit if kind == "peres" else unit[::-1]
        gate = Gate(kind, bits(narrow[1]), (narrow[0], wide[0]))
        if objective.peres_saving:
            return gate, objective.peres_saving
    else:
        return None
    apart = sum(objective.gate(gate_of_op(op), width) for op in unit)
    saving = apart - objective.gate(gate, width)
    return (gate, saving) if saving >= 0 and gate.kind in context.kinds else None


def _units(ops: Sequence[Op], context: PassContext) -> list[_Unit]:
    """Bring the parts of each Fredkin and Peres gate together, moving gates in both directions."""
    any_peres = context.goal.objective.peres_saving > 0
    forward, backward = (any_peres or k in context.kinds for k in ("peres", "peres_inverse"))
    units: list[_Unit] = [(op,) for op in ops]
    if "fredkin" in context.kinds:
        units = _joined(units, set(ops), _extends_fredkin)
        units = [part for u in units for part in ([u] if len(u) != 2 else [u[:1], u[1:]])]
    if not (forward or backward):
        return units
    copies = {op: lines_mask(op) for op in ops if op[1] == op[2] and num_controls(op) == 1}
    pairs = set(copies.values())
    wide = {op for op in ops if op[1] == op[2] and op[1] in pairs}
    pairs = {op[1] for op in wide}
    movers = wide.union(op for op, pair in copies.items() if pair in pairs)
    for orders in ((forward, backward), (backward, forward)) if wide else ():
        units = _joined(units, movers, partial(_completes_peres, *orders))
        units = [unit[::-1] for unit in reversed(units)]
    return units


def _extends_fredkin(unit: _Unit, op: Op) -> bool:
    return _wraps(unit[0], op) if len(unit) == 1 else len(unit) == 2 and unit[0] == op


def _completes_peres(wide_first: bool, wide_last: bool, unit: _Unit, op: Op) -> bool:
    return len(unit) == 1 and (
        (wide_first and _is_peres(unit[0], op)) or (wide_last and _is_peres(op, unit[0]))
    )


def _joined(
    units: Sequence[_Unit], movers: set[Op], belongs: Callable[[_Unit, Op], bool]
) -> list[_Unit]:
    """Move each lone mover back to the first unit that it cannot pass, if it belongs there."""
    result: list[_Unit] = []
    for unit in units:
        op = unit[0]
        if len(unit) == 1 and op in movers:
            index = len(result) - 1
            floor = max(index - _REACH, -1)
            # No unit has more than two distinct ops, and they stand first or second.
            while index > floor and commute(result[index][0], op):
                if len(result[index]) > 1 and not commute(result[index][1], op):
                    break
                index -= 1
            if index > floor and belongs(result[index], op):
                result[index] += unit
                continue
        result.append(unit)
    return result
