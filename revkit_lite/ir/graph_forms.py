"""A function's graph from its cubes, and its cubes from its graph."""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import ALWAYS, Cube, Esop, bits, product, toggle
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.ir.limits import MAX_CUBES, check_limit

_MAX_PRODUCTS = 40 * MAX_CUBES  # pairs of cubes multiplied for one graph
_ADVICE = 'keep the structure, with method "network" or a netlist format'


def cover_graph(cover: Cover, inputs: int, outputs: int) -> Graph:
    """Return the on-sets of a cover, with cubes that start alike sharing that start."""
    builder = GraphBuilder(inputs)
    terms: list[list[int]] = [[] for _ in range(outputs)]
    for care, ones, on, _, _ in cover.rows:
        for output in bits(on):
            terms[output].append(builder.cube(care, ones, builder.inputs))
    return builder.graph(map(builder.parity if cover.type == "esop" else builder.any_of, terms))


def xor_cover(outputs: Sequence[Sequence[Cube] | set[Cube]]) -> Cover:
    """Return the cover in which each output is the XOR of its cubes."""
    esop: Esop = {}
    for output, cubes in enumerate(outputs):
        for cube in cubes:
            toggle(esop, cube, 1 << output)
    return Cover("esop", tuple((*cube, mask, 0, 0) for cube, mask in sorted(esop.items())))


def graph_cover(graph: Graph, max_cubes: int = MAX_CUBES) -> Cover:
    """Multiply a graph out into an ESOP, or raise `LimitError` if that explodes."""
    values: list[set[Cube]] = [set(), *({(1 << i, 1 << i)} for i in range(graph.inputs))]
    work = 0

    def cubes(literal: int) -> set[Cube]:
        return (
            _complement(values[node_of(literal)])
            if is_negated(literal)
            else values[node_of(literal)]
        )

    for is_and, left, right in graph.nodes[graph.inputs + 1 :]:
        first, second = cubes(left), cubes(right)
        size = len(first) * len(second) if is_and else len(first) + len(second)
        work += size
        check_limit("cubes in the expansion of a graph", size, max_cubes, _ADVICE)
        check_limit(
            "steps to expand a graph", work, _MAX_PRODUCTS * max_cubes // MAX_CUBES, _ADVICE
        )
        values.append(_multiplied(first, second) if is_and else first ^ second)
    return xor_cover(list(map(cubes, graph.outputs)))


def _complement(cubes: set[Cube]) -> set[Cube]:
    if len(cubes) == 1:
        ((care, ones),) = cubes
        if care.bit_count() == 1:
            return {(care, ones ^ care)}
    return cubes ^ {ALWAYS}


def _multiplied(left: set[Cube], right: set[Cube]) -> set[Cube]:
    result: set[Cube] = set()
    for first in left:
        for second in right:
            if cube := product(first, second):
                result ^= {cube}
    return result
