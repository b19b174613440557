from revkit_lite.synthesis.graphs.parities import Parities


def test_a_host_is_chosen_to_spare_the_other_values_and_the_pinned_lines():
    for pinned, host in ((frozenset(), 1), (frozenset([1]), 0)):
        live = Parities(pinned)
        live.store(7, {0})
        live.store(8, {0, 1})
        assert live.best_host(8, dying=[8]).line == host


def test_gathering_twice_restores_every_parity():
    live = Parities(frozenset())
    live.store(7, {0, 2})
    live.store(8, {0, 1, 2})
    assert live.gather(0, {1, 2}) == live.gather(0, {1, 2})
    assert live.lines == {7: {0, 2}, 8: {0, 1, 2}}
