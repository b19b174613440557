"""Whether a circuit computes a Boolean function, on the rows where the function is specified."""

import random
from collections.abc import Callable, Iterable

from revkit_lite.algebra.cubes import bits, literals_of
from revkit_lite.analysis.cases import Cases, aimed_cases, graph_rows, wrong_rows
from revkit_lite.analysis.marks import trusted_garbage
from revkit_lite.analysis.proof.aiming import aimed_at_steps
from revkit_lite.analysis.proof.following import unproved_line
from revkit_lite.analysis.proof.miter import Miter, against_graph, every_row, within
from revkit_lite.analysis.proof.strategy import spot_check
from revkit_lite.analysis.simulation.sampling import joined, run_steps
from revkit_lite.ir.beats import Beat, beating, no_beat
from revkit_lite.ir.circuit import Circuit, has_v_gates
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.errors import RevkitError, wrong_result
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    Table,
    cover_of,
    domain_of,
    graph_of,
    table_of,
)
from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import MAX_TABLE_BITS, MAX_TABLE_INPUTS
from revkit_lite.ir.steps import NOT, Step, steps_of
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided

# A longer circuit for a graph is a network as it was emitted, and so proved already.
_MAX_AIMED_STEPS = 5000


def realizes(
    circuit: Circuit,
    function: BooleanFunction,
    ignore_garbage: bool,
    judge: Callable[[Miter], Verdict],
    table_bits: int = 0,
    oracle: bool = False,
    occurring: Graph | None = None,
) -> Verdict:
    """Check the layout that `synthesize` gives, or one in place if widths or labels call for that.

    A wide cover goes to `judge`, unless the tables of all lines take at most `table_bits`.
    For an `oracle`, the output lines start at random values. Rows on which `occurring` gives 0 do
    not count.
    """
    inputs, count, width = function.num_inputs, function.num_outputs, circuit.num_lines
    in_place = inputs == count and inputs <= width < inputs + count
    labels = circuit.output_labels
    if inputs <= width and labels[:count] == function.output_names:
        in_place = in_place or set(labels[count:]) <= {"0", "g"}
    if width < inputs + count and not in_place:
        raise RevkitError(
            f"a function of {inputs} inputs and {count} outputs needs {inputs + count} lines, "
            f"but the circuit has {width}"
        )
    layout = Layout("in_place" if in_place else "oracle" if oracle else "output", inputs, count)
    outputs = layout.output_lines
    constants = (None,) * inputs + tuple(value or 0 for value in circuit.constants[inputs:])
    loose = {line for line, mark in enumerate(trusted_garbage(circuit)) if mark and ignore_garbage}
    restored = [line for line in range(width) if line not in outputs and line not in loose]
    steps, cover = steps_of(circuit.gates), cover_of(function)
    affordable = inputs <= MAX_TABLE_INPUTS and width << inputs <= table_bits
    wide = inputs > NARROW_INPUTS or width << inputs > MAX_TABLE_BITS
    graph, domain = graph_of(function), conjunction([domain_of(function), occurring])
    if not (wide and (cover or graph)) or affordable:
        cases = Cases(every_row(constants), table_of(function))
        return _compared(steps, cases, layout, loose, domain)
    starts = tuple(None if oracle and line in outputs else c for line, c in enumerate(constants))
    if graph:
        followable = judge is spot_check and not in_place and not has_v_gates(circuit.gates)
        if followable and unproved_line(graph, steps, starts, restored) is None:
            return proved("every line ends in the form that the graph gives it")
        sample = graph_rows(graph).on_lines(constants)
        is_short = judge is not spot_check or len(steps) <= _MAX_AIMED_STEPS
        if is_short and not has_v_gates(circuit.gates):
            sample = joined([sample, aimed_at_steps([steps], constants)])
        wanted = Table(tuple(graph.planes(sample.planes[:inputs], sample.full)), (-1,) * count)
        verdict = _compared(steps, Cases(sample, wanted), layout, loose, domain)
        if verdict.status == "refuted" or judge is spot_check:
            return verdict if verdict.status == "refuted" else undecided("sampled rows agree")
        miter = against_graph(steps, graph, constants, outputs, restored)
        verdict = judge(within(miter, domain) if domain else miter)
    elif cover:
        miter = _checker(steps, cover, starts, outputs, restored, oracle)
        verdict = judge(within(miter, domain) if domain else miter)
    row = verdict.counterexample
    return verdict if row is None else refuted(row & (1 << width) - 1)


def conjunction(flags: Iterable[Graph | None]) -> Graph | None:
    """Return the AND of those graphs of one output that there are. All read the first lines."""
    if len(graphs := list(filter(None, flags))) < 2:
        return graphs[0] if graphs else None
    builder = GraphBuilder(inputs := max(graph.inputs for graph in graphs))
    leaves = [2 * node for node in range(1, inputs + 1)]
    found = [builder.embed(graph, leaves[: graph.inputs])[0] for graph in graphs]
    return builder.graph([builder.all_of(found)])


def confirm_steps(
    function: BooleanFunction, layout: Layout, steps: list[Step], width: int, beat: Beat = no_beat
) -> None:
    """Raise unless a plan's gates compute a function. No graph of bits is made for its words."""
    cases = aimed_cases(function, layout, steps, width, beat)
    if wrong_rows(cases, layout, run_steps(beating(steps, beat), cases.start)[0]):
        raise wrong_result("a plan differs from its function")


def _compared(
    steps: list[Step], cases: Cases, layout: Layout, loose: set[int], domain: Graph | None
) -> Verdict:
    rng, sample = random.Random(0), cases.start
    for line in range(layout.inputs, layout.free_lines):
        sample.planes[line] = rng.getrandbits(sample.rows)
    planes, non_boolean = run_steps(steps, sample)
    inside = domain.planes(sample.planes[: domain.inputs], sample.full)[0] if domain else -1
    if wrong := wrong_rows(cases, layout, planes, loose) & inside & ~non_boolean:
        return refuted(sample.row(wrong & -wrong))
    if non_boolean & inside:
        return undecided("V gates leave a control or an output that is not Boolean")
    return proved("every input was simulated")


def _checker(
    steps: list[Step],
    cover: Cover,
    constants: tuple[int | None, ...],
    outputs: range,
    restored: list[int],
    oracle: bool,
) -> Miter:
    """Wrap the circuit in gates that evaluate the cover and raise a flag for each wrong output."""
    before: list[Step] = []
    after: list[Step] = []
    width = len(constants)

    def fresh(into: list[Step], *products: tuple[int, ...]) -> int:
        nonlocal width
        into += [(NOT, controls, width) for controls in products]
        width += 1
        return width - 1

    sets: list[tuple[list[int], ...]] = [([], [], []) for _ in outputs]
    for care, ones, *masks in cover.rows:
        cube = fresh(before, literals_of(care, ones))
        for part, mask in enumerate(masks):
            for output in bits(mask):
                sets[output][part].append(cube)
    flags = []
    for line, (on, off, free) in zip(outputs, sets, strict=True):
        cared = tuple(~cube for cube in free)
        if cover.type == "esop":
            wanted = fresh(before, *((cube,) for cube in on))
        else:
            wanted = ~fresh(before, tuple(~cube for cube in on))
        if cover.type in ("fr", "fdr"):
            cared += (~fresh(before, tuple(~cube for cube in on + off)),)
        start = [(fresh(before, (line,)),)] if oracle else []
        flags.append(fresh(after, (fresh(after, (line,), (wanted,), *start), *cared)))
    padding = (0,) * (width - len(constants))
    return Miter([*before, *steps, *after], [], constants + padding, (*flags, *restored))
