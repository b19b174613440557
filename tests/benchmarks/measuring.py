"""Run the commands behind the manual's tables, and keep their output while the source stands."""

import hashlib
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from tests.support import CORPUS, ROOT

TOOLS = {
    "score": "score.py",
    "records": "score_records.py",
    "routed": "score_qiskit.py",
    "programs": "score_programs.py",
    "compiled": "score_routines.py",
}
# These trace Python or time the import, so only they depend on the tracer's source.
TRACING = (
    "final_check",
    "networks scaling",
    "soak python",
    "speed refusals",
    "speed start_up",
    "programs",
    "planning",
    "soak reversible",
    "soak near_misses",
    "soak planned",
    "soak candidates",
    "deadlines",
    "compiled",
    "routines",
    "soak routines",
    "soak proofs",
    "soak damaged",
    "soak strings",
    "soak reals",
    "soak rare_misses",
    "recognition",
    "packages",
)
TRANSPILING = ("routed", "versus_qiskit", "soak qiskit", "soak chips", "speed start_up")
READERS_OF = {"tracing": TRACING, "transpiler": TRANSPILING}  # any other folder can change them all
ALONE = ("speed processes", "speed simulator", "speed start_up")  # they need an idle machine
# These start first, so that no core idles at the end.
LONGEST = ("soak transformations", "score optimize --effort 2", "records revlib", "quality records")


def arguments_of(command):
    first, *rest = command.split()
    if first in TOOLS:
        return [sys.executable, str(CORPUS.parent / "tools" / TOOLS[first]), *rest]
    return [sys.executable, "-m", f"tests.benchmarks.{first}", *rest]


def file_for(command, folder):
    """Name a command's output after all the source that can change it."""
    digest = hashlib.sha256()
    for path in sorted((ROOT / "revkit_lite").rglob("*.py")):
        if command.startswith(READERS_OF.get(path.relative_to(ROOT).parts[1], "")):
            digest.update(path.read_bytes())
    return folder / f"{'_'.join(re.findall(r'[a-z0-9]+', command))}.{digest.hexdigest()[:12]}.txt"


def measure(command, folder):
    """Return a command's output, or None if it faults."""
    path, start = file_for(command, folder), time.monotonic()
    if not path.exists():
        log = path.with_suffix(".log")
        with log.open("w") as output:
            run = subprocess.run(arguments_of(command), cwd=ROOT, stdout=output, stderr=output)
        faulted = run.returncode or log.read_text().startswith("skipped:")
        outcome = f"FAULT, see {log}" if faulted else "done"
        print(f"{time.monotonic() - start:6.0f} s  {command}: {outcome}", flush=True)
        if faulted:
            return None
        log.rename(path)
    return path.read_text()


def at_hand(commands, folder):
    """Return the outputs that have been kept for this source."""
    paths = {command: file_for(command, folder) for command in commands}
    return {command: path.read_text() for command, path in paths.items() if path.exists()}


def measure_all(commands, folder, jobs):
    folder.mkdir(parents=True, exist_ok=True)
    together = [command for command in commands if command not in ALONE]
    together.sort(key=lambda command: not command.startswith(LONGEST))
    with ThreadPoolExecutor(jobs) as pool:
        outputs = dict(zip(together, pool.map(lambda c: measure(c, folder), together), strict=True))
    return outputs | {command: measure(command, folder) for command in commands if command in ALONE}
