"""The state of a sum over paths: a polynomial on each wire, and one for the phase."""

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.polynomials import (
    MAX_TERMS,
    ONE,
    Angles,
    Sum,
    TooManyTermsError,
    add_angle,
    product,
    substituted,
    support,
    times_angle,
)
from revkit_lite.lifting.operations import Phase
from revkit_lite.lifting.residue import Item, Phases


class PathVariables:
    """Variables are single-bit masks. `work` is how many terms may be handled in all.

    >>> state = PathVariables(work=100)
    >>> sorted(state.product((4, ~7))), state.line(0b10)
    ([1, 3], 7)
    """

    def __init__(self, work: int) -> None:
        self.items: list[Item] = []  # what has left the sum
        self.opened: dict[int, int] = {}  # each path variable, and the position of its H gate
        self.paths = 0
        self.hosts: dict[int, int] = {}  # the variable that a path variable was opened on
        self.wires: dict[int, Sum] = {}
        self.own: dict[int, int] = {}  # each line's variable x
        self.lines: dict[int, int] = {}  # the line of x, by the position of its bit
        self.used = 0
        self.phase: Angles = {}  # only terms with a path variable
        self._work = work

    def fresh(self) -> int:
        """Return a variable that is not in use."""
        variable = ~self.used & self.used + 1  # the lowest bit that is not set
        self.used |= variable
        return variable

    def wire(self, line: int) -> Sum:
        """Return a line's value, which at first is a variable of its own."""
        if line not in self.wires:
            self.own[line] = variable = self.fresh()
            self.lines[variable.bit_length() - 1] = line
            self.wires[line] = {variable}
        return self.wires[line]

    def product(self, controls: tuple[int, ...]) -> Sum:
        """Return the polynomial that tells whether all controls fire."""
        factors = [self.wire(c) if c >= 0 else self.wire(~c) ^ {ONE} for c in controls]
        return factors[0] if len(factors) == 1 else product(factors)

    def line(self, variable: int) -> int:
        """Return the line of a variable that is no path's."""
        return self.lines[variable.bit_length() - 1]

    def spend(self, terms: int) -> None:
        """Count work, and raise `TooManyTermsError` once there is too much."""
        self._work -= terms
        if self._work < 0 or len(self.phase) > MAX_TERMS:
            raise TooManyTermsError

    def add(self, angles: Angles, position: int) -> None:
        """Add to the phase. Terms that do not depend on the path leave as diagonal gates."""
        self.spend(len(angles))
        plain = []
        for monomial, angle in angles.items():
            if monomial & self.paths:
                add_angle(self.phase, monomial, angle)
            else:
                plain.append(Phase(angle, tuple([self.lines[i] for i in bits(monomial)])))
        if plain:
            self.items.append(Phases(position, plain))

    def slope(self, variable: int) -> Angles:
        """Return the terms of the phase that hold a variable, without it."""
        self.spend(len(self.phase) // 8)
        return {m ^ variable: angle for m, angle in self.phase.items() if m & variable}

    def substitute(self, variable: int, value: Sum, position: int) -> None:
        """Replace a variable in the phase and on the wires."""
        self.substitute_in_phase(variable, value, position)
        for line, wire in self.wires.items():
            self.wires[line] = substituted(wire, variable, value)

    def substitute_in_phase(self, variable: int, value: Sum, position: int) -> None:
        """Replace a variable in the phase alone."""
        change: Angles = {}
        scaled: dict[int, Angles] = {}
        for rest, angle in self.slope(variable).items():
            del self.phase[rest | variable]
            if angle not in scaled:
                scaled[angle] = times_angle(value, angle)
            self.spend(len(scaled[angle]))
            for monomial, share in scaled[angle].items():
                add_angle(change, rest | monomial, share)
        self.add(change, position)

    def on_wires(self) -> int:
        """Return the mask of the variables that are on some wire."""
        return support(map(support, self.wires.values()))

    def inner(self) -> int:
        """Return the mask of the path variables that are on no wire."""
        self.spend(len(self.wires))
        return self.paths & ~self.on_wires()

    def close(self, paths: int) -> None:
        """Forget path variables that have been summed out."""
        for path in bits(paths):
            del self.opened[1 << path]
            self.hosts.pop(1 << path, None)
        self.paths ^= paths
        self.used ^= paths
