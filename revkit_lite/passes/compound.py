"""Turn ops back into gates: form Fredkin and Peres gates again, and order gates for depth."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain

from revkit_lite.algebra.cubes import bits, literals_of
from revkit_lite.analysis.costs import PERES_SAVING, gate_cost
from revkit_lite.ir.gate import Gate, Kind
from revkit_lite.ir.ops import Op, commute, gate_of_op, gates_of, lines_mask, num_controls
from revkit_lite.passes.context import PassContext

_Unit = tuple[Op, ...]

_REACH = 16
_LAYER_REACH = 64  # how many layers back a gate looks for a gap
_LAYER_WEIGHT = 4.0  # one layer, against the stand-in price of a gate


def to_gates(ops: list[Op], context: PassContext) -> list[Gate]:
    """Return the ops as the cheapest gates that the context allows."""
    if context.goal.model == "depth":
        ops = [
            op for _, op in sorted(zip(_layers(ops), ops, strict=True), key=lambda pair: pair[0])
        ]
    if not _forms_compounds(context):
        return gates_of(ops)
    gates: list[Gate] = []
    for unit in _units(ops, context):
        whole = _compound(unit, context) if len(unit) > 1 else None
        gates += [whole[0]] if whole and whole[0].kind in context.kinds else map(gate_of_op, unit)
    return gates


def correction(context: PassContext) -> Callable[[Sequence[Op]], float] | None:
    """Return what to add to the sum of the ops' prices, if the objective is more than that sum."""
    if context.goal.model == "depth":
        return lambda ops: _LAYER_WEIGHT * max(_layers(ops), default=0)
    # RevLib prices a Fredkin gate as its three parts, and T counts ignore the CNOT gates.
    model = context.goal.model
    neutral = model in ("toffoli", "t_count", "cx") or (
        model == "quantum" and context.kinds == {"fredkin"}
    )
    if neutral or not _forms_compounds(context):
        return None
    savings: dict[_Unit, float] = {}

    def saving(unit: _Unit) -> float:
        if unit not in savings:
            whole = _compound(unit, context)
            savings[unit] = whole[1] if whole else 0
        return savings[unit]

    return lambda ops: -sum([saving(unit) for unit in _units(ops, context) if len(unit) > 1])


def _forms_compounds(context: PassContext) -> bool:
    return bool(context.kinds) or context.goal.model == "quantum_peres"


def _is_peres(wide: Op, narrow: Op) -> bool:
    both = lines_mask(narrow)
    return wide[1] == wide[2] == both and narrow[1] == narrow[2] and both.bit_count() == 2


def _wraps(copy: Op, core: Op) -> bool:
    return copy[1] == copy[2] == 1 << core[0] and bool(core[2] >> copy[0] & 1)


def _compound(unit: _Unit, context: PassContext) -> tuple[Gate, float] | None:
    """Return the gate that a unit forms, and what it saves, unless it is dearer or not allowed."""
    model, width = context.goal.model, context.width
    if len(unit) == 3:
        (other, _, _), (target, care, ones), _ = unit
        gate = Gate("fredkin", literals_of(care ^ 1 << other, ones ^ 1 << other), (other, target))
    elif _is_peres(*unit) or _is_peres(*unit[::-1]):
        kind: Kind = "peres" if _is_peres(*unit) else "peres_inverse"
        wide, narrow = unit if kind == "peres" else unit[::-1]
        gate = Gate(kind, bits(narrow[1]), (narrow[0], wide[0]))
        if model == "quantum_peres":
            return gate, PERES_SAVING
    else:
        return None
    saving = sum(gate_cost(gate_of_op(op), width, model) for op in unit) - gate_cost(
        gate, width, model
    )
    return (gate, saving) if saving >= 0 and gate.kind in context.kinds else None


def _units(ops: Sequence[Op], context: PassContext) -> list[_Unit]:
    """Bring the parts of each Fredkin and Peres gate together, moving gates in both directions."""
    any_peres = context.goal.model == "quantum_peres"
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


def _layers(ops: Sequence[Op]) -> list[int]:
    """Give each op the earliest layer that is free on its lines and after what it depends on."""
    last_read: dict[int, int] = {}
    last_write: dict[int, int] = {}
    busy, layers = [0], []
    for target, care, _ in ops:
        lines = care | 1 << target
        floors = chain((last_write.get(line, 0) for line in bits(care)), [last_read.get(target, 0)])
        layer = max(max(floors) + 1, len(busy) - _LAYER_REACH)
        while layer < len(busy) and busy[layer] & lines:
            layer += 1
        busy += [0] * (layer + 1 - len(busy))
        busy[layer] |= lines
        last_write[target] = max(last_write.get(target, 0), layer)
        for line in bits(care):
            last_read[line] = max(last_read.get(line, 0), layer)
        layers.append(layer)
    return layers
