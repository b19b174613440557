"""Speed and memory, as ratios within one run: `python -m tests.benchmarks.speed [NAME ...]`."""

import compileall
import multiprocessing
import random
import resource
import subprocess
import sys
import tempfile
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import revkit_lite as rk
from revkit_lite.analysis.proof.miter import Miter, by_enumeration
from revkit_lite.analysis.simulation.bitplanes import block_words
from revkit_lite.ir.steps import steps_of
from tests.benchmarks.common import best_time, corpus_circuits, figure, run_named, timed
from tests.over_limit import CASES
from tests.support import ROOT, random_circuit


def python(code):
    return subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout


def simulator():
    """Exhaustive simulation of 24 lines, against the same operations on bare arrays."""
    width, rng = 24, random.Random(0)
    operands = [rng.sample(range(width), rng.randint(2, 5)) for _ in range(1000)]
    half = rk.Circuit(width, [rk.toffoli(*lines) for lines in operands])
    circuit = half + half.inverse()

    def bare(words):
        planes, scratch = list(np.zeros((width, words), np.uint64)), np.zeros(words, np.uint64)
        gates = [[planes[line] for line in lines] for lines in operands + operands[::-1]]
        for _ in range((1 << width) // 64 // words):
            for fired, *others, target in gates:
                for other in others:
                    fired = np.bitwise_and(fired, other, scratch)
                np.bitwise_xor(target, fired, target)

    miter, _ = Miter.on_support(steps_of(circuit.gates), [])
    floor = min(best_time(partial(bare, block_words(width) * k // 2)) for k in (1, 2, 4))
    compared, listed = (
        best_time(lambda: by_enumeration(miter)),
        best_time(lambda: rk.permutation(circuit)),
    )
    figure(
        f"Comparing all rows of 24 lines takes {compared / floor:.2f} of the time of the same "
        f"operations on bare arrays, and `permutation` {listed / floor:.2f}"
    )


def peak_memory(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(name, make_work, small):
    """Print the ratios of time and peak memory between `small` gates and ten times as many."""
    works = [
        make_work(random_circuit(random.Random(1), 30, n, ("toffoli",), 5))
        for n in (small, 10 * small)
    ]
    works[0]()
    times = best_time(works[0]), best_time(works[1])
    text = f"{name}, up to {10 * small:,} gates: time x{times[1] / times[0]:.1f}"
    text += f", memory x{peak_memory(works[1]) / peak_memory(works[0]):.1f}"
    figure(text)


def reading_back(circuit):
    return partial(rk.loads, rk.dumps(rk.to_clifford_t(circuit), "qasm"), "qasm")


def scaling():
    growth("remove_identities", lambda c: partial(rk.remove_identities, c), 10_000)
    growth("optimize, effort 0", lambda c: partial(rk.optimize, c, effort=0), 10_000)
    growth("optimize, effort 1", lambda c: partial(rk.optimize, c), 2_000)
    growth("to_ncv", lambda c: partial(rk.to_ncv, c), 1_000)
    growth("to_clifford_t", lambda c: partial(rk.to_clifford_t, c), 1_000)
    growth("lifting Clifford+T", reading_back, 200)


def in_a_fork(work):
    """Return the seconds and the growth in resident memory. Tracing is too slow at this size."""

    def measure(results):
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        seconds = timed(work)[1]
        results.put((seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before))

    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    child = context.Process(target=measure, args=(results,))
    child.start()
    child.join()
    assert child.exitcode == 0
    return results.get()


def million():
    rng, figures = random.Random(1), {}
    for size in (100_000, 1_000_000):
        circuit = random_circuit(rng, 30, size, ("toffoli",), 5)
        figures.setdefault("optimize, effort 0", []).append(
            in_a_fork(partial(rk.optimize, circuit, effort=0))
        )
        with tempfile.TemporaryDirectory() as folder:
            for format in ("real", "tfc", "qc", "qasm", "qasm3"):
                path = f"{folder}/circuit.{format}"
                figures.setdefault(f"write {format}", []).append(
                    in_a_fork(partial(rk.write, circuit, path))
                )
                figures.setdefault(f"read {format}", []).append(in_a_fork(partial(rk.read, path)))
    ratios = {name: [b / a for a, b in zip(*pair, strict=True)] for name, pair in figures.items()}
    optimizing = ratios.pop("optimize, effort 0")
    worst = [max(column) for column in zip(*ratios.values(), strict=True)]
    figure(
        "optimize, effort 0, up to a million gates: time x{:.1f}, memory x{:.1f}".format(
            *optimizing
        )
    )
    figure("Reading and writing, at worst: time x{:.1f}, memory x{:.1f}".format(*worst))


def throughput():
    circuits = [circuit for _, circuit in corpus_circuits()]
    for effort in (0, 1):
        seconds = sum(timed(rk.optimize, circuit, effort=effort)[1] for circuit in circuits)
        print(
            f"effort {effort}: {sum(map(len, circuits)) / seconds:,.0f} gates a second", flush=True
        )


def start_up():
    compileall.compile_dir(ROOT / "revkit_lite", quiet=1)
    clock = "from time import perf_counter as now\n"
    imports = clock + (
        "a = now(); import numpy, attrs; b = now(); import revkit_lite\n"
        "print((now() - b) / (b - a))"
    )
    share = np.median([float(python(imports)) for _ in range(9)])
    figure(f"The import adds {share:.1f} to that of numpy and attrs")
    first = clock + (
        "import revkit_lite as rk; c = rk.read('docs/examples/adder.real')\n"
        "a = now(); rk.optimize(c); b = now(); rk.optimize(c); print(b - a - (now() - b))"
    )
    figure(f"The first `optimize` adds {float(python(first)):.1f} s for tables")


def processes():
    circuits = [random_circuit(random.Random(seed), 12, 300, ("toffoli",), 4) for seed in range(60)]

    def on_a_new_pool(count):
        with ProcessPoolExecutor(count) as pool:
            rk.optimize_many(circuits, executor=pool)

    one, two = (best_time(partial(on_a_new_pool, count)) for count in (1, 2))
    figure(f"Two processes are {one / two:.1f} times as fast as one")


def refusals():
    """Each over-limit input, in a process of its own with 1 GB of address space."""
    code = (
        "import os, resource, time; os.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        "resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))\n"
        "from tests.over_limit import CASES, rk; start = time.perf_counter()\n"
        "try: CASES[{!r}]()\n"
        "except rk.LimitError: print(time.perf_counter() - start)"
    )
    seconds, name = max((float(python(code.format(name))), name) for name in CASES)
    figure(f"Each of {len(CASES)} over-limit inputs is refused within {seconds:.1f} s ({name})")


if __name__ == "__main__":
    run_named(simulator, scaling, throughput, start_up, processes, refusals, million)
