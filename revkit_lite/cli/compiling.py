"""The command that compiles a Python function to a routine."""

from argparse import Namespace
from typing import Any

from revkit_lite.cli.commands import effort_options
from revkit_lite.cli.reporting import SUCCESS, as_json, report_stream
from revkit_lite.cli.sources import defined_in
from revkit_lite.drawing.routines import register_cells
from revkit_lite.drivers.costs import cost
from revkit_lite.drivers.routines import compile_function
from revkit_lite.formats.files import format_of, write
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.profile import table_text
from revkit_lite.ir.types import Bytes, Fixed, Int, Mod, UInt, type_text

_TYPES = {kind.__name__: kind for kind in (UInt, Int, Mod, Bytes, Fixed)}
_PASSED_ON = "form objective ancillas measure allow_garbage assume_assertions error seed".split()


def compile_command(options: Namespace) -> int:
    """Compile a Python function to a routine, print its counts and its profile, and write it."""
    if options.output:
        format_of(options.output, options.target_format)
    with defined_in(options.input, options.function) as names:
        inputs = _types("--inputs", options.inputs, names)
        outputs = _types("--outputs", options.outputs, names)
        chosen = {name: getattr(options, name) for name in _PASSED_ON} | effort_options(options)
        routine = compile_function(names[options.function], inputs, outputs, **chosen)
    if options.output:
        write(routine, options.output, options.target_format)
    counts = {"qubits": routine.num_qubits} | {x: cost(routine, x) for x in ("toffoli", "t_count")}
    profile, verdict, stream = routine.profile(), routine.verdict, report_stream(options.output)
    if options.json:
        registers = [x._asdict() | {"type": type_text(x.type)} for x in routine.registers]
        record = {"file": options.input, "output": options.output, "name": routine.name, **counts}
        record |= {"status": verdict.status, "reason": verdict.reason, "registers": registers}
        record |= {} if profile.error_bound is None else {"error_bound": profile.error_bound}
        print(as_json(record | {"profile": [row._asdict() for row in profile]}), file=stream)
    else:
        head = f"{routine.name}: {', '.join(f'{name} {n:,}' for name, n in counts.items())}"
        head += f"\n{verdict.status}: {verdict.reason}"
        print(head, table_text(register_cells(routine)), profile, sep="\n\n", file=stream)
    return SUCCESS


def _types(flag: str, text: str | None, names: dict[str, Any]) -> list[Any] | None:
    """Read types as Python spells them. They may use the names that the file defines."""
    if text is None:
        return None
    try:
        return list(eval(f"[{text}]", names | _TYPES))
    except Exception as error:
        example = "'32, Mod(13), [Int(8)] * 4'"
        raise RevkitError(f"{flag} takes types as in {example}, not {text!r}: {error}") from None
