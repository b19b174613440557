"""Take reversible gates out of a sum over paths, which keeps its polynomials small."""

from revkit_lite.algebra.cubes import bits, gather_bits
from revkit_lite.algebra.polynomials import (
    ONE,
    Sum,
    TooManyTermsError,
    is_nonlinear,
    substituted,
    support,
)
from revkit_lite.algebra.tables import images_of, reed_muller
from revkit_lite.lifting.extraction import swap_gates, table_gates, xor_gates
from revkit_lite.lifting.local_sums import MAX_VARIABLES
from revkit_lite.lifting.operations import HALF
from revkit_lite.lifting.paths import PathVariables


def emit(state: PathVariables, variable: int, change: Sum) -> None:
    """Emit `variable ^= change`, and let the variable stand for its new value."""
    if change:
        emit_readers(state, variable)
        state.items += xor_gates(change, state.line(variable), state.lines)
        state.substitute(variable, change ^ {variable}, 0)


def emit_readers(state: PathVariables, variable: int) -> None:
    """Emit the finished gates of open paths that read a variable, before it changes."""
    for path in bits(support(state.slope(variable)) & state.paths):
        host = state.hosts.get(1 << path, variable)
        if host == variable or state.slope(host) != {1 << path: HALF}:
            continue
        if not any(support(wire) & host for wire in state.wires.values()):
            slope = state.slope(1 << path).items()
            change = {m for m, angle in slope if angle == HALF and not m & (state.paths | host)}
            state.items += xor_gates(change, state.line(host), state.lines)
            for monomial in change:
                del state.phase[monomial | 1 << path]


def _products(state: PathVariables, wires: list[Sum]) -> int:
    return sum(is_nonlinear(m) and not m & state.paths for wire in wires for m in wire)


def peel(state: PathVariables) -> None:
    """Emit gates for as long as that takes products off the wires."""
    while before := _products(state, wires := list(state.wires.values())):
        options = []
        for wire in wires:
            products = [m for m in wire if is_nonlinear(m) and not m & state.paths]
            for variable in sorted(wire) if products else ():
                if variable.bit_count() == 1 and not variable & state.paths:
                    change = {monomial for monomial in products if not monomial & variable}
                    state.spend(before + len(wires))
                    after = [substituted(w, variable, change ^ {variable}) for w in wires]
                    options.append((_products(state, after), variable, sorted(change)))
        left, variable, best = min(options, default=(before, 0, []))
        if left >= before:
            return
        emit(state, variable, set(best))


def settle(state: PathVariables) -> None:
    """Emit CNOT gates until each wire that is a plain parity is a single variable."""
    hidden, taken = support(state.hosts.values()), 0
    state.spend(len(state.wires))
    for line in sorted(state.wires, key=lambda line: len(state.wires[line])):
        wire, pivot = state.wires[line], state.own[line]
        free = support(wire) & ~taken
        if not free or support(wire) & state.paths or any(map(is_nonlinear, wire)):
            continue
        if pivot not in wire or pivot & taken:
            if pivot & (taken | hidden) or len(wire - {ONE}) == 1:
                pivot = free & -free
            else:
                emit(state, free & -free, {pivot})
        emit(state, pivot, state.wires[line] - {pivot})
        taken |= pivot


def finish(state: PathVariables) -> None:
    """Emit all that is left on the wires, once no path is open.

    >>> state = PathVariables(work=100)
    >>> state.wires[2] = state.wire(2) ^ state.product((0, 1))
    >>> finish(state), state.items
    (None, [toffoli(0, 1, 2)])
    """
    while True:
        before = _products(state, list(state.wires.values()))
        settle(state)
        peel(state)
        if _products(state, list(state.wires.values())) >= before:
            break
    changed = {line: w for line, w in state.wires.items() if w != {state.own[line]}}
    if set(map(frozenset, changed.values())) == {frozenset([state.own[x]]) for x in changed}:
        state.items += swap_gates({line: state.line(min(w)) for line, w in changed.items()})
    else:
        written = support(state.own[line] for line in changed)
        order = bits(support(map(support, changed.values())) | written)
        if len(order) > MAX_VARIABLES:
            raise TooManyTermsError
        lines = [state.lines[variable] for variable in order]
        forms = (sum(1 << gather_bits(m, order) for m in state.wires[line]) for line in lines)
        tables = [reed_muller(form, len(lines)) for form in forms]
        if len(set((images := images_of(tables, len(lines))).tolist())) < len(images):
            raise TooManyTermsError  # relations have left it right, but only on clean inputs
        state.items += table_gates(images, lines)
    state.wires, state.own, state.lines, state.used = {}, {}, {}, 0
