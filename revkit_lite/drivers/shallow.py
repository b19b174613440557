"""Programs of low T-depth for a function, by way of its balanced graph."""

from collections.abc import Iterator
from itertools import islice

from revkit_lite.analysis.proof.rewrites import confirm_rewrite
from revkit_lite.drivers.call import CallOptions
from revkit_lite.ir.clifford_t import CliffordT, on_fewest_qubits
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.function import BooleanFunction, structure_of, table_of
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.mapping.clifford_t.layers import in_layers
from revkit_lite.minimization.minimize import minimized, with_xors
from revkit_lite.minimization.shallow_tables import by_degree
from revkit_lite.minimization.shallowest import shallowest
from revkit_lite.synthesis.graphs.fanning import fanned
from revkit_lite.synthesis.graphs.network import MAX_TABLE_BITS, MAX_TABLE_INPUTS

_TRIED = 3  # of the graphs that fit, if scratch qubits are short
_SCRATCH_PER_AND = 3  # the parities that put all T gates of an AND in one layer
_MAX_NODES_PER_LINE = 16  # a larger graph is not expected to fit, even once it is minimized


def shallow_programs(
    function: BooleanFunction, layout: Layout, call: CallOptions, measure: bool
) -> Iterator[CliffordT]:
    """Yield programs, which are not yet checked, if there is a line for each node."""
    if layout.must_be_one_to_one or not (starts := _starts(function, call)):
        return
    width = min(layout.own_lines + call.ancillas, MAX_LINES)
    if layout.own_lines + min(graph.ands for graph in starts) > width:
        return
    graphs = shallowest(starts, call.budget.cut_sizes, call.meter)
    made = ((graph, *fanned(graph, layout)) for graph in graphs)
    for graph, moves, lines in islice((each for each in made if each[-1] <= width), _TRIED):
        for statements in in_layers(moves, lines, width, measure):
            yield on_fewest_qubits(statements, layout.fixed_lines)
        if width - lines >= _SCRATCH_PER_AND * graph.ands:
            break


def _starts(function: BooleanFunction, call: CallOptions) -> list[Graph]:
    starts, inputs = list[Graph](), function.num_inputs
    try:
        graph = structure_of(function)
    except LimitError:
        graph = None
    if graph and len(graph.inner) <= _MAX_NODES_PER_LINE * (call.ancillas + function.num_outputs):
        starts.append(confirm_rewrite(graph, with_xors(graph)))
        if call.budget.graphs.sweeps:
            starts.append(minimized(graph, call.budget.graphs, call.seed, call.meter))
    if inputs <= MAX_TABLE_INPUTS and function.num_outputs << inputs <= MAX_TABLE_BITS:
        starts.append(by_degree(table_of(function).on, inputs))
    return starts
