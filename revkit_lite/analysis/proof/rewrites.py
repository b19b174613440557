"""Prove a rewritten graph equal to the one that it came from, by replaying its derivation.

Nothing that the rewrite says is trusted. Each edit is proved on all rows of its own cut, or for
a tree of adders by the sum of their equations. What the edits leave must then have the same form
as the result. The time is linear, and no row is sampled.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import attrs

from revkit_lite.algebra.literals import is_negated, node_of, plane_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.forms import ProductForms
from revkit_lite.ir.errors import VerificationError, wrong_result
from revkit_lite.ir.graph import FALSE, TRUE, Adder, Derivation, Edit, Graph, Recount
from revkit_lite.ir.graph_walks import Node

_MAX_CUT = 16  # a graph of no more inputs is its own cut


def confirm_rewrite(before: Graph, after: Graph) -> Graph:
    """Return `after` without its derivation, or raise `VerificationError`.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(20)
    >>> a, b, *_ = builder.inputs
    >>> before = builder.graph([builder.and_(a, builder.or_(a, b))])
    >>> absorption = Derivation(before, (), (Edit(before.outputs[0] >> 1, a, (1, 2)),))
    >>> confirm_rewrite(before, attrs.evolve(builder.graph([a]), derivation=absorption))
    <Graph of 0 ANDs and 0 XORs>
    """
    if before.inputs > _MAX_CUT:
        _replay(before, after.derivation or Derivation(before, (), ()), after)
    else:
        rows = variable_tables(before.inputs), full_table(before.inputs)
        _require(before.planes(*rows) == after.planes(*rows), "its tables differ")
    return attrs.evolve(after, derivation=None)


def _unproved(fault: str) -> VerificationError:
    return wrong_result(f"a graph was rewritten wrongly: {fault}")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise _unproved(fault)


def _replay(before: Graph, derivation: Derivation, after: Graph) -> None:
    start, forms = derivation.start, ProductForms()
    inputs = [forms.unknown() for _ in range(before.inputs)]
    if start is not before:
        same = forms.outputs(start, inputs) == forms.outputs(before, inputs)
        _require(same, "its derivation starts from another graph")
    # No edit changes the value of a node, so both its first and its latest definition hold.
    first = [*start.nodes, *derivation.added]
    latest = list(first)
    for edit in derivation.edits:
        if isinstance(edit, Recount):
            _prove_recount(first, start.inputs, edit)
            changes = [(node_of(old), new ^ old & 1) for old, new in edit.digits if old > TRUE]
        else:
            _prove_edit(latest, start.inputs, edit)
            changes = [(edit.node, edit.literal)]
        for node, literal in changes:
            latest[node] = (False, literal, FALSE)
    values = dict(enumerate([0, *inputs]))
    replayed = _evaluated(latest, start.inputs, values, start.outputs, forms.product, 1)
    _require(replayed == forms.outputs(after, inputs), "it is not what its edits give")


def _evaluated(
    nodes: Sequence[Node],
    inputs: int,
    values: dict[int, int],
    literals: Sequence[int],
    product: Callable[[int, int], int],
    one: int,
) -> list[int]:
    """Work out some literals from the `values` of nodes below them, as tables or as forms."""
    for literal in literals:
        path = [] if node_of(literal) in values else [node_of(literal)]
        while path:
            if path[-1] <= inputs or len(path) > len(nodes):
                raise _unproved("a node lies outside its cut, or on a cycle")
            is_and, left, right = nodes[path[-1]]
            if (a := values.get(node_of(left))) is None:
                path.append(node_of(left))
            elif (b := values.get(node_of(right))) is None:
                path.append(node_of(right))
            else:
                a, b = a ^ one if left & 1 else a, b ^ one if right & 1 else b
                values[path.pop()] = product(a, b) if is_and else a ^ b
    return [plane_of(values, literal, one) for literal in literals]


def _tables(
    nodes: Sequence[Node], inputs: int, cut: Iterable[int], literals: Sequence[int]
) -> list[int]:
    leaves = set(cut) - {0}
    _require(len(leaves) <= _MAX_CUT, "a cut is too wide")
    values = {0: 0, **dict(zip(leaves, variable_tables(len(leaves)), strict=True))}
    return _evaluated(nodes, inputs, values, literals, operator.and_, full_table(len(leaves)))


def _prove_edit(nodes: Sequence[Node], inputs: int, edit: Edit) -> None:
    old, new = _tables(nodes, inputs, edit.cut, [2 * edit.node, edit.literal])
    _require(old == new, f"node {edit.node} differs from what replaced it")


def _prove_recount(nodes: Sequence[Node], inputs: int, recount: Recount) -> None:
    """Two numbers have the same digits if their difference is a sum of true equations."""
    modulus, difference = 1 << len(recount.digits), Counter[int]()

    def add(literal: int, weight: int) -> None:  # node 0 stands for 1 here, and not x = 1 - x
        difference[0] += weight * is_negated(literal)
        if literal > TRUE:
            difference[node_of(literal)] += -weight if is_negated(literal) else weight

    for place, (old, new) in enumerate(recount.digits):
        add(old, 1 << place)
        add(new, -1 << place)
    for adder in recount.adders:
        _prove_adder(nodes, inputs, adder, 2 * adder.weight % modulus != 0)
        for literal in adder.inputs:
            add(literal, adder.weight)
        add(adder.total, -adder.weight)
        add(adder.carry, -2 * adder.weight)
    _require(not any(weight % modulus for weight in difference.values()), "a sum has changed")


def _prove_adder(nodes: Sequence[Node], inputs: int, adder: Adder, carry_counts: bool) -> None:
    operands, cut = [*adder.inputs, FALSE][:3], (node_of(literal) for literal in adder.inputs)
    a, b, c, total, carry = _tables(nodes, inputs, cut, [*operands, adder.total, adder.carry])
    adds = total == a ^ b ^ c and (carry == a & b | a & c | b & c or not carry_counts)
    _require(adds, f"node {node_of(adder.total)} is not the total of an adder")
