"""The modular power with which Shor's algorithm factors a number of 2,048 bits.

Run this file to compile it, prove it and count its gates. That takes about a minute.
"""

import random
from typing import Annotated

import revkit_lite as rk

BITS, BASE = 2048, 2
N = random.Random(0).getrandbits(BITS) | 1 << BITS - 1 | 1  # it stands in for a public key
EXPONENT_BITS = 3 * BITS // 2  # about what Ekerå and Håstad's variant of the algorithm needs


def power(e: Annotated[int, rk.UInt(EXPONENT_BITS)]) -> Annotated[int, rk.Mod(N)]:
    return pow(BASE, e, N)


if __name__ == "__main__":
    routine = rk.compile_function(power, form="output", measure=True)
    print(routine, rk.draw(routine), routine.profile(), sep="\n\n")
    exponent = random.getrandbits(EXPONENT_BITS)
    assert routine(exponent) == power(exponent)
