"""Read and write circuits and functions, choosing the format by name or by extension."""

import os
import warnings
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, Generic, Literal, NamedTuple, cast, get_args, overload

import attrs

from revkit_lite.formats.disk import StrPath, path_text, read_bytes, write_file, write_pieces
from revkit_lite.formats.notes import Item, apply_note, is_outdated, note_for, noted_zeros
from revkit_lite.formats.parsing.text import Source, check_rows, decode
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT, marks_of
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.flat_routines import flat_circuit
from revkit_lite.ir.function import BooleanFunction, make_function
from revkit_lite.ir.limits import MAX_GATES, MAX_STREAMED_GATES, check_limit
from revkit_lite.ir.routine import Routine, call_of, compiled_of, header_of
from revkit_lite.lifting.collector import clean_lines, with_clean_marks

CircuitFormat = Literal["real", "tfc", "qc", "qasm", "qasm3", "braket", "kmx"]
FunctionFormat = Literal["pla", "spec", "aig", "aag", "blif", "bench", "v", "bristol", "cnf"]
_Written = Circuit | BooleanFunction | CliffordT | Routine


class _Format(NamedTuple, Generic[Item]):
    parse: Callable[[Source], Item]
    render: Callable[[Item], str] | None = None
    comment: str = "#"
    unpack: Callable[[bytes], bytes] = bytes  # what must happen before decoding


FUNCTION_FORMATS: tuple[str, ...] = get_args(FunctionFormat)
FORMAT_NAMES: tuple[str, ...] = (*get_args(CircuitFormat), *FUNCTION_FORMATS)


def format_of(path: StrPath, format: str | None = None) -> str:
    """Return the format that is asked for, or else the one that the extension names."""
    if format is not None:
        check_choice("format", format, FORMAT_NAMES)
        return format
    extension = os.path.splitext(path_text(path))[1][1:].lower()
    if extension not in FORMAT_NAMES:
        raise RevkitError(
            f"{path_text(path)}: the extension names no format; use one of "
            f"{', '.join(FORMAT_NAMES)}, or give the format"
        )
    return extension


def _circuit_format(format: str) -> _Format[Circuit]:
    check_choice("format", format, FORMAT_NAMES)
    if format in FUNCTION_FORMATS:
        raise RevkitError(
            f"the {format} format holds a function, not a circuit; "
            "read it with read_function, then synthesize it"
        )
    # The formats are a quarter of the package's import time, so they load when first used.
    from revkit_lite.formats import qc, real, tfc
    from revkit_lite.formats.kickmix import reader as kmx_reader
    from revkit_lite.formats.kickmix import writer as kmx_writer
    from revkit_lite.formats.qasm import braket, reader, writer

    return {
        "real": _Format(real.parse, real.render),
        "tfc": _Format(tfc.parse, tfc.render),
        "qc": _Format(qc.parse, qc.render),
        "qasm": _Format(reader.parse_qasm2, writer.render_qasm2, "//"),
        "qasm3": _Format(reader.parse_qasm3, writer.render_qasm3, "//"),
        "braket": _Format(reader.parse_qasm3, braket.render, "//"),
        "kmx": _Format(kmx_reader.parse, kmx_writer.render),
    }[format]


def _function_format(format: str) -> _Format[BooleanFunction]:
    check_choice("format", format, FORMAT_NAMES)
    if format not in FUNCTION_FORMATS:
        raise RevkitError(
            f"the {format} format holds a circuit, not a function; use pla, spec, blif or aig"
        )
    from revkit_lite.formats import pla, spec

    if module := {"pla": pla, "spec": spec}.get(format):
        return _Format(module.parse, module.render)
    from revkit_lite.formats.netlists import aiger, bench, blif, bristol, dimacs, verilog

    return {
        "aig": _Format(aiger.parse, aiger.render, unpack=aiger.as_ascii),
        "aag": _Format(aiger.parse, aiger.render, unpack=aiger.as_ascii),
        "blif": _Format(blif.parse, blif.render),
        "bench": _Format(bench.parse),
        "v": _Format(verilog.parse),
        "bristol": _Format(bristol.parse),
        "cnf": _Format(dimacs.parse),
    }[format]


def _parse(
    text: str | bytes, name: str, format: _Format[Item], clean: frozenset[int] = frozenset()
) -> Item:
    if isinstance(text, bytes):
        with Source("", name).located():
            text = decode(format.unpack(text))
    check_type("text", text, str)
    source = Source(text, name, clean)
    with source.located():
        source.clean = clean | noted_zeros(source)
        stated = format.parse(source)
        if source.clean != clean and is_outdated(stated, source):
            source.clean = clean
            stated = format.parse(source)
        return apply_note(stated, source)


def _parse_circuit(
    text: str | bytes, name: str, format: _Format[Circuit], clean: Iterable[int]
) -> Circuit:
    lines = clean_lines(clean)
    circuit = _parse(text, name, format, lines)
    with Source("", name).located():
        return with_clean_marks(circuit, lines)


def _render(item: Item, bare: Item, format: _Format[Item]) -> str:
    """Write `item`, and note whatever a reader of its header, `bare`, would not get back."""
    if format.render is None:
        raise RevkitError("that format can only be read; write a function as aig, aag, blif or pla")
    text = format.render(item)
    stated = format.parse(Source(text if bare is item else format.render(bare), "<written>"))
    text += note_for(item, stated, format.comment)
    check_rows(text)
    return text


def _render_program(program: CliffordT, name: str, format: _Format[Circuit]) -> str:
    """Write a program. If it relies on lines that start as 0, a note says which they are."""
    from revkit_lite.formats import programs

    text, marks = programs.render(program, name), marks_of(program)
    if 0 not in marks.constants:
        return text
    stated = format.parse(
        Source(programs.render(CliffordT(marks.num_lines, ()), name), "<written>")
    )
    wanted = attrs.evolve(
        stated, constants=marks.constants, garbage=marks.garbage, output_labels=marks.output_labels
    )
    return text + note_for(wanted, stated, format.comment)


def _render_routine(routine: Routine, name: str) -> Iterable[str]:
    """Return a routine's text in pieces, which for kickmix are made only as they are taken."""
    from revkit_lite.formats.kickmix import writer as kickmix
    from revkit_lite.formats.qasm import routines as qasm

    format = _circuit_format(name)
    if name == "kmx":
        head, body = kickmix.head_of(routine), kickmix.body_of(routine)
    elif name in ("qasm", "qasm3"):
        head, body = qasm.head_of(routine, name), qasm.body_of(routine)
    elif compiled_of(routine).form == "phase":
        raise RevkitError(f"a phase oracle cannot be written as {name}; use kmx, qasm or qasm3")
    else:
        return [dumps(flat_circuit(routine), cast(CircuitFormat, name))]
    stated = format.parse(Source(head, "<written>"))
    return chain([head], body, [note_for(header_of(routine), stated, format.comment)])


def _ports_of(function: BooleanFunction, format: str) -> BooleanFunction:
    """Return an empty function of the same names, unless the format cannot do with that."""
    if format in ("spec", "blif"):
        return function
    names = function.input_names, function.output_names
    return make_function(Cover("f", ()), function.num_inputs, function.num_outputs, *names)


def loads(text: str | bytes, format: CircuitFormat, *, clean: Iterable[int] = ()) -> Circuit:
    r"""Read a circuit from text. `clean` is as for `read`.

    >>> loads(".variables a b c\n.begin\nt3 a -b c\n.end", "real").gates
    (toffoli(0, ~1, 2),)
    """
    return _parse_circuit(text, "<text>", _circuit_format(format), clean)


def loads_function(text: str | bytes, format: FunctionFormat) -> BooleanFunction:
    r"""Read a function from text.

    >>> loads_function(".i 2\n.o 1\n11 1\n", "pla")(0b11)
    1
    """
    return _parse(text, "<text>", _function_format(format))


@overload
def dumps(circuit: BooleanFunction, format: Literal["aig"]) -> bytes: ...  # type: ignore[overload-overlap]
@overload
def dumps(circuit: _Written, format: CircuitFormat | FunctionFormat) -> str: ...
def dumps(circuit: _Written, format: CircuitFormat | FunctionFormat) -> str | bytes:
    """Return a circuit, or a function, as text that reads back with every name and mark.

    Binary AIGER, "aig", comes as bytes.

    >>> from revkit_lite import Circuit, toffoli
    >>> dumps(Circuit(3, [toffoli(~0, 1, 2)]), "qasm3").splitlines()[-1]
    'negctrl @ ctrl @ x q[0],q[1],q[2];'
    """
    if isinstance(circuit, BooleanFunction):
        text = _render(circuit, _ports_of(circuit, format), _function_format(format))
        if format != "aig":
            return text
        from revkit_lite.formats.netlists.aiger import as_binary

        return as_binary(text)
    if isinstance(circuit, Routine):
        if format == "kmx":
            gates, advice = call_of(circuit).block.tally.gates, "write streams it to a file"
            check_limit("gates of a routine as one text", gates, MAX_GATES, advice)
        return "".join(_render_routine(circuit, format))
    if not isinstance(circuit, CliffordT):
        check_type("circuit", circuit, Circuit)
    chosen = _circuit_format(format)
    if circuit.measurements and format not in ("qasm", "qasm3", "braket"):
        warnings.warn(
            f"the {format} format cannot hold the circuit's final measurements, so they are left "
            "out; qasm, qasm3 and braket keep them",
            stacklevel=2,
        )
    if isinstance(circuit, CliffordT):
        return _render_program(circuit, format, chosen)
    return _render(circuit, attrs.evolve(circuit, gates=(), measurements=()), chosen)


def read(
    path: StrPath, format: CircuitFormat | None = None, *, clean: Iterable[int] = ()
) -> Circuit:
    """Read a circuit from a file. By default the extension names the format.

    The lines in `clean` start as 0. They are marked so, and quantum gates, resets and measurements
    need only add up to a permutation on such inputs.

    >>> read("docs/examples/adder.real").num_lines
    8
    """
    chosen = _circuit_format(format_of(path, format))
    return _parse_circuit(read_bytes(path_text(path)), path_text(path), chosen, clean)


def read_function(path: StrPath, format: FunctionFormat | None = None) -> BooleanFunction:
    """Read a function from a table, a cover or a netlist.

    >>> read_function("docs/examples/segments.pla")
    <BooleanFunction of 4 inputs and 7 outputs>
    """
    chosen = _function_format(format_of(path, format))
    return _parse(read_bytes(path_text(path)), path_text(path), chosen)


def write(
    circuit: _Written,
    path: StrPath,
    format: CircuitFormat | FunctionFormat | None = None,
) -> None:
    """Write a circuit, a function or a routine. If that fails, an existing file is left as it was.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(Circuit(2), pathlib.Path(folder, "empty.tfc"))
    ...     read(pathlib.Path(folder, "empty.tfc"))
    Circuit(2, [])
    """
    name: Any = format_of(path, format)
    if isinstance(circuit, Routine) and name == "kmx":
        gates, advice = call_of(circuit).block.tally.gates, "write a part of it"
        check_limit("gates of a routine in a file", gates, MAX_STREAMED_GATES, advice)
        write_pieces(path_text(path), map(str.encode, _render_routine(circuit, name)))
    else:
        write_file(path_text(path), dumps(circuit, name))
