from tests.compiler.spellings import steps


def test_only_the_bits_that_are_read_are_made():
    assert steps("return x * y >> 4 & 7", [30, 30]) == ["a sum with a product of 7 bits"]
