"""A plan, as steps on wires. A wire gets its line later, when the plan is placed.

The steps run backwards in time, from the outputs to the inputs, since that is how they are found.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from revkit_lite.compiler.dataflow.graph import Action
from revkit_lite.ir.word_graph import Origin


class Take(NamedTuple):
    """A wire comes into use, as 0."""

    wire: int


class Drop(NamedTuple):
    """A wire is 0, and goes out of use."""

    wire: int


class Copy(NamedTuple):
    """XOR a wire, or with None the constant 1, into another."""

    source: int | None
    target: int


class Read(NamedTuple):
    """A bit, as the XOR of some wires."""

    wires: Sequence[int]
    negated: bool = False


class Act(NamedTuple):
    """Do or undo an action on some wires, which it does not read."""

    name: str
    action: Action
    reads: Sequence[Sequence[Read]]
    wires: Sequence[int]
    undoes: bool
    origin: Origin | None = None  # the line of the traced code that it serves


Step: TypeAlias = Take | Drop | Copy | Act


class Plan(NamedTuple):
    """`ends` and `starts` have the wire of each line, or None where that is 0."""

    ends: Sequence[int | None]
    garbage: Sequence[int]  # further wires at the end, on any lines
    steps: Sequence[Step]
    starts: Sequence[int | None]


def mirrored(step: Step) -> Step:
    """Return the step that undoes another."""
    if isinstance(step, Take | Drop):
        return Drop(step.wire) if isinstance(step, Take) else Take(step.wire)
    return step._replace(undoes=not step.undoes) if isinstance(step, Act) else step
