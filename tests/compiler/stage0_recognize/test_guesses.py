from tests.compiler.stage0_recognize.bench import operators_of


def test_a_loop_on_the_data_counts_ones():
    def ones(x):
        count = 0
        while x:
            x, count = x & x - 1, count + 1
        return count

    assert operators_of(ones, [18]) == ["BIT_COUNT"]


def test_a_loop_on_the_data_finds_a_bit_length():
    def length(x):
        count = 0
        while x:
            x, count = x >> 1, count + 1
        return count

    assert operators_of(length, [18]) == ["BIT_LENGTH"]


def test_a_loop_over_a_chosen_row_looks_up_each_column():
    rows = [[(37 * row + column) ** 3 % 251 for column in range(3)] for row in range(16)]

    def horner(row, x):
        total = 0
        for coefficient in rows[row]:
            total = (total * x >> 8) + coefficient
        return total

    found = operators_of(horner, [4, 12])
    assert (found.count("LOOKUP"), found.count("MULTIPLY"), found.count("SELECT")) == (3, 2, 0)
