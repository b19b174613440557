from revkit_lite.drivers.best import Best


def test_the_first_of_the_least_rank_wins_and_each_offer_is_reported():
    reports = []
    best = Best(lambda word: (len(word),), reports.append, start="start")
    for word in ("longest", "one", "two"):
        best.offer(word, word)
    assert (best.found, best.cost) == ("one", 3)
    assert [(r.name, r.gain) for r in reports] == [("longest", 0), ("one", 2), ("two", 0)]


def test_a_cost_of_nothing_still_counts_as_found():
    best = Best(lambda word: (len(word),))
    assert not best
    best.offer("empty", "")
    assert best
