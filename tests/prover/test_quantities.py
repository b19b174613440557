"""The range and the bits of a word are true on every row."""

import pytest

from revkit_lite.ir.table_rows import columns_of
from tests.prover.expressions import ROWS, random_words


@pytest.mark.parametrize("seed", range(40))
def test_ranges_and_bits_are_true(seed):
    words, made = random_words(seed, 25)
    words.open_selections()
    for word in made:
        values = words.samples(word)
        assert word.low <= min(values) <= max(values) <= word.high
        for start, stop in ((0, 16), (1, 3), (5, 16)):
            bits = words.bits(word, stop, start)
            wanted = tuple(value % 2**stop >> start for value in values)
            assert columns_of(list(map(words.logic.plane, bits)), len(ROWS)) == wanted
            assert words.of_bits(bits).low <= min(wanted) <= max(wanted) <= words.of_bits(bits).high
