"""Facts about fixed integers."""

import random
from collections.abc import Callable, Iterator
from functools import lru_cache

_WITNESSES = 64  # each lets a composite number pass with a chance below 1/4


def width_for(low: int, high: int) -> int:
    """Return the bits that hold a range, the sign included."""
    return max(high.bit_length() if high > 0 else 0, (~low).bit_length() if low < 0 else 0) + 1


def is_power_of_two(number: int) -> bool:
    """Tell whether a number is 1, 2, 4 and so on."""
    return number > 0 and number.bit_count() == 1


def signed_digits(number: int, width: int) -> list[tuple[int, int]]:
    """Return the fewest (position, sign) whose signed powers of two sum to `number` % 2^width.

    >>> signed_digits(0b0111, 4), signed_digits(0b1111, 4)
    ([(0, -1), (3, 1)], [(0, -1)])
    """
    digits = []
    for position in range(width):
        if number & 1:
            digits.append((position, 2 - (number & 3)))
            number += (number & 3) - 2
        number >>= 1
    return digits


@lru_cache(maxsize=64)
def is_prime(number: int) -> bool:
    """Apply the test of Miller and Rabin, which errs with a chance below 2^-128.

    >>> is_prime(2**127 - 1), is_prime(561)
    (True, False)
    """
    if number < 4 or not number & 1:
        return number in (2, 3)
    rng, twos = random.Random(number), ((number - 1) & (1 - number)).bit_length() - 1
    for _ in range(_WITNESSES):
        powers = [pow(rng.randrange(2, number - 1), number >> twos, number)]
        while len(powers) < twos:
            powers.append(powers[-1] ** 2 % number)
        if powers[0] != 1 and number - 1 not in powers:
            return False
    return True


def narrowing(
    fits: Callable[[int], bool], too_few: int, enough: int, tolerance: float = 0
) -> Iterator[int]:
    """Bisect, and yield each smaller number that fits, so that a caller may stop at any time.

    >>> list(narrowing((5).__le__, 0, 32))
    [16, 8, 6, 5]
    """
    while enough - too_few > max(enough * tolerance, 1):
        if fits(middle := (too_few + enough) // 2):
            yield (enough := middle)
        else:
            too_few = middle
