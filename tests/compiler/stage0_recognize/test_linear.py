from tests.compiler.stage0_recognize.bench import operators_of

LINEAR = {"AND", "XOR", "MULTIPLY", "SHIFT_RIGHT"}  # with constants, these only move bits
BOX = [(7 * row**3 + row) % 16 for row in range(32)]


def test_a_sum_of_disjoint_bits_is_a_rotation():
    assert set(operators_of(lambda x: (x << 24) + (x >> 8) & 2**32 - 1, [32])) <= LINEAR


def test_a_bilinear_map_takes_one_selection_for_each_bit():
    def product(a, b):
        total = 0
        for k in range(12):
            term = a << 11 - k if b >> k & 1 else 0
            total = (total | term) ^ (total & term)
        return total

    found = operators_of(product, [12, 12])
    assert found.count("SELECT") == 12
    assert set(found) <= {*LINEAR, "SELECT", "EQUAL"}


def test_a_merged_table_is_looked_up_by_its_independent_bits():
    merged = [x | (x ^ x >> 1) << 4 | x << 8 | (x ^ 9) << 12 for x in BOX]
    found = operators_of(lambda x: merged[x], [5])
    assert found[0] == "LOOKUP"
    assert "XOR" in found
