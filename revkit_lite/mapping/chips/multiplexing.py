"""Lower logic and phases through their spectra, which is cheapest for wide gates on few lines.

All gates that flip one line make one diagonal between two H gates. Its phases that do not read that
line are put off for as long as they can be, and so merge with those of other lines, or cancel.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from revkit_lite.algebra.cubes import Cube, bits, gather_bits, literals_of, scatter_bits
from revkit_lite.algebra.polynomials import support
from revkit_lite.analysis.objectives import cx
from revkit_lite.ir.clifford_t import CX_GATES, WIDE
from revkit_lite.ir.natives import WIDE_PHASE, Native, is_multiple, negated, phase_on
from revkit_lite.ir.ops import Op, commute
from revkit_lite.lifting.operations import HALF, radians_of
from revkit_lite.mapping.chips.layers import Layer, Phases
from revkit_lite.mapping.chips.spectrum import (
    MAX_VARIABLES,
    Spectrum,
    spectrum_of,
    table_of,
    toured,
)

_REACH = 16  # the runs that a gate may pass to join one with its target


def cx_estimate(gates: Iterable[Native], width: int) -> int:
    """Count the CX gates, with about as many for a wide gate as Qiskit will take."""
    total = 0
    for name, qubits, _, _ in gates:
        if name in CX_GATES:
            total += 1
        elif name in (WIDE, WIDE_PHASE):
            total += _price(len(qubits), name == WIDE, width)
    return total


def _price(size: int, is_sign: bool, width: int) -> int:
    """Of a phase on the product of so many lines."""
    if is_sign or size < 2:
        return cx.OBJECTIVE.toffoli(max(size - 1, 0), width - size, False)
    return min(2**size, 4 * size * (size - 1))


def multiplexed(
    layers: Iterable[Layer], width: int, limit: float = math.inf
) -> list[Native] | None:
    """Return the gates, or None once it is clear that they have `limit` CX gates or more.

    >>> both = [(3, 0b111, 0b111), (4, 0b111, 0b101)]
    >>> cx_estimate(multiplexed([Layer([], both)], 5), 5)
    18
    """
    writer = _Writer(width)
    for phases, ops in layers:
        writer.add(phases)
        for run in _runs(ops):
            writer.flip(run)
            if writer.spent >= limit:
                return None
    writer.pay(list(writer.owed))
    return writer.gates if writer.spent < limit else None


def _runs(ops: Sequence[Op]) -> list[list[Op]]:
    runs: list[list[Op]] = []
    for op in ops:
        for run in runs[: -_REACH - 1 : -1]:
            if run[0][0] == op[0]:
                run.append(op)
                break
            if not all(commute(op, other) for other in run):
                runs.append([op])
                break
        else:
            runs.append([op])
    return runs


class _Split(NamedTuple):
    """Phases as a spectrum, and those that are cheaper as they are."""

    spectrum: Spectrum
    wide: Phases


def _split(phases: Phases, width: int, carrier: int = 0) -> _Split:
    """Parities without the `carrier` count half, since others may share them."""

    def fits(part: Phases) -> Spectrum | None:
        lines = bits(support(care for (care, _), _ in part))
        if len(lines) > MAX_VARIABLES:
            return None
        packed = (((gather_bits(c, lines), gather_bits(o, lines)), a) for (c, o), a in part)
        found = {scatter_bits(m, lines): a for m, a in _spectrum(tuple(packed), len(lines)).items()}
        cost = sum([1 if m & carrier == carrier else 0.5 for m in found if m & m - 1])
        alone = sum(_price(c.bit_count(), angle == HALF, width) for (c, _), angle in part)
        return found if cost <= alone else None

    if (whole := fits(phases)) is not None:
        return _Split(whole, [])
    result = _Split(defaultdict(float), [])
    for phase in phases:
        if (found := fits([phase])) is None:
            result.wide.append(phase)
        for mask, angle in (found or {}).items():
            result.spectrum[mask] += angle
    return result


@lru_cache(maxsize=256)
def _spectrum(phases: tuple[tuple[Cube, int], ...], count: int) -> Spectrum:
    return spectrum_of(table_of(phases, count))


class _Writer:
    def __init__(self, width: int) -> None:
        self.gates: list[Native] = []
        self.owed: Spectrum = defaultdict(float)
        self.spent, self._width = 0, width

    def _emit(self, gates: list[Native]) -> None:
        self.gates += gates
        self.spent += cx_estimate(gates, self._width)

    def pay(self, masks: Iterable[int], carrier: int | None = None) -> None:
        self._emit(toured({mask: self.owed.pop(mask) for mask in masks}, carrier))

    def add(self, phases: Phases) -> None:
        spectrum, wide = _split(phases, self._width)
        for mask, angle in spectrum.items():
            self.owed[mask] += angle
        for (care, ones), angle in wide:
            turn = Native("h", bits(care)[-1:])
            sign = [turn, Native(WIDE, bits(care)), turn]
            gates = sign if angle == HALF else phase_on(bits(care), radians_of(angle))
            self._emit(negated(literals_of(care, ones), gates))

    def flip(self, run: list[Op]) -> None:
        target = run[0][0]
        line, turn = 1 << target, Native("h", (target,))
        self.pay([mask for mask in self.owed if mask & line], target)
        signs: Phases = [((care | line, ones | line), HALF) for _, care, ones in run]
        if any(care & care - 1 for _, care, _ in run):
            spectrum, signs = _split(signs, self._width, line)
            sign = min((1, -1), key=lambda sign: self._left_after(spectrum, sign))
            inner = {mask: sign * angle for mask, angle in spectrum.items() if mask & line}
            self._emit([turn, *toured(inner, target), turn] if inner else [])
            for mask in spectrum.keys() - inner.keys():
                self.owed[mask] += sign * spectrum[mask]
        for (care, ones), _ in signs:
            controls = bits(care ^ line)
            gate = Native(("x", "cx", WIDE)[min(len(controls), 2)], (*controls, target))
            self._emit(negated(literals_of(care, ones), [gate]))

    def _left_after(self, spectrum: Spectrum, sign: int) -> int:
        """A half turn is the same either way round, but only one way may cancel what is owed."""
        shared = spectrum.keys() & self.owed.keys()
        return sum(not is_multiple(self.owed[m] + sign * spectrum[m], math.pi) for m in shared)
