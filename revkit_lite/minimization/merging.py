"""Merge nodes that are equal, or that lie in the XOR span of earlier ones, anywhere in a graph.

With few inputs all rows are simulated, which is the proof. Otherwise sampled rows only propose a
merge, and it must then hold on all rows of a window below the nodes that it involves.
"""

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.literals import node_of, plane_of
from revkit_lite.algebra.spans import Span
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.graph import TRUE, Graph, varied_planes
from revkit_lite.ir.graph_walks import cone_of
from revkit_lite.minimization.editing import EditableGraph
from revkit_lite.steering.meter import Meter

_MAX_ENUMERATED_BITS = 1 << 28  # 32 MB for the planes of all nodes
_MAX_ENUMERATED_INPUTS = 16  # a plane then takes 8 kB
_SAMPLE_ROWS = 512  # at each density; these only propose a merge
_MAX_SPANNED_ANDS = 1500  # elimination is quadratic
_MAX_TERMS, _MAX_PROVED_TERMS = 24, 5  # long XORs cost CNOT gates, and outgrow a window
_WINDOW_LEAVES = 13  # a table then takes 1 kB


def merged(graph: Graph, meter: Meter | None = None) -> Graph:
    """Return the graph without the nodes that earlier ones give for nothing.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(3)
    >>> a, b, c = builder.inputs
    >>> products = [builder.and_(a, x) for x in (b, c, builder.xor(b, c))]
    >>> merged(builder.graph(products)).ands
    2
    """
    inputs = graph.inputs
    exact = inputs <= _MAX_ENUMERATED_INPUTS and len(graph.nodes) << inputs <= _MAX_ENUMERATED_BITS
    planes, full = (
        (list(variable_tables(inputs)), full_table(inputs))
        if exact
        else varied_planes(inputs, _SAMPLE_ROWS)
    )
    editable, values = EditableGraph(graph), graph.values(planes, full)
    span, atoms = Span([full, *planes]), [TRUE, *range(2, 2 * inputs + 1, 2)]
    twins: dict[int, list[int]] = {}
    small = graph.ands <= _MAX_SPANNED_ANDS
    for node, value in (meter or Meter()).in_time(enumerate(values)):
        flip = value & 1
        alike = twins.setdefault(value ^ full * flip, [])
        if node > inputs and not editable.readers[node]:
            continue
        first_and_latest = dict.fromkeys(alike[:1] + alike[-1:])
        options = [[twin ^ flip] for twin in first_and_latest]
        spanned = small and graph.nodes[node][0]
        if spanned and (chosen := span.solve(value)) is not None:
            options += (
                [[atoms[k] for k in bits(chosen)]] if chosen.bit_count() <= _MAX_TERMS else []
            )
        for terms in options if node > inputs else ():
            alive = all(
                node_of(term) <= inputs or editable.readers[node_of(term)] for term in terms
            )
            if not alive or _reads(editable, terms, node, len(values)):
                continue
            cut = range(1, inputs + 1) if exact else _proving_cut(editable, node, terms)
            if cut is not None:
                editable.begin_edit()
                if node_of(literal := editable.parity(terms, node)) != node:
                    editable.replace(node, literal, cut)
                break
        else:
            alike.append(2 * node ^ flip)
            if spanned:
                span.add(value)
                atoms.append(2 * node)
    return editable.frozen()


def _reads(graph: EditableGraph, terms: list[int], node: int, size: int) -> bool:
    """Earlier nodes can depend on this one if it was reused in an XOR that replaced one of them."""
    if not any(0 <= reader < node or reader >= size for reader in graph.readers[node]):
        return False
    return node in cone_of(graph.nodes, [node_of(term) for term in terms])


def _proving_cut(graph: EditableGraph, node: int, terms: list[int]) -> list[int] | None:
    """Return leaves on all of whose rows the node is the XOR of the terms, if a window has them."""
    if len(terms) > _MAX_PROVED_TERMS:
        return None
    window = graph.window([node, *(node_of(term) for term in terms)], _WINDOW_LEAVES, opened=False)
    difference = window.tables[node]
    for term in terms:
        difference ^= plane_of(window.tables, term, window.full)
    return None if difference else window.leaves
