import random

import attrs
import pytest

from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.rewrites import confirm_rewrite
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.graph import Derivation, Edit, GraphBuilder
from revkit_lite.minimization.minimize import minimized
from tests.support import random_graph


@pytest.mark.parametrize("seed", range(12))
def test_true_rewrites_of_wide_graphs_are_accepted(seed):
    graph, rows = (
        random_graph(random.Random(seed), 17, 150, 8),
        (variable_tables(17), full_table(17)),
    )
    assert minimized(graph, seed=seed).planes(*rows) == graph.planes(*rows)


@pytest.mark.parametrize(
    ("edit", "output", "fault"),
    [
        (Edit(22, 4, (1, 2)), 4, "differs from what replaced it"),
        (Edit(22, 2, (1,)), 2, "outside its cut"),
        (Edit(22, 2, (1, 2)), 4, "not what its edits give"),
        (Edit(22, 44, (1, 2)), 2, "on a cycle"),
    ],
)
def test_a_false_derivation_is_refused(edit, output, fault):
    builder = GraphBuilder(20)
    before = builder.graph([builder.and_(2, builder.or_(2, 4))])
    after = attrs.evolve(builder.graph([output]), derivation=Derivation(before, (), [edit]))
    with pytest.raises(VerificationError, match=fault):
        confirm_rewrite(before, after)
