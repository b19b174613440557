"""Lower logic and phases through their spectra, which is cheapest for wide gates on few lines.

All gates that flip one line make one diagonal between two H gates. Its phases that do not read that
line are put off for as long as they can be, and so merge with those of other lines, or cancel.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from revkit_lite.algebra.cubes import Cube, bits, gather_bits, literals_of, scatter_bits
from revkit_lite.algebra.polynomials import support
from revkit_lite.analysis.objectives import cx
from revkit_lite.ir.clifford_t import CX_GATES, WIDE, Statement
from revkit_lite.ir.natives import WIDE_PHASE, Native, is_multiple, negated, phase_on
from revkit_lite.ir.ops import Op, commute, num_controls
from revkit_lite.lifting.operations import HALF, radians_of
from revkit_lite.mapping.chips.layers import CubeAngles, Layer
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
    for gate in gates:
        if gate.name in CX_GATES:
            total += 1
        elif gate.name in (WIDE, WIDE_PHASE):
            total += _price(len(gate.qubits), gate.name == WIDE, width)
    return total


def _price(size: int, is_sign: bool, width: int) -> int:
    """Of a phase on the product of so many lines."""
    if is_sign or size < 2:
        return cx.OBJECTIVE.toffoli(max(size - 1, 0), width - size, False)
    return min(2**size, 4 * size * (size - 1))


def multiplexed(layers: Iterable[Layer], width: int) -> list[Native]:
    """Return the gates of some layers.

    >>> both = [(3, 0b111, 0b111), (4, 0b111, 0b101)]
    >>> cx_estimate(multiplexed([Layer([], both)], 5), 5)
    18
    """
    return [gate for part in _parts(layers, width) for gate in part]


def multiplexed_within(limit: float, layers: Iterable[Layer], width: int) -> list[Native] | None:
    """Return the same, or None as soon as they have `limit` CX gates."""
    gates: list[Native] = []
    for part in _parts(layers, width):
        gates += part
        if (limit := limit - cx_estimate(part, width)) <= 0:
            return None
    return gates


def _parts(layers: Iterable[Layer], width: int) -> Iterator[list[Native]]:
    owed: Spectrum = defaultdict(float)
    for phases, ops in layers:
        spectrum, wide = _split(phases, width)
        for mask, angle in spectrum.items():
            owed[mask] += angle
        yield from (_wide_phase(*each) for each in wide)
        yield from (_flips(run, owed, width) for run in _runs(ops))
    yield toured(owed)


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


class _PhaseSplit(NamedTuple):
    """Phases as a spectrum, and those that are cheaper as they are."""

    spectrum: Spectrum
    wide: CubeAngles


def _split(phases: CubeAngles, width: int, carrier: int = 0) -> _PhaseSplit:
    """Parities without the `carrier` count half, since others may share them."""

    def fits(part: CubeAngles) -> Spectrum | None:
        lines = bits(support(care for (care, _), _ in part))
        alone = sum(_price(care.bit_count(), angle == HALF, width) for (care, _), angle in part)
        # A product of d lines has 2^d parities, and a sum of few seldom has far fewer.
        if (
            len(lines) > MAX_VARIABLES
            or max(1 << c.bit_count() for (c, _), _ in part) > 4 * alone + 4
        ):
            return None
        packed = (((gather_bits(c, lines), gather_bits(o, lines)), a) for (c, o), a in part)
        found, own = _spectrum(tuple(packed), len(lines)), gather_bits(carrier, lines)
        if sum([1 if mask & own == own else 0.5 for mask in found if mask & mask - 1]) > alone:
            return None
        return {scatter_bits(mask, lines): angle for mask, angle in found.items()}

    result = _PhaseSplit(defaultdict(float), [])
    if len(phases) > 1 and (whole := fits(phases)) is not None:
        return _PhaseSplit(whole, [])
    for phase in phases:
        if (found := fits([phase])) is None:
            result.wide.append(phase)
        for mask, angle in (found or {}).items():
            result.spectrum[mask] += angle
    return result


@lru_cache(maxsize=256)
def _spectrum(phases: tuple[tuple[Cube, int], ...], count: int) -> Spectrum:
    return spectrum_of(table_of(phases, count))


def _wide_phase(cube: Cube, angle: int) -> list[Native]:
    lines = bits(cube[0])
    turn = Statement("h", lines[-1:])
    sign = [turn, Statement(WIDE, lines), turn]
    return negated(
        literals_of(*cube), sign if angle == HALF else phase_on(lines, radians_of(angle))
    )


def _flips(run: list[Op], owed: Spectrum, width: int) -> list[Native]:
    """Pay what is `owed` on the run's target, write the run, and owe its other phases."""
    target = run[0][0]
    line, turn = 1 << target, Statement("h", (target,))
    gates = toured({mask: owed.pop(mask) for mask in list(owed) if mask & line}, target)
    signs: CubeAngles = [((care | line, ones | line), HALF) for _, care, ones in run]
    if any(num_controls(op) > 1 for op in run):
        spectrum, signs = _split(signs, width, line)
        # A half turn is the same either way round, but only one way may cancel what is owed.
        shared = spectrum.keys() & owed.keys()
        sign = max(
            (1, -1),
            key=lambda s: sum(is_multiple(owed[m] + s * spectrum[m], math.pi) for m in shared),
        )
        inner = {mask: sign * angle for mask, angle in spectrum.items() if mask & line}
        gates += [turn, *toured(inner, target), turn] if inner else []
        for mask in (mask for mask in spectrum if mask not in inner):
            owed[mask] += sign * spectrum[mask]
    for (care, ones), _ in signs:
        controls = bits(care ^ line)
        gate = Statement(("x", "cx", WIDE)[min(len(controls), 2)], (*controls, target))
        gates += negated(literals_of(care, ones), [gate])
    return gates
