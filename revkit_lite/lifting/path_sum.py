"""The part of a quantum circuit that has not become reversible gates yet, as a sum over paths.

Amy, "Towards Large-scale Functional Verification of Universal Quantum Circuits". Each H gate opens
a path variable y. Every wire is a polynomial in the path variables and in the values x that the
gates found so far leave on the lines, and so is the phase. Once y is on no wire, it is summed out:

    sum over y of (-1)^(y (z ^ Q))  forces  z = Q
    sum over y of i^y (-1)^(y Q)    is      e^(i pi/4) (-i)^Q

If Q is x ^ g, where y was opened on x, then `x ^= g` is the reversible gate that was spelt out.
It is emitted, and x stands for the new value from then on, which keeps all polynomials small.
"""

from collections.abc import Collection

from revkit_lite.algebra.cubes import bits, gather_bits
from revkit_lite.algebra.polynomials import (
    MAX_TERMS,
    ONE,
    TURN,
    Angles,
    Sum,
    TooManyTermsError,
    add_angle,
    is_nonlinear,
    product,
    substituted,
    support,
    times_angle,
)
from revkit_lite.algebra.tables import images_of, reed_muller
from revkit_lite.ir.gate import Gate, line_of, not_, toffoli
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.extraction import add_constant, swap_gates, table_gates, xor_gates
from revkit_lite.lifting.following import Follower
from revkit_lite.lifting.fourier import MIN_LINES, addition_at
from revkit_lite.lifting.local_sums import MAX_VARIABLES, summed_out
from revkit_lite.lifting.operations import EIGHTH, HALF, QUARTER, NotLogicError, Phase
from revkit_lite.lifting.residue import Cleared, Item, Phases

_MAX_STUCK_PATHS = 48  # on no wire, yet not summed out
_SUPERPOSED = "what it erases is in superposition, or its measurement leaves a phase"


class PathSum:
    """Takes operations in order, and appends what is reversible or diagonal to `items`.

    Variables are single-bit masks. `work` is how many terms may be handled in all.

    >>> paths = PathSum(work=1000)
    >>> paths.hadamard(2, 0), paths.phase(Phase(HALF, (0, 1, 2)), 1), paths.hadamard(2, 2)
    (None, None, None)
    >>> paths.items
    [toffoli(0, 1, 2)]
    """

    def __init__(self, work: int, clean: Collection[int] = ()) -> None:
        self.items: list[Item] = []
        self.opened: dict[int, int] = {}  # each path variable, and the position of its H gate
        self._work = work
        self._paths = 0
        self._hosts: dict[int, int] = {}  # the variable that a path variable was opened on
        self._wires: dict[int, Sum] = {}
        self._own: dict[int, int] = {}  # each line's variable x
        self._lines: dict[int, int] = {}  # the line of x, by the position of its bit
        self._used = 0
        self._phase: Angles = {}  # only terms with a path variable
        self._has_fine_angles = False  # below an eighth of a turn
        self._follower, self._has_clean = Follower(self.items, clean), bool(clean)

    def is_superposed(self, line: int) -> bool:
        """Tell whether a line's value depends on the path."""
        return line in self._wires and bool(support(self._wires[line]) & self._paths)

    def gate(self, gate: Gate) -> None:
        """Apply a reversible gate."""
        if self._wires.keys().isdisjoint(gate.lines):
            self.items.append(gate)
            return
        for _, controls, target in steps_of([gate]):
            if len(controls) < 2 or not self._passed_through(controls, target):
                self._wires[target] = self._wire(target) ^ self._product(controls)
                if len(controls) > 1:
                    self._peel()

    def phase(self, phase: Phase, position: int) -> None:
        """Apply a diagonal gate."""
        if self._wires.keys().isdisjoint(map(line_of, phase.controls)):
            self.items.append(Phases(position, [phase]))
        else:
            self._has_fine_angles |= bool(phase.angle % EIGHTH)
            self._add(times_angle(self._product(phase.controls), phase.angle), position)

    def erase(self, line: int, position: int) -> None:
        """Take a line as constant here, which is yet to be proved, and make it 0."""
        if line in self._wires:
            self._settle()
            own = self._own[line]
            if support(change := self._wires[line] ^ {own}) & (own | self._paths):
                raise NotLogicError(position, _SUPERPOSED)
            self._emit(own, change)
            self._emit_readers(own)
            self._substitute(own, {ONE} if self._follower.is_one(line) else set(), position)
            self._wires[line] = {own}
        self.items += [*[not_(line)] * self._follower.is_one(line), Cleared(position, line)]

    def hadamard(self, line: int, position: int) -> None:
        """Apply an H gate, and sum out what it closes."""
        closing = self.is_superposed(line)
        if not closing:
            self._settle()
        elif self._has_fine_angles and len(self._hosts) >= MIN_LINES:
            self._take_addition(support(self._wires[line]) & self._paths, position)
        value, path = self._wire(line), self._fresh()
        self._paths |= path
        self.opened[path], self._wires[line] = position, {path}
        self._add({path | monomial: HALF for monomial in value}, position)
        if closing:
            self._reduce()
        elif len(value) == 1:
            (self._hosts[path],) = value

    def _take_addition(self, closing: int, position: int) -> None:
        """Emit a sum that phases have made in Fourier space, and take those phases away."""
        self._spend(len(self._phase) // 4)
        found = addition_at(closing, self._phase, self._hosts, self._paths)
        if found and not self._on_wires() & support(found.register):
            lines = list(map(self._line, found.register))
            for monomial, sign in found.addends.items():
                self.items += add_constant(sign, (self._lines[i] for i in bits(monomial)), lines)
            self._add(found.change, position)

    def _fresh(self) -> int:
        variable = ~self._used & self._used + 1  # the lowest bit that is not set
        self._used |= variable
        return variable

    def _wire(self, line: int) -> Sum:
        if line not in self._wires:
            self._own[line] = variable = self._fresh()
            self._lines[variable.bit_length() - 1] = line
            self._wires[line] = {variable}
        return self._wires[line]

    def _product(self, controls: tuple[int, ...]) -> Sum:
        factors = [self._wire(c) if c >= 0 else self._wire(~c) ^ {ONE} for c in controls]
        return factors[0] if len(factors) == 1 else product(factors)

    def _line(self, variable: int) -> int:
        return self._lines[variable.bit_length() - 1]

    def _spend(self, terms: int) -> None:
        self._work -= terms
        if self._work < 0 or len(self._phase) > MAX_TERMS:
            raise TooManyTermsError

    def _add(self, angles: Angles, position: int) -> None:
        """Add to the phase. Terms that do not depend on the path leave as diagonal gates."""
        self._spend(len(angles))
        plain = []
        for monomial, angle in angles.items():
            if monomial & self._paths:
                add_angle(self._phase, monomial, angle)
            else:
                plain.append(Phase(angle, tuple([self._lines[i] for i in bits(monomial)])))
        if plain:
            self.items.append(Phases(position, plain))

    def _slope(self, variable: int) -> Angles:
        """Return the terms of the phase that hold a variable, without it."""
        self._spend(len(self._phase) // 8)
        return {m ^ variable: angle for m, angle in self._phase.items() if m & variable}

    def _substitute(self, variable: int, value: Sum, position: int) -> None:
        self._substitute_in_phase(variable, value, position)
        for line, wire in self._wires.items():
            self._wires[line] = substituted(wire, variable, value)

    def _substitute_in_phase(self, variable: int, value: Sum, position: int) -> None:
        change: Angles = {}
        scaled: dict[int, Angles] = {}
        for rest, angle in self._slope(variable).items():
            del self._phase[rest | variable]
            if angle not in scaled:
                scaled[angle] = times_angle(value, angle)
            self._spend(len(scaled[angle]))
            for monomial, share in scaled[angle].items():
                add_angle(change, rest | monomial, share)
        self._add(change, position)

    def _emit(self, variable: int, change: Sum) -> None:
        """Emit `variable ^= change`, and let the variable stand for its new value."""
        if change:
            self._emit_readers(variable)
            self.items += xor_gates(change, self._line(variable), self._lines)
            self._substitute(variable, change ^ {variable}, 0)

    def _emit_readers(self, variable: int) -> None:
        """Emit the finished gates of open paths that read a variable, before it changes."""
        for path in bits(support(self._slope(variable)) & self._paths):
            host = self._hosts.get(1 << path, variable)
            if host == variable or self._slope(host) != {1 << path: HALF}:
                continue
            if not any(support(wire) & host for wire in self._wires.values()):
                slope = self._slope(1 << path).items()
                change = {m for m, angle in slope if angle == HALF and not m & (self._paths | host)}
                self.items += xor_gates(change, self._line(host), self._lines)
                for monomial in change:
                    del self._phase[monomial | 1 << path]

    def _passed_through(self, controls: tuple[int, ...], target: int) -> bool:
        """Emit a Toffoli gate as it is, if no path has a claim on its lines."""
        lines = [*map(line_of, controls), target]
        if any(map(self.is_superposed, lines)):
            return False
        self._settle()
        if any(self._wires[line] != {self._own[line]} for line in lines if line in self._wires):
            return False
        if own := self._own.get(target):
            self._emit_readers(own)
            if self._slope(own) or sum(bool(support(w) & own) for w in self._wires.values()) > 1:
                return False
        self.items.append(toffoli(*controls, target))
        return True

    def _reduce(self) -> None:
        """Sum out every path variable that can be, and emit all if none is left."""
        self._sum_by_rules()
        if self._has_clean and self._inner():
            self._use_relations()
            self._sum_by_rules()
        while self._sum_by_table():
            while self._sum_by_rule():
                pass
        if self._inner().bit_count() > _MAX_STUCK_PATHS:
            raise TooManyTermsError
        self._peel()
        if not self._paths:
            self._finish()

    def _sum_by_rules(self) -> None:
        while self._sum_by_rule() or (self._free_paths() and self._sum_by_rule()):
            pass

    def _use_relations(self) -> None:
        """Write the phase in variables that are independent where the clean lines started as 0.

        A variable that is on no wire stays, or it could not come back to one.
        """
        shown, read = self._on_wires(), support(self._phase) & ~self._paths
        lines = {1 << i: self._lines[i] for i in (*bits(read & shown), *bits(read & ~shown))}
        for variable, value in self._follower.relations(lines):
            if variable & shown:
                self._substitute_in_phase(variable, value, min(self.opened.values()))

    def _on_wires(self) -> int:
        return support(map(support, self._wires.values()))

    def _inner(self) -> int:
        self._spend(len(self._wires))
        return self._paths & ~self._on_wires()

    def _close(self, paths: int) -> None:
        for path in bits(paths):
            del self.opened[1 << path]
            self._hosts.pop(1 << path, None)
        self._paths ^= paths
        self._used ^= paths

    def _sum_by_rule(self) -> bool:
        for path in (1 << index for index in bits(self._inner())):
            slope, position = self._slope(path), self.opened[path]
            quarters = slope.get(ONE, 0) % HALF
            if quarters not in (0, QUARTER) or any(m and a != HALF for m, a in slope.items()):
                continue
            value = {monomial for monomial, angle in slope.items() if angle >= HALF}
            lone = support(value) & ~support(filter(is_nonlinear, value))
            if not (quarters or lone & self._paths):
                continue
            if not quarters and (host := self._hosts.get(path, 0)) & lone:
                del self._hosts[path]
                self._emit(host, {m for m in value if not m & (self._paths | host)})
                value = set(self._slope(path))
            for monomial in self._slope(path):
                del self._phase[monomial | path]
            if quarters:
                self._add(times_angle(value, TURN - QUARTER), position)
                self._add({ONE: EIGHTH}, position)
                self._close(path)
                return True
            # The latest variable goes, so that the earlier ones keep their hosts.
            forced = max((1 << i for i in bits(lone & self._paths)), key=self.opened.__getitem__)
            self._substitute(forced, value ^ {forced}, position)
            self._close(path | forced)
            return True
        return False

    def _free_paths(self) -> bool:
        """Change the path variables so that as few as possible are on wires. Tell if any left."""
        before, taken = self._inner(), 0
        if (self._paths ^ before).bit_count() <= 1:
            return False
        for line in self._wires:
            wire = self._wires[line]
            lone = support(wire) & ~support(filter(is_nonlinear, wire)) & self._paths & ~taken
            if lone:
                path = lone & -lone
                taken |= path
                if len(value := {m for m in wire if m & self._paths}) > 1:
                    self._substitute(path, value, self.opened[path])
        return self._inner() != before

    def _sum_by_table(self) -> bool:
        inner = left = self._inner()
        while left:
            group, grown = 0, left & -left
            while grown != group:
                group = grown
                terms = {m: angle for m, angle in self._phase.items() if m & group}
                self._spend(len(self._phase) // 8)
                grown |= support(terms) & inner
            left &= ~group
            if (summed := summed_out(terms, group, self._paths)) is None:
                continue
            position = min(self.opened[1 << path] for path in bits(group))
            for monomial in terms:
                del self._phase[monomial]
            self._add(summed.phase, position)
            for path, value in summed.forced:
                self._substitute(path, value, position)
                group |= path
            self._close(group)
            return True
        return False

    def _products(self, wires: list[Sum]) -> int:
        return sum(is_nonlinear(m) and not m & self._paths for wire in wires for m in wire)

    def _peel(self) -> None:
        """Emit gates for as long as that takes products off the wires."""
        while before := self._products(wires := list(self._wires.values())):
            options = []
            for wire in wires:
                products = [m for m in wire if is_nonlinear(m) and not m & self._paths]
                for variable in sorted(wire) if products else ():
                    if variable.bit_count() == 1 and not variable & self._paths:
                        change = {monomial for monomial in products if not monomial & variable}
                        self._spend(before + len(wires))
                        after = [substituted(w, variable, change ^ {variable}) for w in wires]
                        options.append((self._products(after), variable, sorted(change)))
            left, variable, best = min(options, default=(before, 0, []))
            if left >= before:
                return
            self._emit(variable, set(best))

    def _settle(self) -> None:
        """Emit CNOT gates until each wire that is a plain parity is a single variable."""
        hidden, taken = support(self._hosts.values()), 0
        self._spend(len(self._wires))
        for line in sorted(self._wires, key=lambda line: len(self._wires[line])):
            wire, pivot = self._wires[line], self._own[line]
            free = support(wire) & ~taken
            if not free or support(wire) & self._paths or any(map(is_nonlinear, wire)):
                continue
            if pivot not in wire or pivot & taken:
                if pivot & (taken | hidden) or len(wire - {ONE}) == 1:
                    pivot = free & -free
                else:
                    self._emit(free & -free, {pivot})
            self._emit(pivot, self._wires[line] - {pivot})
            taken |= pivot

    def _finish(self) -> None:
        while True:
            before = self._products(list(self._wires.values()))
            self._settle()
            self._peel()
            if self._products(list(self._wires.values())) >= before:
                break
        changed = {line: w for line, w in self._wires.items() if w != {self._own[line]}}
        if set(map(frozenset, changed.values())) == {frozenset([self._own[x]]) for x in changed}:
            self.items += swap_gates({line: self._line(min(w)) for line, w in changed.items()})
        else:
            order = bits(support(map(support, changed.values())) | sum(map(self._own.get, changed)))  # type: ignore[arg-type]
            if len(order) > MAX_VARIABLES:
                raise TooManyTermsError
            lines = [self._lines[variable] for variable in order]
            forms = (sum(1 << gather_bits(m, order) for m in self._wires[line]) for line in lines)
            tables = [reed_muller(form, len(lines)) for form in forms]
            if len(set((images := images_of(tables, len(lines))).tolist())) < len(images):
                raise TooManyTermsError  # relations have left it right, but only on clean inputs
            self.items += table_gates(images, lines)
        self._wires, self._own, self._lines, self._used = {}, {}, {}, 0
        self._has_fine_angles = False
