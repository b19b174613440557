"""Run a Clifford+T program on many basis states at once, with exact phases.

Between two H gates a qubit holds y ^ offset, with a phase of slope * y summed over y. The second
H gate leaves it Boolean if the slope is 0 or pi. All three are planes over the rows, so this is as
fast as simulating the reversible circuit. It covers the programs that the lowering makes, in which
a control is in superposition only during one walk, or where the circuit's own V gates put it so.
"""

from collections.abc import Iterable
from functools import reduce
from operator import and_
from typing import NamedTuple

from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.clifford_t import EIGHTHS, WIDE, Statement

_Angles = list[int]  # three planes: each row's angle in eighths of a turn


class Outcome(NamedTuple):
    """Each qubit's plane, each row's phase, and the rows on which those mean nothing."""

    planes: list[int]
    phases: _Angles
    lost: int


def _add(angles: _Angles, eighths: int, rows: int) -> None:
    carry = 0
    for bit in range(3):
        addend, old = rows if eighths >> bit & 1 else 0, angles[bit]
        angles[bit], carry = old ^ addend ^ carry, old & addend | carry & (old ^ addend)


def run_program(statements: Iterable[Statement], sample: Sample) -> Outcome:
    """Return what a program does whatever its measurements give; rows where they matter are lost.

    A measured qubit must be in superposition, so that both outcomes are equally likely. The run
    takes outcome 0, and the gates that wait for outcome 1 must make that come to the same.

    >>> program = [Statement(name, (0,)) for name in ("h", "s", "s", "h")]
    >>> run_program(program, Sample([0b10], 2))
    Outcome(planes=[1], phases=[0, 0, 0], lost=0)
    """
    values, full = list(sample.planes), sample.full  # for an open qubit, its offset
    slopes: dict[int, _Angles] = {}
    carried: dict[int, int] = {}  # a qubit to which an open one's y has been added, and that one
    phases, lost = [0, 0, 0], 0
    measured, signs, flipped = -1, 0, False  # how outcome 1 still differs from outcome 0
    for name, qubits, condition in statements:
        last = qubits[-1]
        if condition is not None:
            if condition != measured or not slopes.keys().isdisjoint(qubits):
                lost = full
            elif name == "x" and last == measured:
                flipped = not flipped
            elif name in ("z", "cz") and measured not in qubits:
                signs ^= values[qubits[0]] & values[last]
            else:
                lost = full
            continue
        if measured >= 0:
            lost |= full if flipped else _minority(signs, full)
            measured = -1
        if carried and (name not in ("cx", *EIGHTHS) or last not in carried):
            lost = full  # nothing else is followed until the copy is taken back
        if name == "cx":
            if qubits[0] in slopes:
                lost |= full * (last in slopes or carried.get(last, qubits[0]) != qubits[0])
                carried = {} if carried else {last: qubits[0]}
            values[last] ^= values[qubits[0]]
        elif name == WIDE:
            lost |= full * (not slopes.keys().isdisjoint(qubits))
            values[last] ^= reduce(and_, [values[qubit] for qubit in qubits[:-1]])
        elif name in EIGHTHS:
            _add(phases, EIGHTHS[name], values[last])
            if slope := slopes.get(carried.get(last, last)):
                _add(slope, EIGHTHS[name], full)
                _add(slope, -2 * EIGHTHS[name], values[last])
        elif name == "x":
            values[last] ^= full
        elif name == "cz":
            phases[2] ^= values[qubits[0]] & values[last]
            for own, other in (qubits, qubits[::-1]):
                if own in slopes:
                    slopes[own][2] ^= values[other]
                    lost |= full * (other in slopes)
        elif name == "h" and last not in slopes:
            slopes[last], values[last] = [0, 0, values[last]], 0
        elif name == "h":
            odd, quarter, value = slopes.pop(last)
            lost |= odd | quarter
            phases[2] ^= values[last] & value
            values[last] = value
        elif name == "measure" and last in slopes:
            # Outcome 0 means y = offset. Outcome 1 adds the slope to that, or takes it away.
            (odd, quarter, half), offset, values[last] = slopes.pop(last), values[last], 0
            for eighths, rows in ((1, odd), (2, quarter), (4, half)):
                _add(phases, eighths, rows & offset)
            signs = half ^ (odd | quarter) & offset
            lost |= _minority(odd, full) | _minority(quarter ^ odd & offset, full)
            measured, flipped = last, True
        else:
            lost = full
    if measured >= 0:
        lost |= full if flipped else _minority(signs, full)
    return Outcome(values, phases, full if slopes else lost)


def _minority(plane: int, full: int) -> int:
    """Return the rows that keep a plane from being constant."""
    return min(plane, plane ^ full, key=int.bit_count)
