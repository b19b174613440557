import pytest

from tests.compiler.spellings import t_count


@pytest.mark.parametrize(
    ("body", "ands"),
    [
        ("if x: y = (y >> 3 | y << 17) & 0xFFFFF", 40),
        ("if x: y, z = (y + z + 1 & 0xFFFFF) ^ 77, z ^ (y + z + 1 & 0xFFFFF) >> 1", 99),
        ("y = y ^ y >> 2 if x else (y + 5) % 2**20", 58),
    ],
)
def test_any_reversible_work_under_a_condition(body, ands):
    assert t_count(f"{body}; return x, y, z", [1, 20, 20]) <= 4 * ands
