"""The differential soak: `python -m tests.benchmarks.soak [CASES] [FIRST_SEED] [PROCESSES]`."""

import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.differential import run_seed


def attempt(seed):
    start = time.perf_counter()
    try:
        return run_seed(seed), time.perf_counter() - start
    except Exception:
        print(f"seed {seed} failed:\n{traceback.format_exc(-3)}", flush=True)
        return "FAILED", 0


def main(cases=100_000, first=0, processes=2):
    counts, seconds = Counter(), Counter()
    with ProcessPoolExecutor(processes) as pool:
        for name, spent in pool.map(attempt, range(first, first + cases), chunksize=50):
            counts[name] += 1
            seconds[name] += spent
    for name, count in counts.most_common():
        print(f"{name:18} {count:7} cases {seconds[name]:8.1f} s")
    print(f"{cases - counts['FAILED']} passed, {counts['FAILED']} failed")
    return bool(counts["FAILED"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
