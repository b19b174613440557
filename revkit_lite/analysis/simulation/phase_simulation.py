"""Run a Clifford+T program on many basis states at once, with exact phases.

An H gate gives its qubit a variable y, which is summed over. A qubit then holds a parity of such
variables, XORed with a plane over the rows, and the phase is a sum of slopes times parities. The
second H gate leaves the qubit Boolean if the slope of y is 0 or pi, whatever the other variables
are. So this is as fast as simulating the reversible circuit. It covers the programs that the
lowering makes, in which H gates enclose whole Toffoli gates, or the circuit's own V gates.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import combinations
from operator import and_
from typing import NamedTuple

from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.clifford_t import EIGHTHS, WIDE, Statement

_Angles = list[int]  # three planes: each row's angle in eighths of a turn
_Parity = frozenset[int]  # of variables, each of which is named after its qubit
# The rotations on one parity: their angles times the planes that it was XORed with, as `_Angles`;
# then the sum of those angles, and the rows on which half a turn is added to the slope.
_Term = list[int]
_TOTAL, _HALF = 3, 4  # places in a term
_NO_PARITY: _Parity = frozenset()


class Outcome(NamedTuple):
    """Each qubit's plane, each row's phase, and the rows on which those mean nothing."""

    planes: list[int]
    phases: _Angles
    lost: int


def _add(angles: _Angles, odd: int, quarter: int, half: int) -> None:
    carry, either = angles[0] & odd, angles[1] ^ quarter
    angles[2] ^= half ^ (angles[1] & quarter | carry & either)
    angles[0] ^= odd
    angles[1] = either ^ carry


def run_program(statements: Iterable[Statement], sample: Sample) -> Outcome:
    """Return what a program does whatever its measurements give; rows where they matter are lost.

    A measured qubit must be in superposition, so that both outcomes are equally likely. The run
    takes outcome 0, and the gates that wait for outcome 1 must make that come to the same.

    >>> program = [Statement(name, (0,)) for name in ("h", "s", "s", "h")]
    >>> run_program(program, Sample([0b10], 2))
    Outcome(planes=[1], phases=[0, 0, 0], lost=0)
    """
    state = _PhaseState(sample)
    values, terms, phases, full = state.values, state.terms, state.phases, sample.full
    for name, qubits, condition in statements:
        if condition is not None:
            state.mend(name, qubits, condition)
            continue
        if state.measured is not None:
            state.settle()
        last = qubits[-1]
        if name == "cx":
            values[last] ^= values[qubits[0]]
            if terms[qubits[0]] is not phases:
                state.carry(qubits[0], last)
        elif name in EIGHTHS:
            term, rows, eighths = terms[last], values[last], EIGHTHS[name]
            term[_TOTAL] += eighths
            if eighths & 1:
                term[0] ^= rows
                rows &= term[0] if eighths == 7 else term[0] ^ rows  # the borrow, or the carry
            if eighths != 4:
                term[1] ^= rows
                rows &= term[1] if eighths > 4 else term[1] ^ rows
            term[2] ^= rows
        elif name == "h" and terms[last] is phases and last not in state.own:
            terms[last] = state.own[last] = [0, 0, 0, 0, values[last]]
            values[last] = 0
        elif name == "h":
            odd, quarter, value = state.closed(last)
            if odd or quarter:
                state.lost |= odd | quarter
            phases[2] ^= values[last] & value
            values[last] = value
        elif name == "x":
            values[last] ^= full
        elif name == "cz":
            state.sign(*qubits)
        elif name == WIDE and all(terms[qubit] is phases for qubit in qubits):
            values[last] ^= reduce(and_, [values[qubit] for qubit in qubits[:-1]])
        elif name == "measure" and terms[last] is not phases:
            state.measure(last)
        else:
            state.lost = full
    state.settle()
    return Outcome(values, phases[:_TOTAL], full if state.own else state.lost)


class _PhaseState:
    def __init__(self, sample: Sample) -> None:
        self.values, self._full = list(sample.planes), sample.full
        self.phases: _Term = [0, 0, 0, 0, 0]  # the term of no variable
        self.terms = [self.phases] * len(self.values)  # of the parity that each qubit holds
        self.own: dict[int, _Term] = {}  # of each variable alone
        self._mixed: dict[_Parity, _Term] = {}
        self._carried: dict[int, _Parity] = {}  # where a qubit holds more or less than its own
        self.lost = 0
        self.measured: int | None = None
        self._signs, self._is_flipped = 0, False  # how outcome 1 still differs from outcome 0

    def _own_parity(self, qubit: int) -> _Parity:
        return frozenset([qubit]) if qubit in self.own else _NO_PARITY

    def _parity(self, qubit: int) -> _Parity:
        return self._carried.get(qubit, self._own_parity(qubit))

    def _term(self, parity: _Parity) -> _Term:
        if len(parity) > 1:
            return self._mixed.setdefault(parity, [0, 0, 0, 0, 0])
        return self.own[min(parity)] if parity else self.phases

    def carry(self, control: int, target: int) -> None:
        parity = self._carried[target] = self._parity(control) ^ self._parity(target)
        self.terms[target] = self._term(parity)
        if parity == self._own_parity(target):
            del self._carried[target]

    def sign(self, first: int, second: int) -> None:
        """4 (p ^ v)(q ^ w) is 4 (vw + pw + qv + pq), and 4 pq is 2 (p + q - (p ^ q))."""
        one, other, values = self.terms[first], self.terms[second], self.values
        self.phases[2] ^= values[first] & values[second]
        one[_HALF] ^= values[second]
        other[_HALF] ^= values[first]
        if one is not self.phases and other is not self.phases:
            one[_TOTAL] += 2
            other[_TOTAL] += 2
            self._term(self._parity(first) ^ self._parity(second))[_TOTAL] -= 2

    def _slope(self, term: _Term) -> _Angles:
        """k (p ^ v) is k v + p (k - 2 k v), so the slope is k - 2 k v."""
        (odd, quarter, _, total, more), full = term, self._full
        half = quarter ^ more ^ (0 if total & 2 else odd) ^ (full if total & 4 else 0)
        return [full if total & 1 else 0, odd ^ full if total & 2 else odd, half]

    def closed(self, qubit: int) -> _Angles:
        """Take a qubit's variable out, and return its slope."""
        carried = self._carried
        if carried and (qubit in carried or any(qubit in each for each in carried.values())):
            self.lost = self._full
            return [0, 0, 0]
        self.terms[qubit] = self.phases
        slope = self._slope(term := self.own.pop(qubit))
        _add(self.phases, term[0], term[1], term[2])
        if self._mixed:
            self._unmix(qubit, slope)
        return slope

    def _unmix(self, variable: int, slope: _Angles) -> None:
        """As an integer, a parity is its variables, less twice their pairs, plus 4 times triples.

        So beside this variable, the slopes must add up to 0 modulo 4 on each pair, and modulo 2 on
        each triple.
        """
        pairs: dict[int, _Angles] = defaultdict(lambda: [0, 0, 0])
        triples: dict[tuple[int, int], int] = defaultdict(int)
        for parity in [parity for parity in self._mixed if variable in parity]:
            term, rest = self._mixed.pop(parity), parity - {variable}
            heir = self._term(rest)
            _add(heir, *term[:_TOTAL])
            heir[_TOTAL] += term[_TOTAL]
            heir[_HALF] ^= term[_HALF]
            odd, quarter, half = self._slope(term)
            _add(slope, odd, quarter, half)
            for other in rest:
                _add(pairs[other], odd, quarter, half)
            for others in combinations(sorted(rest), 2) if odd else ():
                triples[others] ^= odd
        for rows in [*triples.values(), *(odd | quarter for odd, quarter, _ in pairs.values())]:
            self.lost |= rows

    def measure(self, qubit: int) -> None:
        """Outcome 0 means y = offset. Outcome 1 adds the slope to that, or takes it away."""
        (odd, quarter, half), offset = self.closed(qubit), self.values[qubit]
        _add(self.phases, odd & offset, quarter & offset, half & offset)
        self._signs = half ^ (odd | quarter) & offset
        self.lost |= self._minority(odd) | self._minority(quarter ^ odd & offset)
        self.values[qubit], self.measured, self._is_flipped = 0, qubit, True

    def mend(self, name: str, qubits: tuple[int, ...], condition: int) -> None:
        first, last = qubits[0], qubits[-1]
        is_boolean = self.terms[first] is self.terms[last] is self.phases
        if condition != self.measured or not is_boolean:
            self.lost = self._full
        elif name == "x" and last == condition:
            self._is_flipped = not self._is_flipped
        elif name in ("z", "cz") and condition not in qubits:
            self._signs ^= self.values[first] & self.values[last]
        else:
            self.lost = self._full

    def settle(self) -> None:
        """No further gate waits for the last outcome, so that must no longer matter."""
        if self.measured is not None:
            self.lost |= self._full if self._is_flipped else self._minority(self._signs)
            self.measured = None

    def _minority(self, plane: int) -> int:
        """Return the rows that keep a plane from being constant."""
        return plane and min(plane, plane ^ self._full, key=int.bit_count)
