from revkit_lite.ir.steps import NOT
from revkit_lite.mapping.holding import with_held_products

TWICE = [(NOT, (0, 1), 2), (NOT, (0, 1), 3)]


def test_holding_pays_from_three_uses():
    constants = [None] * 5 + [1]
    assert with_held_products(TWICE, "pp", constants, [5]) == TWICE
    found = with_held_products([*TWICE, (NOT, (0, 1), 4)], "ppp", constants, [5])
    assert [step[1:] for step in found] == [
        ((0, 1), 5),
        *(((~5,), x) for x in (2, 3, 4)),
        ((0, 1), 5),
    ]
