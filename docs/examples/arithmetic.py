"""Plain functions for the examples in the manual."""

N = 52961


def add(x, y):
    return x, (x + y) % 2**16


def shor_step(c, x):
    assert x < N
    return c, (7 * x % N if c else x)
