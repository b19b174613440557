"""A Grover oracle for a preimage of MD5, from the hash as RFC 1321 describes it.

Run this file to compile the oracle and count its gates, which takes under a minute. Given a path
that ends in .kmx, it also writes the gates there.
"""

import hashlib
import math
import struct
import sys

import revkit_lite as rk

SECRET, STEPS = b"open sesame", 64
SINES = [int(abs(math.sin(i + 1)) * 2**32) for i in range(64)]
SHIFTS = [(7, 12, 17, 22), (5, 9, 14, 20), (4, 11, 16, 23), (6, 10, 15, 21)]
START = 0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476


def md5(message):
    """For a message of one block, which is at most 55 bytes."""
    block = (message + b"\x80").ljust(56, b"\0") + struct.pack("<Q", 8 * len(message))
    words = struct.unpack("<16I", block)
    a, b, c, d = START
    for i in range(STEPS):
        if i < 16:
            mixed, index = b & c | ~b & d, i
        elif i < 32:
            mixed, index = d & b | ~d & c, 5 * i + 1
        elif i < 48:
            mixed, index = b ^ c ^ d, 3 * i + 5
        else:
            mixed, index = c ^ (b | ~d), 7 * i
        total, shift = (a + mixed + SINES[i] + words[index % 16]) % 2**32, SHIFTS[i // 16][i % 4]
        a, b, c, d = d, (b + (total << shift | total >> 32 - shift)) % 2**32, b, c
    return struct.pack("<4I", *((x + y) % 2**32 for x, y in zip(START, (a, b, c, d), strict=True)))


if __name__ == "__main__":
    digest = md5(SECRET)
    assert STEPS < 64 or digest == hashlib.md5(SECRET).digest()

    def is_a_preimage(message):
        return md5(message) == digest

    oracle = rk.compile_function(is_a_preimage, [rk.Bytes(len(SECRET))], form="phase", measure=True)
    assert oracle(SECRET) and not oracle(SECRET[::-1])
    rounds = math.pi / 4 * 2 ** (4 * len(SECRET))
    print(oracle, oracle.verdict.status, sep="\n")
    print(f"A search calls it {rounds:.1e} times, in {rounds * rk.cost(oracle):.1e} Toffoli gates")
    if sys.argv[1:]:
        rk.write(oracle, sys.argv[1])
