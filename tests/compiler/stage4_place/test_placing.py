from tests.compiler.spellings import t_count


def test_more_ancillas_are_never_dearer():
    body = "y = (y + x * (x >> 1) + 77) % 2**10; return x, y"
    counts = [t_count(body, [10, 10], n) for n in range(11, 30, 3)]
    assert counts == sorted(counts, reverse=True) and counts[-1] < counts[0]
