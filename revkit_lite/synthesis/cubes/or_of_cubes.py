"""An OR of cubes, built as NOT (AND of complemented groups), for covers whose ESOP explodes.

Each factor of the AND is held on a clean line if there is one. Otherwise half of the factors
toggle a borrowed line twice, which needs no clean line but makes the size quadratic.
"""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import ALWAYS, Cube, lowest
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.ops import Op
from revkit_lite.synthesis.cubes.complement import Complement, on_cubes
from revkit_lite.synthesis.task import XorTask, conjugated

_Factor = list[Cube]  # XORed

_MAX_GATES = 200_000  # on few ancillas the nesting grows exponentially
# Bounds on the ESOP of one group: small groups suit many clean lines, large ones suit few.
_GROUP_CUBES = (2, 16, 256)


def or_of_cubes(cover: Cover, task: XorTask) -> list[Op]:
    """Return a circuit for an OR-type cover. Outputs not yet written serve as clean lines."""
    covers = [sorted(set(on_cubes(cover, output))) for output in range(task.outputs)]
    waiting = sorted(range(task.outputs), key=lambda output: len(covers[output]))
    ops: list[Op] = []
    while waiting:
        output = waiting.pop()
        lines = (*task.spare, *(task.inputs + later for later in waiting))
        clean = [line for line in lines if task.known.get(line) == 0]
        ops += _one_output(covers[output], task.inputs + output, clean, task)
        _check_size(ops)
    return ops


def _check_size(ops: Sequence[Op]) -> None:
    check_limit("gates for an OR of cubes", len(ops), _MAX_GATES, "allow more ancillas")


def _one_output(cubes: list[Cube], target: int, clean: list[int], task: XorTask) -> list[Op]:
    options, refusal = [], None
    for bound in _GROUP_CUBES:
        try:
            factors = _factors(cubes, bound)
            options.append([(target, 0, 0), *_conjunction(factors, ALWAYS, target, clean, task)])
        except LimitError as error:
            refusal = error
    if refusal and not options:
        raise refusal
    return min(options, key=task.goal.total)


def _factors(cubes: list[Cube], bound: int) -> list[_Factor]:
    try:
        return [sorted(Complement(bound).of(cubes))]
    except LimitError:
        return _factors(cubes[: len(cubes) // 2], bound) + _factors(cubes[len(cubes) // 2 :], bound)


def _conjunction(
    factors: Sequence[_Factor], prefix: Cube, target: int, clean: Sequence[int], task: XorTask
) -> list[Op]:
    """XOR `prefix` times the product of the factors into `target`."""
    ops: list[Op] = []
    lines = list(clean)
    while len(factors) > 1 and lines:
        count = -(-len(factors) // (len(lines) + 1))
        held = lines.pop()
        ops += _conjunction(factors[:count], ALWAYS, held, lines, task)
        factors, prefix = factors[count:], (prefix[0] | 1 << held, prefix[1] | 1 << held)
        _check_size(ops)
    if len(factors) == 1:
        return conjugated(ops, [(target, c | prefix[0], o | prefix[1]) for c, o in factors[0]])
    busy = prefix[0] | 1 << target
    for factor in factors:
        for care, _ in factor:
            busy |= care
    borrowed = lowest(~busy)
    if borrowed >= task.width:
        raise LimitError(
            "the function's ESOP is past the limit on cubes, and it leaves no line to borrow; "
            'use method "auto" with at least one ancilla'
        )
    middle, bit = len(factors) // 2, 1 << borrowed
    toggle = _conjunction(factors[:middle], ALWAYS, borrowed, (), task)
    rest = _conjunction(factors[middle:], (prefix[0] | bit, prefix[1] | bit), target, (), task)
    ops = conjugated(ops, [*rest, *toggle, *rest, *toggle])
    _check_size(ops)
    return ops
