"""The command line's arguments."""

import argparse
import re
from collections.abc import Callable
from typing import NoReturn, get_args

from revkit_lite import __version__
from revkit_lite.analysis.objectives import MODEL_NAMES
from revkit_lite.cli import commands, compiling, many_files
from revkit_lite.drivers.clifford_t import CliffordObjective
from revkit_lite.drivers.mapping import NcvObjective
from revkit_lite.drivers.routines import RoutineObjective
from revkit_lite.drivers.synthesize import Method
from revkit_lite.formats.files import FORMAT_NAMES
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.layout import Form
from revkit_lite.ir.routine import RoutineForm
from revkit_lite.synthesis.permutations.methods import PermutationMethod


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RevkitError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    """Return the parser. Each command sets `run` to the function that carries it out."""
    parser = _ArgumentParser(
        prog="revkit-lite", description="Work with reversible circuits.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    choices = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        name, text = run.__name__.removesuffix("_command"), run.__doc__
        sub = choices.add_parser(name, help=text, description=text, allow_abbrev=False)
        sub.set_defaults(run=run)
        if name == "compile":
            return sub
        sub.add_argument(
            "--from",
            dest="source_format",
            choices=FORMAT_NAMES,
            help="the input's format, if its extension does not say",
        )
        if name not in ("verify", "synthesize"):
            sub.add_argument(
                "--clean",
                type=_lines,
                default=(),
                metavar="LINE,...",
                help="the input's lines that start as 0, by number, as in 3,5-8",
            )
        return sub

    sub = command(many_files.optimize_command)
    _many(sub, "the file to write, or a folder for several; without it, only the summary is shown")
    _search(sub)
    _marks(sub)
    _effort(sub)
    _many(command(many_files.stats_command), None)
    _many(command(many_files.convert_command), "the file to write, or a folder for several")

    sub = command(commands.verify_command)
    sub.add_argument(
        "first", help="a circuit, a function, or a Python file with a function or a routine"
    )
    sub.add_argument(
        "second", help="a circuit, a function, or a Python file with a function or a routine"
    )
    _marks(sub)
    sub.add_argument(
        "--time-limit",
        type=float,
        default=20,
        metavar="SECONDS",
        help="for the SAT solver; default: 20",
    )
    _json(sub)
    _python(sub)

    sub = command(commands.synthesize_command)
    _one(sub)
    _search(sub, objective=None)
    methods = dict.fromkeys(get_args(Method) + get_args(PermutationMethod))
    sub.add_argument("--method", choices=methods, default="auto", help="the last two are in place")
    sub.add_argument("--in-place", action="store_true", help="build a permutation on its own lines")
    sub.add_argument(
        "--allow-garbage", action="store_true", help="leave inputs and ancillas unrestored"
    )

    sub.add_argument(
        "--oracle", action="store_true", help="XOR the outputs into lines of any value"
    )
    _effort(sub)
    sub.add_argument(
        "--clifford-t", choices=get_args(Form), help="make a Clifford+T program of this form"
    )
    sub.add_argument("--measure", action="store_true", help="for a program: erase by measurement")
    sub.add_argument("--plan", action="store_true", help="print the plan's steps to standard error")
    _python(sub)

    _compile(command(compiling.compile_command))

    sub = command(commands.map_command)
    _one(sub)
    sub.add_argument(
        "--library", choices=("ncv", "nct", "clifford_t"), default="ncv", help="default: ncv"
    )
    sub.add_argument(
        "--objective",
        choices=get_args(NcvObjective) + get_args(CliffordObjective),
        help="ncv: gates (default) or two_qubit; clifford_t: t_count (default), t_depth or cx",
    )

    sub.add_argument("--ancillas", type=int, default=0, help="clean lines to add; not for ncv")
    sub.add_argument("--assume-constants", action="store_true", help="not for ncv")
    sub.add_argument("--measure", action="store_true", help="for clifford_t: erase by measurement")
    _effort(sub)

    sub = command(commands.draw_command)
    sub.add_argument("input")
    sub.add_argument("-o", "--output", help="a .svg or text file; default: standard output")
    return parser


def _compile(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("input", help="a Python file, which is run")
    sub.add_argument("--function", required=True, metavar="NAME", help="the function to compile")
    for flag, each in (("--inputs", "parameter"), ("--outputs", "result")):
        text = f"a type for each {each}, as in '32, Mod(13)'; default: the function's hints"
        sub.add_argument(flag, metavar="TYPE,...", help=text)
    sub.add_argument(
        "--form", choices=get_args(RoutineForm), default="oracle", help="default: oracle"
    )
    sub.add_argument(
        "--objective",
        choices=get_args(RoutineObjective),
        default="toffoli",
        help="default: toffoli",
    )
    sub.add_argument("--ancillas", type=int, help="the most qubits to add; default: as many as pay")
    sub.add_argument("--measure", action="store_true", help="erase by measurement")
    sub.add_argument("--allow-garbage", action="store_true", help="leave lines unrestored")
    sub.add_argument("--assume-assertions", action="store_true", help="take its assertions to hold")
    sub.add_argument("--error", type=float, help="how far a Fixed result may be from the exact one")
    sub.add_argument("--seed", type=int, default=0, help="default: 0")
    _effort(sub)
    _output(sub, "the file to write; without it, only the counts and the profile are shown")
    _json(sub)


def _lines(text: str) -> list[int]:
    if not re.fullmatch(r"\d{1,5}(-\d{1,5})?(,\d{1,5}(-\d{1,5})?)*", text):
        raise argparse.ArgumentTypeError(f"give numbers and ranges, as in 3,5-8, not {text!r}")
    spans = [sorted(map(int, part.split("-"))) for part in text.split(",")]
    return [line for span in spans for line in range(span[0], span[-1] + 1)]


def _output(sub: argparse.ArgumentParser, text: str) -> None:
    sub.add_argument("-o", "--output", help=text)
    sub.add_argument(
        "--to",
        dest="target_format",
        choices=FORMAT_NAMES,
        help="the output's format, if its extension does not say",
    )


def _json(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--json", action="store_true", help="report as JSON")


def _one(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("input")
    _output(sub, "the file to write; default: standard output")
    _json(sub)


def _many(sub: argparse.ArgumentParser, output_help: str | None) -> None:
    sub.add_argument("inputs", nargs="+", metavar="input")
    if output_help:
        _output(sub, output_help)
    sub.add_argument("-j", "--jobs", type=int, default=1, help="processes; default: 1")
    _json(sub)


def _python(sub: argparse.ArgumentParser) -> None:
    group = sub.add_argument_group("for a Python file, which is run")
    group.add_argument("--function", metavar="NAME", help="the function to trace")
    group.add_argument("--widths", metavar="BITS,...", help="the bits of each parameter")
    group.add_argument("--outputs", metavar="BITS,...", help="the bits of each part of the result")
    group.add_argument(
        "--assume-assertions", action="store_true", help="take its assertions to hold"
    )


def _search(sub: argparse.ArgumentParser, objective: str | None = "quantum") -> None:
    usual = objective or "quantum, or for a program t_count"
    sub.add_argument(
        "--objective", choices=MODEL_NAMES, default=objective, help=f"default: {usual}"
    )
    sub.add_argument("--ancillas", type=int, default=0, help="the most lines to add; default: 0")
    sub.add_argument("--seed", type=int, default=0, help="default: 0")


def _effort(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--effort", type=int, choices=(0, 1, 2), default=1, help="default: 1")
    sub.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each circuit")
    sub.add_argument("--progress", action="store_true", help="show a bar; needs the progress extra")


def _marks(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--assume-constants", action="store_true", help="trust the constant inputs")
    sub.add_argument("--ignore-garbage", action="store_true", help="trust the garbage marks")
