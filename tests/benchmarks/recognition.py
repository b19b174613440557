"""Recognition by meaning, and refusals: `python -m tests.benchmarks.recognition`."""

import math
import random
import time
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import revkit_lite as rk
from revkit_lite.compiler import readings
from tests.benchmarks.common import figure, run_named, timed
from tests.benchmarks.routines import peak_megabytes, routine_of, suite_of
from tests.generators.spellings import cost_ratios

FUNCTIONS, SPELLINGS, WITHIN = 400, 5, 1.25


def _ratios(seed):
    return cost_ratios(random.Random(seed), SPELLINGS)


def spellings():
    with ProcessPoolExecutor(2) as pool:
        found = [each for group in pool.map(_ratios, range(FUNCTIONS)) for each in group]
    for ratio, source in found:
        if ratio > WITHIN:
            print(f"{ratio:.2f} times the best:\n{source}\n", flush=True)
    close = sum(ratio <= WITHIN for ratio, _ in found)
    refused = sum(ratio == math.inf for ratio, _ in found)
    figure(
        f"{close:,} of {len(found):,} spellings ({close / len(found):.1%}) cost at most {WITHIN} "
        f"times the best one; {refused} are refused, and none is wrong"
    )


def share():
    """Time the suite `blocks` with and without stage 0, case by case in turn."""
    seconds = {True: 0, False: 0}
    for case in suite_of("blocks"):
        for recognises in seconds:
            real = readings.recognized if recognises else lambda words, _: words
            with mock.patch.object(readings, "recognized", real):
                start = time.process_time()
                routine_of(case)
                seconds[recognises] += time.process_time() - start
    figure(f"the suite `blocks` takes x{seconds[True] / seconds[False]:.2f} its time without it")


def sha256():
    (case,) = (each for each in suite_of("spellings") if each.name.startswith("sha-256"))
    routine, seconds = timed(routine_of, case)
    megabytes = peak_megabytes()
    figure(
        f"SHA-256 of 32 bytes is {routine.verdict.status} in {seconds:.0f} s and {megabytes:.0f} MB"
    )


def _chord(x, y):
    """A sum of points that lacks the assertion on its result."""
    assert x != 1234
    slope = (y - 5678) * pow(x - 1234, -1, 19207) % 19207
    x = (slope * slope - x - 1234) % 19207
    return x, (slope * (1234 - x) - 5678) % 19207


def refusals():
    """Functions that are one to one, or nearly, and that no plan undoes."""
    prime, word, slowest = 2**61 - 1, 2**64 - 1, 0
    for function, inputs in [
        (lambda x: pow(x, 17, prime), [rk.Mod(prime)]),
        (lambda x: x * x * x % 1048583, [rk.Mod(1048583)]),
        (lambda x: x + (x >> 7) & word, [64]),
        (lambda x: x + (x << 9 | x >> 55) & word, [64]),
        (lambda x, y: (x + y * y & word, y + x * x & word), [64, 64]),
        (lambda x, y: ((x + y**3) % prime, (y + x**3) % prime), [rk.Mod(prime)] * 2),
        (lambda x: (x + pow(x, prime - 2, prime)) % prime, [rk.Mod(prime)]),
        (lambda x: pow(3, x, 2**255 - 19), [rk.Mod(2**255 - 19)]),
        (_chord, [rk.Mod(19207)] * 2),
    ]:
        start = time.process_time()
        try:
            rk.compile_function(function, inputs, form="in_place", assume_assertions=True)
        except rk.RevkitError as error:
            slowest = max(slowest, seconds := time.process_time() - start)
            print(f"{seconds:5.1f} s {error}", flush=True)
    figure(f"the slowest of nine refusals in place takes {slowest:.0f} s")


if __name__ == "__main__":
    run_named(sha256, share, refusals, spellings)
