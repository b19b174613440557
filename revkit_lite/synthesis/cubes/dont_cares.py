"""Fill in don't-cares so that the function is simple."""

from revkit_lite.algebra.tables import full_table


def completions(on: int, care: int, inputs: int) -> list[int]:
    """Return several complete tables that agree with `on` wherever `care` is set."""
    return list(dict.fromkeys([on, on | full_table(inputs) ^ care, _smooth(on, care, inputs)]))


def _smooth(on: int, care: int, count: int) -> int:
    """Fill in so that the derivative in the top variable is 0 wherever it can be."""
    if not on or on == care:
        return full_table(count) if on else 0
    if care == full_table(count):
        return on
    half, lower = 1 << count - 1, full_table(count - 1)
    on0, on1, care0, care1 = on & lower, on >> half, care & lower, care >> half
    both = care0 & care1
    slope = _smooth((on0 ^ on1) & both, both, count - 1)
    base = _smooth(on0 | (on1 ^ slope) & care1, care0 | care1, count - 1)
    return base | (base ^ slope) << half
