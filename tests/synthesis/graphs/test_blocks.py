from revkit_lite.ir.expression import as_graph, parse
from revkit_lite.ir.function import BooleanFunction, graph_of
from revkit_lite.synthesis.graphs.blocks import Target, block_for


def planned(graph, restores=True):
    targets = [Target(x >> 1, graph.inputs + j, True) for j, x in enumerate(graph.outputs)]
    return block_for(graph, targets, list(graph.inner), restores)


def test_an_adder_keeps_its_carries_on_its_outputs():
    block = planned(graph_of(BooleanFunction.from_python(lambda a, b: a + b, [4, 4])))
    assert (block.lines, block.toffolis()) == (0, 4)


def test_two_targets_that_end_in_one_and_share_it():
    block = planned(as_graph([parse("a & b"), parse("a & b ^ c")], "abc"))
    assert (block.kept, block.fixes, block.feeds) == ({4: 3}, [(3, 4)], {3: [4]})
