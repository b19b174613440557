"""Every rule keeps the function on every row, where it applies and where it only nearly does."""

from itertools import product

import pytest

from revkit_lite.compiler.stage1_normalize import normal_form
from revkit_lite.compiler.stage1_normalize.rules import RULES
from revkit_lite.ir.function import words_of
from revkit_lite.ir.word_values import results_on
from tests.compiler.spellings import traced

# x has four bits and y three. Each @ becomes nothing, or an offset of one.
ROTATED = "x << y % 4 @ | x >> 4 @ - y % 4"
SPELLINGS = {
    "a conditional subtraction is a remainder": [
        "x - 11 @ if x >= 11 @ else x",
        "15 @ if x == 0 @ else x - 1",
        "x + y - 13 if x + y >= 13 @ else x + y @",
    ],
    "a product with a power is a scaling": ["x * pow(3, y, 13 @) % (13 @)"],
    "a mask keeps a rotation": [f"({ROTATED}) & 15 @"],
    "a mask keeps a shift": ["(x << y % 4 & 15 @) ^ x >> 4 @ - y % 4"],
    "two shifts are a rotation": [ROTATED, "(x << y % 4) + (x >> 4 @ - y % 4)"],
    "expand SELECT": ["x if y @ else -x", "(x if y & 1 else 3) if y & 1 @ else y"],
    "expand ABSOLUTE": ["abs(x - 8 @)", "abs(y - x)"],
    "expand QUOTIENT": ["(x - 8 @) // (y - 4 or 1)", "(x - 8) // (3 @)", "x // (y + 2 @)"],
    "expand REMAINDER": ["(x - 8 @) % (y - 4 or 1)", "(x - 8) % (-3 @)", "(x - 9) % (y + 2 @)"],
    "expand POWER": ["(x - 8) ** (y % 4)", "pow(3 @, x, 11 @)", "pow(x - 8, y, 7 @)"],
    "expand SHIFT_LEFT": ["x - 8 @ << y"],
    "expand SHIFT_RIGHT": ["x - 8 @ >> y", "x - 8 >> 2 @"],
    "expand BIT_COUNT": ["(x - 8 @).bit_count()"],
    "expand BIT_LENGTH": ["(x - y @).bit_length()"],
    "expand INVERSE": ["pow(x * 70001 - 9, -1, 131071)", "pow(x * 140002 + 1, -1, 2**22)"],
}


def variants(spelling):
    first, *rest = spelling.split("@")
    for offsets in product(["", "+ 1", "- 1"], repeat=len(rest)):
        yield first + "".join(offset + text for offset, text in zip(offsets, rest, strict=True))


def test_every_rule_has_its_spellings():
    assert sorted(rule.name for rule in RULES) == sorted(SPELLINGS)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_a_rule_keeps_every_row(rule, monkeypatch):
    uses, rows = [], range(128)

    def counted(*arguments):
        uses.append(arguments)
        return rule.rewritten(*arguments)

    rules = [rule._replace(rewritten=counted) if each is rule else each for each in RULES]
    monkeypatch.setattr(normal_form, "RULES", rules)
    for spelling in SPELLINGS[rule.name]:
        before = len(uses)
        for text in variants(spelling):
            try:
                wanted = [eval(text, {"x": row % 16, "y": row // 16}) % 2**20 for row in rows]
            except ValueError:  # a near miss that Python itself refuses
                continue
            words = words_of(traced(f"return ({text}) % 2**20", [4, 3], 20))
            assert results_on(normal_form.normalized(words), rows) == wanted, text
        assert len(uses) > before, spelling
