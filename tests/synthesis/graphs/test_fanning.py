import random

import pytest

from revkit_lite import cost
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.ir.clifford_t import on_fewest_qubits
from revkit_lite.ir.function import make_function
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.layout import Layout
from revkit_lite.mapping.clifford_t.layers import in_layers
from revkit_lite.minimization.balancing import layers_of
from revkit_lite.synthesis.graphs.fanning import fanned
from tests.minimization.test_balancing import deep_graph


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("form", "garbage"),
    [("oracle", False), ("output", False), ("output", True), ("in_place", True), ("phase", False)],
)
def test_each_layer_of_ands_is_one_of_t_gates(form, garbage, seed):
    graph = deep_graph(random.Random(seed), 3 + 2 * seed)
    outputs = graph.outputs[-1:] if form == "phase" else (*graph.outputs, 1, 3, graph.outputs[0])
    graph = Graph(graph.inputs, graph.nodes, outputs)
    layout = Layout(form, graph.inputs, len(outputs), garbage)
    program = on_fewest_qubits(next(in_layers(*fanned(graph, layout), 500, True)), layout.own_lines)
    confirm_program(make_function(graph, graph.inputs, len(outputs), None, None), layout, program)
    assert cost(program, "t_depth") <= layers_of(
        Graph(graph.inputs, graph.nodes, tuple(2 * node for node in graph.inner) or (0,))
    )
