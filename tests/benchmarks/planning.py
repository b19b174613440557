"""The speed of compiling arithmetic: `python -m tests.benchmarks.planning [NAME ...]`."""

import random
import resource

import revkit_lite as rk
from tests.benchmarks.common import best_time, figure, run_named, timed


def scaling():
    def compiled(width):
        function = rk.BooleanFunction.from_python(lambda a, b: a * b, [width, width])
        return rk.synthesize_clifford_t(function, form="output", ancillas=2 * width, measure=True)

    small, large = (best_time(lambda width=width: compiled(width)) for width in (64, 256))
    growth = len(compiled(256)) / len(compiled(64))
    figure(f"From 64 to 256 bits, statements grow x{growth:.1f} and time x{large / small:.1f}")


def shor():
    rng = random.Random(0)
    modulus = rng.getrandbits(256) | 1 << 255 | 1

    def step(c, x):
        assert x < modulus
        return c, (x * factor % modulus if c else x)

    def compiled():
        function = rk.BooleanFunction.from_python(step, [1, 256], [1, 256], assume_assertions=True)
        return rk.synthesize_clifford_t(function, form="in_place", ancillas=1027, measure=True)

    factor = pow(2, rng.getrandbits(256), modulus)
    program, seconds = timed(compiled)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figure(
        f"{rk.cost(program, 't_count'):,} T gates on {program.num_qubits:,} qubits, in "
        f"{seconds:.0f} s and {megabytes:.0f} MB"
    )


if __name__ == "__main__":
    run_named(scaling, shor)
