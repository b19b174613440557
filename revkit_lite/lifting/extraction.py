"""Plain gates for what lifting finds: a polynomial to XOR in, a table, a sum, or swaps."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import Cube, bits, literals_of, merge_adjacent_cubes
from revkit_lite.algebra.integers import signed_digits
from revkit_lite.algebra.polynomials import Sum, is_nonlinear, substituted, support
from revkit_lite.ir.gate import Gate, cnot, fredkin, moved, toffoli
from revkit_lite.ir.ops import Op, commute, gates_of, ops_of

_MAX_FACTORED_TERMS = 64  # factoring tries every line against every term
_MAX_MERGED_TERMS = 512  # merging compares every pair
_REACH = 24  # gates looked back at, so that the work stays linear


def xor_gates(value: Sum, target: int, lines: Mapping[int, int]) -> list[Gate]:
    """Return gates that XOR a polynomial into line `target`. Variable i is on `lines[i]`.

    >>> xor_gates({0b101, 0b110}, 3, {0: 0, 1: 1, 2: 2})  # ac ^ bc = (a ^ b)c
    [cnot(1, 0), toffoli(0, 2, 3), cnot(1, 0)]
    """
    gathering = []
    while pair := _helpful_change(value):
        host, guest = pair
        value = substituted(value, 1 << host, {1 << host, 1 << guest})
        gathering.append(cnot(lines[guest], lines[host]))
    core = [
        toffoli(*(lines[c] if c >= 0 else ~lines[~c] for c in literals_of(*cube)), target)
        for cube in _merged(value)
    ]
    return [*gathering, *core, *gathering[::-1]]


def _helpful_change(value: Sum) -> tuple[int, int] | None:
    """Find a CNOT between two variables after which fewer products are left."""
    products = {monomial for monomial in value if is_nonlinear(monomial)}
    if not 1 < len(products) <= _MAX_FACTORED_TERMS:
        return None
    for first, second in permutations(sorted(products), 2):
        own, other = first & ~second, second & ~first
        if own.bit_count() == other.bit_count() == 1:
            changed = substituted(products, own, {own, other})
            if sum(map(is_nonlinear, changed)) < len(products):
                return own.bit_length() - 1, other.bit_length() - 1
    return None


def _merged(value: Sum) -> list[Cube]:
    """Merge monomials into cubes with negative literals, the widest first."""
    todo = [(monomial, monomial) for monomial in sorted(value, key=lambda m: (m.bit_count(), m))]
    if len(todo) > _MAX_MERGED_TERMS:
        return todo
    cubes = dict.fromkeys(todo)
    for variable in bits(support(value)):
        for care, ones in [cube for cube in cubes if cube[1] >> variable & 1]:
            shorter = care ^ 1 << variable, ones ^ 1 << variable
            if shorter in cubes and (both := merge_adjacent_cubes((care, ones), shorter)):
                del cubes[shorter], cubes[care, ones]
                cubes[both] = None
    return list(cubes)


def table_gates(images: NDArray[np.int64], lines: Sequence[int]) -> list[Gate]:
    """Return gates for a permutation of `lines`, putting one row right after another.

    This is the plainest transformation-based synthesis; `optimize` makes it cheap.

    >>> table_gates(np.array([0, 1, 2, 7, 4, 5, 6, 3]), [4, 5, 6])
    [toffoli(4, 5, 6)]
    """
    table = images.copy()
    ops: list[Op] = []
    for row in range(len(table)):
        later = table[row:]
        while (value := int(later[0])) != row:
            target = (row & ~value or value & ~row).bit_length() - 1
            needed = fewest_controls(value & ~(1 << target), row)
            later ^= (later & needed == needed).astype(np.int64) << target
            ops.append((target, needed, needed))
    return [moved(gate, lines) for gate in gates_of(ops[::-1])]


def fewest_controls(controls: int, row: int) -> int:
    """Drop positive controls while the rest spell at least `row`, which spares those below."""
    for line in bits(controls):
        controls ^= 1 << line if controls ^ 1 << line >= row else 0
    return controls


def swap_gates(sources: Mapping[int, int]) -> list[Gate]:
    """Return swaps after which each line holds what was on `sources[line]`.

    >>> swap_gates({0: 1, 1: 2, 2: 0})
    [fredkin(0, 1), fredkin(1, 2)]
    """
    place = {line: line for line in sources}
    held = dict(place)
    gates = []
    for line, source in sources.items():
        if (other := place[source]) != line:
            gates.append(fredkin(line, other))
            held[other], place[held[line]] = held[line], other
    return gates


def add_constant(value: int, controls: Iterable[int], register: Sequence[int]) -> list[Gate]:
    """Add a number to a register, modulo its size, where the controls fire.

    >>> add_constant(1, [0], [1, 2])
    [toffoli(0, 1, 2), cnot(0, 1)]
    """
    fired, size = set(controls), len(register)
    return [
        toffoli(*fired, *register[start:top], register[top])
        for start, sign in signed_digits(value % (1 << size), size)
        for top in range(start, size)[::-sign]
    ]


def tidied(gates: Sequence[Gate]) -> list[Gate]:
    """Cancel the pairs of CNOT gates that only brought parities together for their phases.

    >>> tidied([cnot(0, 1), toffoli(0, ~1, 2), cnot(0, 1)])
    [toffoli(0, 1, 2)]
    """
    result: list[Op | Gate] = []
    for gate in gates:
        if gate.kind != "toffoli":
            result.append(gate)
            continue
        (op,) = ops_of([gate])
        if len(gate.controls) > 1 or not _cancelled(result, op):
            result.append(op)
    made = iter(gates_of([item for item in result if isinstance(item, tuple)]))
    return [next(made) if isinstance(item, tuple) else item for item in result]


def _cancelled(result: list[Op | Gate], op: Op) -> bool:
    target, care, _ = op
    passed: list[Op] = []
    for other in result[: -_REACH - 1 : -1]:
        if isinstance(other, Gate):
            return False
        if other == op:
            result[len(result) - len(passed) - 1 :] = passed[::-1]
            return True
        other_target, other_care, other_ones = other
        if commute(op, other):
            passed.append(other)
        elif care and other_care & care:  # it fires only where the CNOT does
            passed.append((other_target, other_care, other_ones ^ 1 << target))
        else:
            return False
    return False
