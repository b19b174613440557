"""Speed against the last release, file by file in turn, so that both meet the same load.

`python -m tests.benchmarks.versus_release [NAME ...]`, in a git checkout.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from operator import truediv
from statistics import geometric_mean, median

from tests.benchmarks.common import corpus_circuits, corpus_files, run_named
from tests.support import ROOT, table_beside_corpus

RELEASE = "7a5b853"
WORKER = """
import sys, time, revkit_lite as rk
work = getattr(rk, sys.argv[1])
for path in sys.stdin:
    given = (rk.read_function if work is rk.synthesize else rk.read)(path.strip())
    start = time.process_time()
    result = work(given)
    print(time.process_time() - start, max(rk.cost(result), 1), flush=True)
"""


def worker(folder, name):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": folder}
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.Popen([sys.executable, "-c", WORKER, name], env=environment, **options)


def ask(process, path):
    print(path.resolve(), file=process.stdin, flush=True)
    return map(float, process.stdout.readline().split())


def unpack_release(folder):
    archive = subprocess.check_output(["git", "archive", RELEASE, "revkit_lite"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def compare(name, paths):
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        unpack_release(folder)
        old, new = (stack.enter_context(worker(place, name)) for place in (folder, ROOT))
        rows = [(*ask(old, path), *ask(new, path)) for path in paths]
    old_seconds, old_costs, seconds, costs = zip(*rows, strict=True)
    print(
        f"{len(rows)} files: {sum(old_seconds) / sum(seconds):.2f} times as fast in total "
        f"({sum(seconds):.0f} s against {sum(old_seconds):.0f} s), "
        f"{median(map(truediv, old_seconds, seconds)):.2f} on the median file, "
        f"at {geometric_mean(costs) / geometric_mean(old_costs):.3f} of the cost"
    )


def circuits():
    return [corpus_files(f"revlib/{name}")[0] for name, _ in corpus_circuits()]


def optimize():
    compare("optimize", circuits())


def to_ncv():
    compare("to_ncv", circuits())


def synthesize():
    table = table_beside_corpus("published/synthesis.csv")
    compare("synthesize", [corpus_files(f"*/{row['file']}")[0] for row in table])


if __name__ == "__main__":
    run_named(optimize, to_ncv, synthesize)
