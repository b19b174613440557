from revkit_lite.ir.steps import NOT
from revkit_lite.mapping.holding import with_held_products

TWICE = [(NOT, (0, 1), 2), (NOT, (0, 1), 3)]


def gates(steps, constants, spare, measured):
    return [step[1:] for step in with_held_products(steps, constants, spare, measured)]


def test_two_uses_pay_only_if_erasing_is_measured():
    constants = [None] * 4 + [1]
    assert with_held_products(TWICE, constants, [4], False) == TWICE
    assert gates(TWICE, constants, [4], True) == [((0, 1), 4), ((~4,), 2), ((~4,), 3), ((0, 1), 4)]


def test_one_use_goes_by_a_clean_line_unless_its_target_is_one():
    assert gates(TWICE[:1], [None] * 3 + [0], [3], True) == [((0, 1), 3), ((3,), 2), ((0, 1), 3)]
    assert gates(TWICE[:1], [None, None, 0, 0], [3], True) == [((0, 1), 2)]
