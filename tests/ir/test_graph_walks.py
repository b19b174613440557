from revkit_lite.ir.expression import as_graph, parse
from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.ir.graph_walks import copy_nodes, moved


def test_a_copy_takes_new_leaves_and_may_replace_a_node():
    graph, builder = as_graph([parse("~(a & ~b) ^ c")], "abc"), GraphBuilder(3)
    a, b, c = builder.inputs
    assert graph.copied([c, b, a], builder.add) == [builder.xor(builder.and_(c, b ^ 1) ^ 1, a)]
    made = dict(enumerate([FALSE, a, b, c]))
    copy_nodes(
        graph.nodes, graph.inner, made, builder.add, lambda n: b if graph.is_and(n) else None
    )
    assert moved(graph.outputs, made) == [builder.xor(b ^ 1, c)]
