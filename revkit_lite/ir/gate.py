"""Gates, and short constructors for them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import attrs

from revkit_lite.ir.arguments import as_integer, as_items, as_tuple, check_choice
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, check_limit

Kind = Literal["toffoli", "fredkin", "peres", "peres_inverse", "v", "v_dagger"]

_TARGETS = {"toffoli": 1, "fredkin": 2, "peres": 2, "peres_inverse": 2, "v": 1, "v_dagger": 1}
_INVERSES: dict[Kind, Kind] = {
    "peres": "peres_inverse",
    "peres_inverse": "peres",
    "v": "v_dagger",
    "v_dagger": "v",
}
PERES_KINDS: frozenset[Kind] = frozenset({"peres", "peres_inverse"})
V_KINDS: frozenset[Kind] = frozenset({"v", "v_dagger"})


def line_of(control: int) -> int:
    """Return the line of a control, which is `line` if positive and `~line` if negative."""
    return control if control >= 0 else ~control


def _integers(values: Iterable[int]) -> tuple[int, ...]:
    items = values if type(values) is tuple else as_tuple("a gate's lines", values)
    for item in items:
        if type(item) is not int:
            return tuple(as_integer("a gate's line", item) for item in items)
    return items


def _in_line_order(controls: Iterable[int]) -> tuple[int, ...]:
    if isinstance(controls, set | frozenset):
        controls = as_items("a gate's controls", controls)
    return tuple(sorted(_integers(controls), key=line_of))


def _targets(targets: Iterable[int], gate: Any) -> tuple[int, ...]:
    return _in_line_order(targets) if gate.kind == "fredkin" else _integers(targets)


@attrs.frozen(repr=False)
class Gate:
    """One reversible gate. A control is `line` if it fires on 1, and `~line` if it fires on 0.

    >>> gate = toffoli(0, ~1, 2)
    >>> gate.kind, gate.positive_controls, gate.negative_controls, gate.targets
    ('toffoli', (0,), (1,), (2,))
    """

    kind: Kind
    controls: tuple[int, ...] = attrs.field(converter=_in_line_order)
    targets: tuple[int, ...] = attrs.field(converter=attrs.Converter(_targets, takes_self=True))  # type: ignore[misc]

    def __attrs_post_init__(self) -> None:
        kind, controls, targets = self.kind, self.controls, self.targets
        if type(kind) is not str or kind not in _TARGETS:
            check_choice("gate kind", kind, _TARGETS)
        if len(targets) != _TARGETS[kind]:
            raise RevkitError(f"a {kind} gate has {_TARGETS[kind]} target(s), not {len(targets)}")
        if min(targets) < 0:
            raise RevkitError(f"{self!r}: a target cannot be negative or negated")
        lines = self.lines
        if len(set(lines)) < len(lines):
            twice = next(line for line in lines if lines.count(line) > 1)
            raise RevkitError(f"{self!r} uses line {twice} twice")
        if max(lines) >= MAX_LINES:
            check_limit("lines", max(lines) + 1, MAX_LINES)
        if kind in PERES_KINDS and (len(controls) != 1 or controls[0] < 0):
            raise RevkitError(f"{self!r}: a Peres gate has exactly one control, a positive one")
        if kind in V_KINDS and controls and (len(controls) > 1 or controls[0] < 0):
            raise RevkitError(f"{self!r}: a V gate has at most one control, a positive one")

    @property
    def lines(self) -> tuple[int, ...]:
        """Every line that the gate touches: controls, then targets."""
        return (*[c if c >= 0 else ~c for c in self.controls], *self.targets)

    @property
    def positive_controls(self) -> tuple[int, ...]:
        """The lines that must be 1."""
        return tuple(control for control in self.controls if control >= 0)

    @property
    def negative_controls(self) -> tuple[int, ...]:
        """The lines that must be 0."""
        return tuple(~control for control in self.controls if control < 0)

    def inverse(self) -> Gate:
        """Return the gate that undoes this one."""
        kind = _INVERSES.get(self.kind)
        return self if kind is None else Gate(kind, self.controls, self.targets)

    def __repr__(self) -> str:
        name: str = self.kind
        if name == "toffoli" and len(self.controls) < 2:
            name = "cnot" if self.controls else "not_"
        controls = [str(c) if c >= 0 else f"~{~c}" for c in self.controls]
        return f"{name}({', '.join([*controls, *map(str, self.targets)])})"


def moved(gate: Gate, lines: Sequence[int] | dict[int, int]) -> Gate:
    """Return `gate` with each line i replaced by `lines[i]`."""
    controls = tuple(lines[c] if c >= 0 else ~lines[~c] for c in gate.controls)
    return Gate(gate.kind, controls, tuple(lines[target] for target in gate.targets))


def not_(target: int) -> Gate:
    """Flip `target`.

    >>> not_(0) == toffoli(0)
    True
    """
    return Gate("toffoli", (), (target,))


def cnot(control: int, target: int) -> Gate:
    """Flip `target` where `control` fires.

    >>> cnot(~0, 1).negative_controls
    (0,)
    """
    return Gate("toffoli", (control,), (target,))


def toffoli(*lines: int) -> Gate:
    """Flip the last line where all the others, the controls, fire.

    >>> toffoli(2, ~0, 1)
    toffoli(~0, 2, 1)
    """
    return Gate("toffoli", lines[:-1], lines[-1:])


def fredkin(*lines: int) -> Gate:
    """Swap the last two lines where all the others fire.

    >>> fredkin(0, 1, 2).targets
    (1, 2)
    """
    return Gate("fredkin", lines[:-2], lines[-2:])


def peres(a: int, b: int, c: int) -> Gate:
    """Compute c ^= ab, then b ^= a.

    >>> peres(0, 1, 2).inverse()
    peres_inverse(0, 1, 2)
    """
    return Gate("peres", (a,), (b, c))


def peres_inverse(a: int, b: int, c: int) -> Gate:
    """Compute b ^= a, then c ^= ab.

    >>> peres_inverse(0, 1, 2).lines
    (0, 1, 2)
    """
    return Gate("peres_inverse", (a,), (b, c))


def v(*lines: int) -> Gate:
    """Apply the square root of NOT: `v(control, target)`, or `v(target)`.

    >>> v(0, 1).inverse()
    v_dagger(0, 1)
    """
    return Gate("v", lines[:-1], lines[-1:])


def v_dagger(*lines: int) -> Gate:
    """Apply the inverse of V: `v_dagger(control, target)`, or `v_dagger(target)`.

    >>> v_dagger(1).controls
    ()
    """
    return Gate("v_dagger", lines[:-1], lines[-1:])
