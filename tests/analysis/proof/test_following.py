import pytest

from revkit_lite.analysis.proof.following import confirm_emission
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.expression import as_graph, parse
from revkit_lite.ir.patches import Patch
from revkit_lite.ir.steps import NOT

GRAPH, LINES = as_graph([parse("a & b & c")], "abc"), [None, None, None, None, 0]
LADDER = [(NOT, (0, 1), 4), (NOT, (2, 4), 3), (NOT, (0, 1), 4)]


def test_every_gate_of_a_ladder_counts():
    confirm_emission(GRAPH, LADDER, LINES, range(5))
    for gone in range(3):
        with pytest.raises(VerificationError, match="leave line"):
            confirm_emission(GRAPH, LADDER[:gone] + LADDER[gone + 1 :], LINES, range(5))


def test_a_patch_may_take_only_a_clean_line_as_clean():
    patch = Patch(GRAPH, tuple(LADDER), (0, 1, 2, 3, 4), 1)
    confirm_emission(GRAPH, [patch], LINES, range(5))
    with pytest.raises(VerificationError, match="taken as clean"):
        confirm_emission(GRAPH, [patch], [None] * 5, range(5))
    with pytest.raises(VerificationError, match="cone of a graph"):
        confirm_emission(GRAPH, [patch._replace(clean=0)], [None] * 5, range(5))
