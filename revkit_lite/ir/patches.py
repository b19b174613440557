"""Gates that stand for a cone of a graph, but were made by a method for cubes or tables."""

from collections.abc import Iterable
from typing import NamedTuple

from revkit_lite.ir.graph import Graph
from revkit_lite.ir.steps import Step


class Patch(NamedTuple):
    """`steps` XOR a graph's outputs into lines. Their line k is `lines[k]` of the circuit.

    First come the graph's inputs, then its outputs, `clean` lines that hold 0, and borrowed ones.
    """

    graph: Graph
    steps: tuple[Step, ...]
    lines: tuple[int, ...]
    clean: int


def undone(parts: list[Step | Patch]) -> list[Step | Patch]:
    """Return the inverse of Toffoli gates and patches."""
    return [p._replace(steps=p.steps[::-1]) if isinstance(p, Patch) else p for p in parts[::-1]]


def opened(parts: Iterable[Step | Patch]) -> list[Step]:
    """Return the steps, with those of each patch on the circuit's lines."""
    steps: list[Step] = []
    for part in parts:
        if isinstance(part, Patch):
            lines = part.lines
            steps += [
                (turns, tuple(lines[c] if c >= 0 else ~lines[~c] for c in controls), lines[target])
                for turns, controls, target in part.steps
            ]
        else:
            steps.append(part)
    return steps
