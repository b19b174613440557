"""The ways to write one Toffoli gate, of any size and polarity, in NCV gates.

Everything follows from 2ab = a + b - (a ^ b), counted in quarter turns of the target. A negative
literal is 1 - a, which only exchanges V with V-dagger, and leaves a NOT if both are negative.

A wide gate splits its controls into products A and B, and walks a borrowed line d through
d, d ^ A, d ^ A ^ B and d ^ B, with a V gate of alternating sign at each stop. The toggles are
undone later, so they may leave garbage, as a Peres gate does. With c - 3 idle lines that makes
12c - 28 gates (Miller, Wille and Sasanian, "Elementary Quantum Gate Realizations for
Multiple-Control Toffoli Gates").
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations, product

from revkit_lite.algebra.cubes import literals_of
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.ops import Op, Turn, lines_mask, num_controls
from revkit_lite.ir.steps import NOT
from revkit_lite.mapping.ncv_rules import inverse

NO_NEIGHBOUR: Op = (0, 0, 0)

# Turns that XOR a product into a line, and whether they leave that line inverted.
_Toggle = tuple[list[Turn], bool]

_MAX_ENUMERATED_CONTROLS = 4  # their orders grow as a factorial
_BORROWED_CHOICES = 2  # each multiplies the forms that are tried


@lru_cache(maxsize=1 << 14)
def _turn(control: int, target: int, quarters: int) -> Turn:
    """Turn `target` by `quarters` times a literal, but for a constant."""
    bit = 1 << line_of(control)
    return target, bit, bit, (quarters if control >= 0 else -quarters) % 4


def _closed(toggle: _Toggle, target: int) -> list[Turn]:
    return toggle[0] + ([(target, 0, 0, NOT)] if toggle[1] else [])


def _peres(a: int, b: int, target: int, sign: int = 1) -> _Toggle:
    """XOR ab into `target` in four gates, leaving a ^ b on the line of b."""
    parity = line_of(b) if (a < 0) == (b < 0) else ~line_of(b)
    turns = [_turn(a, target, sign), _turn(b, target, sign), _turn(a, line_of(b), NOT)]
    return [*turns, _turn(parity, target, -sign)], a < 0 and b < 0


def small_realizations(op: Op, move_free_gate: bool) -> list[list[Turn]]:
    """Return the realizations of a gate of at most two controls."""
    target, literals = op[0], literals_of(op[1], op[2])
    if len(literals) < 2:
        return [_closed(_toggle(literals, target, (), ()), target)]
    options = []
    for (a, b), sign in product(permutations(literals), (1, -1)):
        (free, *rest), inverted = _peres(a, b, target, sign)
        rest.append(rest[1])
        for core in (rest, inverse(rest)):
            free = free if core is rest else inverse([free])[0]
            for place in (0, len(core)) if move_free_gate else (0,):
                options.append(_closed(([*core[:place], free, *core[place:]], inverted), target))
    return options


def _walk(first: _Toggle, second: _Toggle, walker: int, target: int) -> _Toggle:
    """XOR the product of two toggles into `target`, leaving the second toggle in place."""
    (a, a_inverted), (b, b_inverted) = first, second
    stops = (False, a_inverted, a_inverted != b_inverted, b_inverted)
    v = [_turn(~walker if flip else walker, target, (-1) ** k) for k, flip in enumerate(stops)]
    return [v[0], *a, v[1], *b, v[2], *inverse(a), v[3]], a_inverted and b_inverted


def _toggle(
    literals: Sequence[int], target: int, spoilable: Sequence[int], borrowed: Sequence[int]
) -> _Toggle:
    """XOR a product into `target`. Its own lines and `spoilable` may be left changed."""
    if len(literals) < 2:
        return ([_turn(literals[0], target, NOT)], literals[0] < 0) if literals else ([], True)
    if len(literals) == 2:
        return _peres(literals[0], literals[1], target)
    # Each spoilable line takes one more literal, from the inside out.
    depth = min(len(spoilable), len(literals) - 2)
    lines = [target, *spoilable[:depth]]
    core = literals[: len(literals) - depth]
    toggle = (
        _peres(core[0], core[1], lines[-1])
        if len(core) == 2
        else _exact(core, lines[-1], borrowed, 2)
    )
    for level, literal in zip(range(depth, 0, -1), literals[len(core) :], strict=True):
        toggle = _walk(
            _toggle([literal], lines[level], (), ()), toggle, lines[level], lines[level - 1]
        )
    return toggle


def _exact(literals: Sequence[int], target: int, idle: Sequence[int], outer: int) -> _Toggle:
    """XOR a product into `target` and restore all else, the first `outer` literals last."""
    count, walker, spare = len(literals), idle[0], idle[1:]
    if len(spare) < count - 4:
        # One side must borrow from the other, which then has to be large enough.
        outer = max(2 + len(spare), (count - 2 - len(spare)) // 2)
    last, rest = literals[:outer], literals[outer:]
    own = spare[: max(outer - 2, 0)]
    second = _toggle(last, walker, own, [*map(line_of, rest)])
    first = _toggle(rest, walker, spare[len(own) :], [*map(line_of, last), *own])
    turns, inverted = _walk(first, second, walker, target)
    return turns + inverse(second[0]), inverted


def shared_controls(op: Op, other: Op) -> int:
    """Return the mask of the lines that control both ops with the same polarity."""
    return op[1] & other[1] & ~(op[2] ^ other[2])


def idle_lines(op: Op, neighbour: Op, usable: int) -> list[int]:
    """Return enough lines for `op` to borrow, first those that `neighbour` can borrow as well."""
    lines: list[int] = []
    free, theirs = usable & ~(lines_mask(op)), lines_mask(neighbour)
    for mask in (free & ~theirs, free & theirs):
        while mask and len(lines) < num_controls(op):
            lines.append(mask.bit_length() - 1)
            mask ^= 1 << lines[-1]
    return lines


def _facing(op: Op, neighbour: Op, usable: int) -> list[Turn]:
    """Realize a gate so that it ends by undoing the controls that it shares with `neighbour`."""
    target, care, ones = op
    count = care.bit_count()
    shared = shared_controls(op, neighbour)
    literals = literals_of(shared, ones & shared) + literals_of(care ^ shared, ones & ~shared)
    idle = idle_lines(op, neighbour, usable)
    outer = max(min(shared.bit_count(), count - 2, num_controls(neighbour) - 2), 2)
    return _closed(_exact(literals, target, idle, outer), target)


def wide_realizations(
    op: Op, before: Op, after: Op, usable: int, clean: int, thorough: bool
) -> list[list[Turn]]:
    """Return realizations of a gate of three or more controls that suit the wide gates around it.

    Lines in the mask `usable` may be borrowed. Those in `clean` hold 0.
    """
    target, care, ones = op
    options = [_facing(op, after, usable), _facing(op, before, usable)]
    if thorough and care.bit_count() <= _MAX_ENUMERATED_CONTROLS:
        idle = idle_lines(op, op, usable)[:_BORROWED_CHOICES]
        splits = (1, 2) if care.bit_count() == 3 else (2,)
        for order, line, outer in product(permutations(literals_of(care, ones)), idle, splits):
            options.append(_closed(_exact(order, target, [line], outer), target))
    # The first V gate never fires if the borrowed line is known to be 0.
    options = [turns[1:] if turns[0][1] & clean else turns for turns in options]
    if not thorough:
        return [options[0], inverse(options[1])]
    return options + [inverse(turns) for turns in options]
