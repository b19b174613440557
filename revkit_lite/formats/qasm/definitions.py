"""The gate definitions that our OpenQASM files carry, built from the standard library alone.

A definition's name spells its shape. The reader builds the same text from the name, and if the
file's text matches, it has the original gate back at any width. Released files depend on this,
so a changed construction needs a new name.
"""

import math
import re
from typing import NamedTuple, cast

from revkit_lite.constructions.ladders import borrowed_ladder
from revkit_lite.ir.gate import PERES_KINDS, V_KINDS, Gate, Kind
from revkit_lite.ir.steps import steps_of

_NAME = r"rk_(toffoli|fredkin|peres_inverse|peres|v_dagger|v)_(\d{1,5})_(\d{1,5})(_borrow)?"
# With no idle line to borrow, a gate's definitions grow with the square of its controls.
MAX_UNBORROWED_CONTROLS = 512
_PLAIN = ("x", "cx", "ccx")
_EXACT_HALVINGS = 30  # readers take larger divisors for floats, or overflow


class GateShape(NamedTuple):
    """A gate without its lines. Operands: negative controls, positive ones, targets, borrowed."""

    kind: Kind
    positive: int
    negative: int = 0
    borrows: bool = False

    @property
    def standard(self) -> bool:
        """Whether qelib1.inc has this gate."""
        return self.kind == "toffoli" and not self.negative and self.positive < len(_PLAIN)

    @property
    def name(self) -> str:
        """The name to call the gate by."""
        if self.standard:
            return _PLAIN[self.positive]
        return f"rk_{self.kind}_{self.positive}_{self.negative}" + (
            "_borrow" if self.borrows else ""
        )

    @property
    def arity(self) -> int:
        """How many operands the gate takes."""
        targets = 2 if self.kind == "fredkin" or self.kind in PERES_KINDS else 1
        return self.positive + self.negative + targets + self.borrows

    def gate(self) -> Gate:
        """Return the gate on operands 0, 1, 2 and so on."""
        count = self.positive + self.negative
        controls = tuple(~line if line < self.negative else line for line in range(count))
        return Gate(self.kind, controls, tuple(range(count, self.arity - self.borrows)))


def shape_named(name: str) -> GateShape | None:
    """Return the shape that `name` spells, if it is one of ours."""
    match = re.fullmatch(_NAME, name)
    if match is None or (not match[4] and int(match[2]) > MAX_UNBORROWED_CONTROLS + 1):
        return None
    return GateShape(cast("Kind", match[1]), int(match[2]), int(match[3]), bool(match[4]))


# One statement: a shape or the text of a standard gate, and its operands.
BodyLine = tuple[GateShape | str, tuple[int, ...]]


def body_of(shape: GateShape) -> list[BodyLine]:
    """Return the statements that define a shape."""
    lines = tuple(range(shape.arity))
    if shape.negative:
        flips: list[BodyLine] = [("x", (line,)) for line in range(shape.negative)]
        core = shape._replace(positive=shape.positive + shape.negative, negative=0)
        return [*flips, (core, lines), *flips]
    if shape.kind in V_KINDS:
        sign = "" if shape.kind == "v" else "-"
        phase = f"{'cu1' if shape.positive else 'u1'}({sign}pi/2)"
        return [("h", lines[-1:]), (phase, lines), ("h", lines[-1:])]
    spare = lines[-1:] if shape.borrows else ()
    if shape.kind != "toffoli":
        return [_flip(controls, target, spare) for _, controls, target in steps_of([shape.gate()])]
    if shape.borrows:
        ladder = borrowed_ladder(lines[:-2], lines[-2], spare)
        return [_flip(controls, target, ()) for _, controls, target in ladder]
    return _phase_cascade(lines)


def _flip(controls: tuple[int, ...], target: int, spare: tuple[int, ...]) -> BodyLine:
    spare = spare if len(controls) > 2 else ()
    return GateShape("toffoli", len(controls), 0, bool(spare)), (*controls, target, *spare)


def _phase_cascade(lines: tuple[int, ...]) -> list[BodyLine]:
    """Flip the last line with no spare one (Barenco et al., lemma 7.5).

    The flip is a phase of pi between two H gates. Each round halves it and sheds one control.
    """
    *controls, target = lines
    body: list[BodyLine] = [("h", (target,))]
    for halvings, last in enumerate(reversed(controls[1:]), 1):
        toggle = _flip(tuple(controls[:last]), last, (target,))
        for sign in ("", "-"):
            body += [(f"cu1({sign}{_angle(halvings)})", (last, target)), toggle]
    return [*body, (f"cu1({_angle(len(controls) - 1)})", (0, target)), ("h", (target,))]


def _angle(halvings: int) -> str:
    if halvings <= _EXACT_HALVINGS:
        return f"pi/{1 << halvings}"
    return f"{math.ldexp(math.pi, -halvings):.17e}"


def statement_text(statement: BodyLine) -> str:
    """Write one statement of a body, without its semicolon."""
    head, operands = statement
    return f"{head if isinstance(head, str) else head.name} {operand_text(operands)}"


def operand_text(operands: tuple[int, ...] | range) -> str:
    """Write the formal operands of a definition."""
    return ",".join(f"a{operand}" for operand in operands)
