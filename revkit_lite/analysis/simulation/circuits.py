"""Run a circuit on given inputs, or on all of them."""

import numbers
from collections.abc import Iterable
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from revkit_lite.analysis.simulation import bitplanes
from revkit_lite.analysis.simulation.bitplanes import Kernel, Planes
from revkit_lite.ir.arguments import as_integer, as_tuple, check_type
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import NonBooleanError, RevkitError
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.limits import MAX_PERMUTATION_LINES, MAX_STREAMED_GATES, check_limit
from revkit_lite.ir.routine import Routine, call_of
from revkit_lite.ir.steps import steps_of
from revkit_lite.ir.table_rows import columns_of

# Transposing unpacks a block to a byte per bit, so batches use shorter blocks.
_TRANSPOSE_BLOWUP = 8


@overload
def simulate(circuit: Circuit | Routine, inputs: int) -> int: ...
@overload
def simulate(circuit: Circuit | Routine, inputs: NDArray[Any]) -> NDArray[Any]: ...
@overload
def simulate(circuit: Circuit | Routine, inputs: Iterable[int]) -> list[int]: ...
def simulate(
    circuit: Circuit | Routine, inputs: int | Iterable[int] | NDArray[Any]
) -> int | list[int] | NDArray[Any]:
    """Return the outputs for one input or a batch. Line i is bit i; constants are not imposed.

    A numpy array gives an array of the same shape, and any other batch gives a list. A routine
    runs by its gates, on all its qubits, and a sign is not shown.

    >>> from revkit_lite import Circuit, toffoli
    >>> circuit = Circuit(3, [toffoli(0, 1, 2)])
    >>> simulate(circuit, 0b011), simulate(circuit, range(4))
    (7, [0, 1, 2, 7])
    """
    if isinstance(circuit, Routine):
        return _run_routine(circuit, inputs)
    check_type("circuit", circuit, Circuit)
    if isinstance(inputs, numbers.Integral | int):
        return _run_row(circuit, _checked(int(inputs), circuit.num_lines))
    if not isinstance(inputs, np.ndarray):
        return _run_integers(circuit, as_tuple("inputs", inputs))
    if inputs.dtype.kind in "iu" and circuit.num_lines <= 64:
        return _run_words(circuit, inputs.ravel()).reshape(inputs.shape)
    return np.array(_run_integers(circuit, inputs.ravel().tolist()), object).reshape(inputs.shape)


def permutation(circuit: Circuit) -> NDArray[np.int64]:
    """Return the image of each of the 2^n inputs.

    >>> from revkit_lite import Circuit, cnot
    >>> permutation(Circuit(2, [cnot(0, 1)])).tolist()
    [0, 3, 2, 1]
    """
    check_type("circuit", circuit, Circuit)
    width = circuit.num_lines
    advice = "use simulate for chosen inputs"
    check_limit("lines of a permutation table", width, MAX_PERMUTATION_LINES, advice)
    free = [None] * width
    words = bitplanes.exhaustive_words(free)
    program = Kernel(steps_of(circuit.gates), width, words)
    images = np.zeros(1 << width, np.int64)
    rows = min(64 * words, len(images))
    for number, block in enumerate(bitplanes.exhaustive_blocks(free, words)):
        _run_block(circuit, program, block, rows)
        # Eight lines make one byte of each image, which keeps the shifts narrow.
        for base in range(0, width, 8):
            byte = np.zeros(rows, np.uint8)
            for bit, plane in enumerate(program.planes[base : base + 8]):
                unpacked = np.unpackbits(plane.view(np.uint8), count=rows, bitorder="little")
                byte |= unpacked * np.uint8(1 << bit)
            images.view(np.uint8)[base // 8 :: 8][number * rows : (number + 1) * rows] = byte
    return images


def _checked(row: int, width: int) -> int:
    if row < 0 or row >> width:
        raise RevkitError(f"input {row:#x} does not fit the circuit's {width} lines")
    return row


def _run_routine(routine: Routine, inputs: Any) -> int | list[int] | NDArray[Any]:
    call, width = call_of(routine), routine.num_qubits
    advice = "calling the routine goes by its blocks' contracts, at any size"
    check_limit("gates of a routine to be run", call.block.tally.gates, MAX_STREAMED_GATES, advice)
    is_one, is_array = isinstance(inputs, numbers.Integral | int), isinstance(inputs, np.ndarray)
    given = [inputs] if is_one else inputs.ravel().tolist() if is_array else inputs
    rows = [_checked(as_integer("an input", row), width) for row in as_tuple("inputs", given)]
    planes = BlockRun(len(rows)).after(call, list(columns_of(rows, width)))
    ends = list(columns_of(planes, len(rows)))
    if is_array:
        return np.array(ends, np.int64 if width < 64 else object).reshape(inputs.shape)
    return ends[0] if is_one else ends


def _run_row(circuit: Circuit, row: int) -> int:
    quarters = [2 * (row >> line & 1) for line in range(circuit.num_lines)]
    for position, gate in enumerate(circuit.gates):
        for turns, controls, target in steps_of([gate]):
            for line in map(line_of, controls):
                if quarters[line] & 1:
                    raise NonBooleanError(
                        f"on input {row:#x}, gate {position}, {gate!r}, is controlled by line "
                        f"{circuit.names[line]!r}, which is not Boolean there"
                    )
            if all(quarters[c] if c >= 0 else not quarters[~c] for c in controls):
                quarters[target] = (quarters[target] + turns) % 4
    for name, value in zip(circuit.names, quarters, strict=True):
        if value & 1:
            raise NonBooleanError(f"on input {row:#x}, line {name!r} does not end Boolean")
    return sum(value >> 1 << line for line, value in enumerate(quarters))


def _run_block(circuit: Circuit, program: Kernel, block: Planes, rows: int) -> None:
    np.copyto(program.planes, block)
    program.run()
    if program.non_boolean.any() and (row := bitplanes.first_row(program.non_boolean)) < rows:
        _run_row(circuit, bitplanes.row_value(block, row))  # raises, naming the gate


def _run_bytes(circuit: Circuit, rows: NDArray[np.uint8]) -> None:
    """Replace each row of packed inputs by its outputs."""
    width = circuit.num_lines
    words = min(bitplanes.block_words(width * _TRANSPOSE_BLOWUP), len(rows) // 64 + 1)
    program = Kernel(steps_of(circuit.gates), width, words)
    block = np.zeros_like(program.planes)
    for start in range(0, len(rows), 64 * words):
        chunk = rows[start : start + 64 * words]
        planes = bitplanes.transpose_bits(chunk, width)
        block.view(np.uint8)[:, : planes.shape[1]] = planes
        _run_block(circuit, program, block, len(chunk))
        outputs = bitplanes.transpose_bits(program.planes.view(np.uint8), len(chunk))
        chunk[:, : outputs.shape[1]] = outputs


def _run_words(circuit: Circuit, inputs: NDArray[Any]) -> NDArray[Any]:
    if len(inputs):
        _checked(int(inputs.min()), circuit.num_lines)
        _checked(int(inputs.max()), circuit.num_lines)
    rows = inputs.astype("<u8")
    _run_bytes(circuit, rows.view(np.uint8).reshape(-1, 8))
    return rows if circuit.num_lines == 64 or inputs.dtype.kind == "u" else rows.view(np.int64)


def _run_integers(circuit: Circuit, inputs: Iterable[int]) -> list[int]:
    size = circuit.num_lines // 8 + 1
    data = bytearray()
    for row in inputs:
        data += _checked(as_integer("an input", row), circuit.num_lines).to_bytes(size, "little")
    _run_bytes(circuit, np.frombuffer(data, np.uint8).reshape(-1, size))
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
