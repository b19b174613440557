"""What the benchmarks share: the corpus, timing, and a uniform way to run them by name."""

import gc
import sys
import time

import revkit_lite as rk
from tests.support import CORPUS

FIGURE = "= "


def corpus_files(pattern):
    if not CORPUS.is_dir():
        print(f"skipped: no corpus at {CORPUS}; set REVKIT_CORPUS to its folder")
        sys.exit(0)
    return sorted(CORPUS.glob(pattern))


def corpus_circuits(pattern="revlib/*.real", with_v=False):
    for path in corpus_files(pattern):
        circuit = rk.read(path)
        if with_v or not any(gate.kind.startswith("v") for gate in circuit):
            yield path.name, circuit


def timed(work, *arguments, **options):
    start = time.perf_counter()
    result = work(*arguments, **options)
    return result, time.perf_counter() - start


def best_time(work, repeats=3):
    gc.collect()
    return min(timed(work)[1] for _ in range(repeats))


def figure(text):
    """Print a result that goes into the manual's tables."""
    print(FIGURE + text, flush=True)


def run_named(*benchmarks):
    """Run the benchmarks named on the command line, or all of them."""
    by_name = {benchmark.__name__: benchmark for benchmark in benchmarks}
    for name in sys.argv[1:] or by_name:
        if name not in by_name:
            sys.exit(f"unknown benchmark {name}; choose from {', '.join(by_name)}")
        print(f"== {name}", flush=True)
        by_name[name]()
