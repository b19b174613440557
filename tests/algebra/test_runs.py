from itertools import product

from revkit_lite.algebra.runs import Run, halves, runs_of, window_of

RANGES = [(low, high) for low, high in product(range(-20, 21), repeat=2) if low < high]


def test_halves_part_a_run():
    for low, high in RANGES:
        first, second = halves(Run(low, high))
        assert low == first.low <= first.high == second.low - 1 < second.high == high


def test_a_window_places_each_number_by_its_low_bits():
    for low, high in RANGES:
        base, bits = window_of(low, high)
        assert all((x ^ base) % 2**bits == x - base for x in range(low, high + 1))
        assert bits <= (high - low).bit_length() + 1


def test_steps_are_found_among_very_many_numbers():
    def thirds(runs):
        return [a // 3**40 if a // 3**40 == b // 3**40 else None for a, b, _ in runs]

    found = runs_of(thirds, [Run(-5, 2 * 3**40)], most=8)
    assert [(run.low, run.value) for run in found] == [(-5, -1), (0, 0), (3**40, 1), (2 * 3**40, 2)]


def test_too_many_steps_stay_unknown():
    def parity(runs):
        return [a % 2 if a == b else None for a, b, _ in runs]

    found = runs_of(parity, [Run(0, 10**9)], most=8)
    assert len(found) < 50 and None in [run.value for run in found]
