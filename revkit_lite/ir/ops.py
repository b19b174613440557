"""The one form that passes and synthesis share: Toffoli gates as integer masks.

Every op is its own inverse, so a reversed list of ops is the inverse circuit. Passes use this to
run in both directions with one implementation.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from revkit_lite.algebra.cubes import cube_of, literals_of, scatter_bits
from revkit_lite.algebra.tables import firing_rows
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.steps import NOT, Step, steps_of

Op = tuple[int, int, int]  # target, then the cube (care, ones) on which it flips
Turn = tuple[int, int, int, int]  # an op with its quarter turns, for circuits with V gates


def commute(first: Op | Turn, second: Op | Turn) -> bool:
    """Tell whether two ops may change places.

    They may if neither reads the other's target, or if their controls contradict each other:
    then at most one fires, and neither can change the line that decides which.
    """
    # The hottest test of all: `reads_target` both ways, written out.
    if first[1] >> second[0] & 1 or second[1] >> first[0] & 1:
        return bool(first[1] & second[1] & (first[2] ^ second[2]))
    return True


def num_controls(op: Op | Turn) -> int:
    """Return how many lines an op reads."""
    return op[1].bit_count()


def lines_mask(op: Op | Turn) -> int:
    """Return the mask of the lines that an op reads or writes."""
    return op[1] | 1 << op[0]


def reads_target(reader: Op, writer: Op) -> bool:
    """Tell whether one op is controlled by the line that the other flips."""
    return bool(reader[1] >> writer[0] & 1)


def cnot_op(control: int, target: int) -> Op:
    """Return the op `target ^= control`."""
    return target, 1 << control, 1 << control


def ops_of(gates: Iterable[Gate]) -> list[Op]:
    """Open Toffoli, Fredkin and Peres gates into ops. The gates must not include V."""
    return ops_of_steps(steps_of(gates))


def ops_of_steps(steps: Iterable[Step]) -> list[Op]:
    """Return steps as ops. They must all be NOT steps."""
    cube = cache(cube_of)
    return [(target, *cube(controls)) for _, controls, target in steps]


def steps_of_ops(ops: Iterable[Op]) -> list[Step]:
    """Return ops as steps."""
    return [(NOT, literals_of(care, ones), target) for target, care, ones in ops]


def gate_of_op(op: Op) -> Gate:
    """Return an op as a Toffoli gate."""
    return Gate("toffoli", literals_of(op[1], op[2]), (op[0],))


def gates_of(ops: Sequence[Op]) -> list[Gate]:
    """Return ops as Toffoli gates. Equal ops share one gate."""
    made = {op: gate_of_op(op) for op in set(ops)}
    return [made[op] for op in ops]


def touched(ops: Iterable[Op]) -> int:
    """Return the mask of the lines that the ops read or write."""
    mask = 0
    for target, care, _ in ops:
        mask |= care | 1 << target
    return mask


def placed(ops: Iterable[Op], lines: tuple[int, ...] | list[int]) -> list[Op]:
    """Move ops on lines 0, 1, 2 and so on to `lines`."""
    return [
        (lines[target], scatter_bits(care, lines), scatter_bits(ones, lines))
        for target, care, ones in ops
    ]


def packed(ops: Iterable[Op], lines: Sequence[int]) -> list[Op]:
    """Move ops on `lines` to lines 0, 1, 2 and so on: the inverse of `placed`."""
    index = {line: position for position, line in enumerate(lines)}
    index.update({~line: ~position for line, position in index.items()})
    return [
        (index[target], *cube_of([index[literal] for literal in literals_of(care, ones)]))
        for target, care, ones in ops
    ]


def run_ops(ops: Iterable[Op], planes: Sequence[int], full: int) -> list[int]:
    """Return each line's plane after the ops."""
    state = list(planes)
    for target, care, ones in ops:
        state[target] ^= firing_rows(care, ones, state, full)
    return state
