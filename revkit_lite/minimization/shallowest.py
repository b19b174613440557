"""The order in which a graph is balanced, and how many ANDs its layers are worth."""

from collections.abc import Iterator, Sequence
from itertools import product

from revkit_lite.ir.graph import Graph
from revkit_lite.minimization.balancing import Balancer, layers_of
from revkit_lite.steering.meter import Meter

_FREE_GROWTH = 2.5  # times the fewest ANDs. Past that, twice the ANDs must halve the layers
_MAX_GROWTH = 10  # times the fewest ANDs, past which no layer is worth it
_MAX_VISITS = 400_000  # of nodes, for one start


def shallowest(starts: Sequence[Graph], cut_sizes: Sequence[range], meter: Meter) -> list[Graph]:
    """Return the best graph for some equal ones, and then ever smaller and deeper ones.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(64)
    >>> chain = builder.graph([builder.all_of(builder.inputs)])
    >>> best, *_ = shallowest([chain], [range(6, 11)], Meter())
    >>> layers_of(best), best.ands
    (7, 63)
    """
    fewest = max(min(graph.ands for graph in starts), 1)

    def rounds(graph: Graph, sizes: range) -> Iterator[Graph]:
        visits = meter.part(_MAX_VISITS)
        while graph.ands <= _MAX_GROWTH * fewest and not (visits.is_spent() or meter.expired()):
            visits.spend(len(graph.nodes))
            layers, balancers = layers_of(graph), (Balancer(graph, size, meter) for size in sizes)
            if (
                balancer := next((each for each in balancers if each.layers < layers), None)
            ) is None:
                break
            yield balancer.balanced((balancer.layers + layers) // 2)
            yield (graph := balancer.balanced(balancer.layers))

    def rank(graph: Graph) -> tuple[float, int, int]:
        return layers_of(graph) * max(graph.ands / fewest, _FREE_GROWTH), *graph.size

    found = [*starts, *(graph for pair in product(starts, cut_sizes) for graph in rounds(*pair))]
    kept: list[Graph] = []
    for graph in sorted(found, key=rank):
        if not kept or len(graph.nodes) < len(kept[-1].nodes):
            kept.append(graph)
    return kept
