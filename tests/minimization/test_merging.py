from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.minimization.merging import merged


def test_a_node_that_an_earlier_one_came_to_read_is_not_replaced_by_it():
    ands = [(True, 3, 4), (True, 2, 5), (True, 6, 8)]
    xors = [(False, 2, 10), (False, 6, 8), (False, 2, 4)]
    rest = [(True, 3, 16), (False, 14, 18), (True, 16, 21), (False, 12, 22)]
    graph = Graph(2, (*[(False, 0, 0)] * 3, *ands, *xors, *rest), (21, 25))
    planes = [0b1010, 0b1100]
    assert merged(graph).planes(planes, 15) == graph.planes(planes, 15)
    assert merged(graph).ands == 1


def test_a_node_that_no_sampled_row_fires_is_not_taken_for_constant():
    builder, key = GraphBuilder(32), 0x5A5A1234
    graph = merged(builder.graph([builder.cube(2**32 - 1, key, builder.inputs)]))
    assert graph.planes([key >> i & 1 for i in range(32)], 1) == [1]
