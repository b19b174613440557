from revkit_lite import cnot, not_, toffoli
from revkit_lite.lifting.following import Follower
from revkit_lite.lifting.residue import Cleared


def test_it_keeps_up_with_the_items():
    items, lines = [toffoli(0, 1, 2), cnot(2, 3), not_(3)], {1: 0, 2: 2, 4: 3}
    follower = Follower(items, [2, 3])
    assert list(follower.relations(lines)) == [(4, {0, 2})] and follower.is_one(3)
    items += [Cleared(0, 2), not_(3)]
    assert list(follower.relations(lines)) == [(2, set())] and not follower.is_one(3)
