"""Plan what repeats once: the body of a loop, or a helper that is called many times.

Where the words that are still needed have just as many bits as the inputs, they are the whole
state, and the graph can be cut. The segment between two cuts then works in place on some of those
words. Segments of the same shape share one block, however the code was spelt. A round of Keccak-f
has one segment for θ, five equal ones for χ, and others that only rename or negate lines.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, groupby, islice
from typing import NamedTuple

import attrs

from revkit_lite.algebra.literals import node_of
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError
from revkit_lite.compiler.dataflow.graph import Action
from revkit_lite.compiler.stage2_select.demands import Demands
from revkit_lite.compiler.stage3_schedule.steps import Act, Copy, Plan, Step, mirrored
from revkit_lite.compiler.stage4_place.placing import Placed, placed
from revkit_lite.ir.assumptions import assumed_ranges
from revkit_lite.ir.blocks import Label
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import Origin, WordGraph, word_cone
from revkit_lite.ir.word_operators import Operator

_MIN_BITS = 10_000  # of all words; a smaller graph is planned whole within a second or so
_MIN_SAVED = 0.5  # the share of those bits that must repeat, since a cut may hide a saving


class Segment(NamedTuple):
    """A graph of its own, which takes some words of the whole graph to others, by their nodes."""

    words: WordGraph
    inputs: list[int]
    outputs: list[int]

    @property
    def shape(self) -> WordGraph:
        """What equal segments share."""
        nodes = tuple(node._replace(origin=None) for node in self.words.nodes)
        return self.words._replace(nodes=nodes)


@attrs.frozen(eq=False)
class _Planned:
    origin: Origin | None
    plans: Sequence[Plan]
    in_place: WordGraph | None  # what its block states


def chained(
    words: WordGraph, layout: Layout, plans_of: Callable[[WordGraph, Layout], list[Plan]]
) -> Plan | None:
    """Return a plan that calls a block for each segment, if enough of the graph repeats."""
    if (layout.form == "in_place" and layout.garbage) or not (found := segments_of(words)):
        return None
    count = layout.own_lines
    inputs = (index for index, node in enumerate(words.nodes) if node.operator is Operator.INPUT)
    wires = {
        k: list(range(start, start + n)) for k in inputs for start, n in [words.nodes[k].detail]
    }
    known: dict[object, _Planned] = {}
    steps: list[Step] = []  # in the order of time
    for segment in found:
        is_last, size = segment is found[-1], sum(segment.words.parameters)
        own = layout._replace(garbage=False) if is_last else Layout("in_place", size, size)
        if (key := None if is_last else segment.shape) not in known:
            origin = next((node.origin for node in segment.words.nodes if node.origin), None)
            stated = segment.shape if own.form == "in_place" else None
            known[key] = _Planned(origin, plans_of(segment.words, own), stated)
        if not known[key].plans:
            return None
        lines = [wire for node in segment.inputs for wire in wires.pop(node)]
        if own.form != "in_place":
            undoing = list(map(mirrored, reversed(steps)))
            steps += _call(known[key], [*lines, *range(layout.inputs, count)]), *undoing
            return Plan(range(count), [], steps[::-1], range(count))
        ends = iter(lines := _add_steps(steps, known[key], lines))
        wires |= {node: list(islice(ends, words.nodes[node].width)) for node in segment.outputs}
    return Plan(lines, [], steps[::-1], range(count))


def _add_steps(steps: list[Step], planned: _Planned, wires: list[int]) -> list[int]:
    """Return the wires of a segment's outputs. One that only moves bits takes no block."""
    plan = planned.plans[0]
    flips = [step.target for step in plan.steps if isinstance(step, Copy) and step.source is None]
    if len(flips) < len(plan.steps) or None in plan.starts:
        steps.append(_call(planned, wires))
        return wires
    outer = dict(zip(plan.starts, wires, strict=True))
    steps += [Copy(None, outer[wire]) for wire in flips]
    return [outer[wire] for wire in plan.ends]


def _call(planned: _Planned, wires: list[int]) -> Act:
    action = Action(_write_segment).given(planned=planned)
    return Act(f"a segment of {len(wires)} bits", action, [], wires, True, planned.origin)


def _write_segment(b: Builder, lines: Lines, *, planned: _Planned) -> None:
    def write(inner: Builder) -> None:
        found: list[Placed] = []
        for plan in planned.plans:
            with suppress(OutOfAncillasError):
                found.append(placed(plan, b.library, len(lines) + inner.available))
        if not found:
            raise OutOfAncillasError
        best = min(found, key=lambda each: each.rank).call.block
        inner.parts, inner.sites, inner.reach = list(best.parts), best.sites, best.width

    name = f"line_{planned.origin.line}" if planned.origin else "segment"
    label = Label(name, (len(lines),), (("segment", id(planned)),), words=planned.in_place)
    b.call(b.library.block(label, b.available, write), lines)


def segments_of(words: WordGraph) -> list[Segment]:
    """Cut a graph, unless too little of it repeats. The last segment gives the outputs.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> def rounds(x, y):
    ...     for _ in range(40):
    ...         x, y = y, x ^ y & y >> 1
    ...     return x, y
    >>> *found, _ = segments_of(words_of(BooleanFunction.from_python(rounds, [99, 99], [99, 99])))
    >>> len(found), len({segment.shape for segment in found})
    (40, 1)
    """
    if (bits := _bits_in(words)) < _MIN_BITS:
        return []
    cutter = _Cutter(words)
    *pieces, rest = cutter.pieces() or [[]]
    shapes = [cutter.segment(piece).shape for piece in pieces]
    counts = Counter(shapes)
    saved = sum((count - 1) * _bits_in(shape) for shape, count in counts.items())
    if saved <= _MIN_SAVED * bits:
        return []
    merged: list[list[int]] = []  # neighbours that never repeat are planned together
    for repeats, run in groupby(zip(pieces, shapes, strict=True), lambda each: counts[each[1]] > 1):
        group = [piece for piece, _ in run]
        merged += group if repeats else [[node for piece in group for node in piece]]
    if counts[shapes[-1]] == 1:
        rest = merged.pop() + rest
    return [*map(cutter.segment, merged), cutter.last_segment(rest)]


def _bits_in(words: WordGraph) -> int:
    return sum(node.width for node in words.nodes if node.operands)


class _Cutter:
    def __init__(self, words: WordGraph) -> None:
        self._words, self._ranges = words, assumed_ranges(words)
        cone = word_cone(words.nodes, words.outputs)
        self._order = [k for k in cone if words.nodes[k].operator is not Operator.CONSTANT]
        self._last_use = {node_of(x): k for k in self._order for x in words.nodes[k].operands}
        self._last_use |= dict.fromkeys(map(node_of, words.outputs), len(words.nodes))

    def pieces(self) -> list[list[int]]:
        """Return the nodes between cuts. No cut falls within a sum that is added up as a whole."""
        nodes, opened = self._words.nodes, Demands(self._words, modular=True).opened
        live = {k for k in self._order if not nodes[k].operands}
        surplus = sum(nodes[k].width for k in live) - sum(self._words.parameters)
        pieces: list[list[int]] = [] if surplus else [[]]
        for index in (k for k in self._order if pieces and nodes[k].operands):
            ended = {k for k in self._read_by([index]) if self._last_use[k] == index}
            live = live - ended | {index}
            surplus += nodes[index].width - sum(nodes[k].width for k in ended)
            pieces[-1].append(index)
            if not surplus and all(nodes[k].low >= 0 and k not in opened for k in live):
                pieces.append([])
        return pieces

    def _read_by(self, piece: Sequence[int]) -> Iterator[int]:
        nodes, own = self._words.nodes, set(piece)
        read = dict.fromkeys(node_of(x) for index in piece for x in nodes[index].operands)
        return (k for k in read if k not in own and nodes[k].operator is not Operator.CONSTANT)

    def segment(self, piece: list[int]) -> Segment:
        inputs = list(self._read_by(piece))
        outputs = [k for k in (*inputs, *piece) if self._last_use[k] > piece[-1]]
        widths = [self._words.nodes[k].width for k in outputs]
        return Segment(
            self._graph(inputs, piece, [2 * k for k in outputs], widths), inputs, outputs
        )

    def last_segment(self, piece: list[int]) -> Segment:
        words, first = self._words, min(piece, default=len(self._words.nodes))
        is_there = (k for k in self._order if k < first or not words.nodes[k].operands)
        inputs = [k for k in is_there if self._last_use[k] >= first]
        return Segment(self._graph(inputs, piece, words.outputs, words.output_widths), inputs, [])

    def _graph(
        self, inputs: list[int], piece: list[int], outputs: Sequence[int], widths: Sequence[int]
    ) -> WordGraph:
        """The range that an input is known to have becomes an assertion."""
        nodes, builder, made = self._words.nodes, WordBuilder(), dict[int, Number]()
        sizes, inside = [nodes[index].width for index in inputs], list[Number]()
        for index, start in zip(inputs, accumulate(sizes, initial=0), strict=False):
            made[index] = builder.input(start, nodes[index].width)
            known = self._ranges.get(index) or (nodes[index].low, nodes[index].high)
            inside.append(builder.is_within(made[index], *known))
        domain = builder.literal(builder.all_of(inside))
        builder.copied(nodes, [2 * index for index in piece], made)
        return builder.graph(sizes, builder.copied(nodes, outputs, made), widths, domain)
