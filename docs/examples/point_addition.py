"""Add a fixed point to a point of the curve secp256k1, in place.

Run this file to compile it and count its gates. That takes under a minute. Given a path that ends
in .kmx, it also writes the gates there, which takes about half a gigabyte.
"""

import sys
from typing import Annotated

import revkit_lite as rk

P = 2**256 - 2**32 - 977
GX = 0x79BE667EF9DCBBAC55A06295CE870B07029BFCDB2DCE28D959F2815B16F81798
GY = 0x483ADA7726A3C4655DA4FBFC0E1108A8FD17B448A68554199C47D08FFB10D4B8
Coordinate = Annotated[int, rk.Mod(P)]


def add_generator(x: Coordinate, y: Coordinate):
    """Each line changes one coordinate in a way that can be undone."""
    dx = (x - GX) % P
    dy = (y - GY) % P
    assert dx != 0  # the point is neither G nor -G
    slope = dy * pow(dx, -1, P) % P
    dx = (dx + 3 * GX - slope * slope) % P  # now G's x, less that of the sum
    assert dx != 0  # nor is the sum
    dy = slope * dx % P
    return (GX - dx) % P, (dy - GY) % P


def doubled(x, y):
    slope = 3 * x * x * pow(2 * y, -1, P) % P
    new_x = (slope * slope - 2 * x) % P
    return new_x, (slope * (x - new_x) - y) % P


if __name__ == "__main__":
    routine = rk.compile_function(
        add_generator, form="in_place", measure=True, assume_assertions=True
    )
    print(routine, routine.profile(), sep="\n\n")
    assert routine(*routine(*doubled(GX, GY))) == doubled(*doubled(GX, GY))  # 2G + G + G = 4G
    if sys.argv[1:]:
        rk.write(routine, sys.argv[1])
