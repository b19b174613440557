"""Long runs of seeded cases: `python -m tests.benchmarks.soak [KIND] [CASES] [FIRST_SEED]`."""

import random
import sys
import time
import traceback
from collections import Counter

from tests.benchmarks.common import figure
from tests.differential import some_case
from tests.generators.candidates import NO_PLAN, candidates_case
from tests.generators.chips import chip_case
from tests.generators.erasures import erasure_case
from tests.generators.lowering import lowered_case, never_dearer_case, program_case
from tests.generators.numpy_programs import REFUSED, numpy_case
from tests.generators.proofs import OUTCOMES, damaged_case, proofs_case
from tests.generators.python_programs import hidden_python_case, python_case
from tests.generators.qiskit_circuits import EXCUSED, qiskit_case
from tests.generators.reals import BROKEN, NO_ROOM, NOT_PROVED, reals_case
from tests.generators.reversible import BY_TABLE, near_miss_case, planned_case, reversible_case
from tests.generators.routines import routines_case
from tests.generators.sparse import sparse_circuit_case, sparse_function_case
from tests.generators.spellings import rare_miss_case
from tests.generators.strings import strings_case
from tests.generators.verilog import verilog_case

KINDS = {  # what runs a case, and how many make a full soak
    "transformations": (some_case, 100_000),
    "python": (python_case, 20_000),
    "python_behind_a_key": (hidden_python_case, 2000),
    "python_arrays": (numpy_case, 1000),
    "reversible": (reversible_case, 5000),
    "near_misses": (near_miss_case, 2000),
    "planned": (planned_case, 1000),
    "candidates": (candidates_case, 10_000),
    "routines": (routines_case, 5000),
    "proofs": (proofs_case, 10_000),
    "damaged": (damaged_case, 3000),
    "rare_misses": (rare_miss_case, 200),
    "strings": (strings_case, 5000),
    "reals": (reals_case, 550),  # so that over 500 fit their ancillas
    "lowered": (lowered_case, 3000),
    "never_dearer": (never_dearer_case, 500),
    "programs": (program_case, 100),
    "erasures": (erasure_case, 3000),
    "verilog": (verilog_case, 5000),
    "qiskit": (qiskit_case, 2000),
    "chips": (chip_case, 2300),  # so that over 2,000 are judged
    "sparse_functions": (sparse_function_case, 300),
    "sparse_circuits": (sparse_circuit_case, 2000),
}
ASIDES = {
    EXCUSED: "are not judged, since Qiskit alone fails or changes the state",
    REFUSED: "are refused",
    NO_PLAN: "have no plan",
    BY_TABLE: "have no plan without a table, so at a greater width they would be refused",
    NO_ROOM: "do not fit the ancillas that were drawn",
    NOT_PROVED: "keep their bound, but their gates are undecided",
    BROKEN: "are broken by a damaged coefficient, and that is refuted",
    **OUTCOMES,
}


def soak(kind, cases=None, first=0):
    run, full = KINDS[kind]
    cases, counts, seconds = int(cases or full), Counter(), Counter()
    for seed in range(int(first), int(first) + cases):
        start = time.perf_counter()
        try:
            name = run(random.Random(seed)) or kind
        except Exception:
            name = "FAILED"
            print(f"seed {seed} failed:\n{traceback.format_exc(-3)}", flush=True)
        counts[name] += 1
        seconds[name] += time.perf_counter() - start
    for name, count in counts.most_common():
        print(f"{name:20} {count:7} cases {seconds[name]:8.1f} s")
    asides = [f"; {counts[name]:,} {text}" for name, text in ASIDES.items() if counts[name]]
    figure(f"{counts['FAILED']} of {cases:,} cases fail{''.join(asides)}")
    return counts["FAILED"]


if __name__ == "__main__":
    sys.exit(bool(soak(*sys.argv[1:]) if sys.argv[1:] else sum(map(soak, KINDS))))
