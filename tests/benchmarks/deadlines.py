"""Every call answers: `python -m tests.benchmarks.deadlines [NAME ...]`.

Each call has a process of its own, with 2 GB of address space.
"""

import multiprocessing
import resource
import sys
import time
from itertools import pairwise
from typing import NamedTuple

import revkit_lite as rk
from revkit_lite.steering.meter import Meter
from tests.benchmarks.common import corpus_files, figure, run_named, timed
from tests.support import CORPUS

MOST_SECONDS = 10
AFTER_THE_SEARCH = ("writing a plan", "checking")


class Outcome(NamedTuple):
    is_answered: bool
    searching: float  # seconds, without those to write and check a result
    silence: float  # the longest time with no report


def tools():
    corpus_files("revlib/*.real")
    sys.path.append(str(CORPUS.parent / "tools"))
    import programs
    import routines

    return programs, routines


def apart(work, *arguments):
    """Do some work in a new process. A `MemoryError` comes back as it is."""

    def limited():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        try:
            results.put(work(*arguments))
        except Exception as error:
            results.put(error)

    context = multiprocessing.get_context("fork")
    results, process = context.SimpleQueue(), context.Process(target=limited)
    process.start()
    result = results.get()
    process.join()
    if isinstance(result, Exception):
        raise result
    return result


def synthesized(case, ancillas, as_circuit, time_limit):
    """A proof is part of a result's check. It is timed only where a time limit should stop it."""
    widths = case.widths, case.outputs or case.widths
    function = rk.BooleanFunction.from_python(case.function, *widths, assume_assertions=True)
    stages, reports, begin = [(time.monotonic(), "")], [time.monotonic()], Meter.begin
    Meter.begin = lambda meter, name: (stages.append((time.monotonic(), name)), begin(meter, name))
    options = {"ancillas": ancillas, "allow_garbage": case.garbage, "time_limit": time_limit}
    options["progress"] = lambda _: reports.append(time.monotonic())
    is_answered = True
    try:
        if not as_circuit:
            objective = "t_depth" if case.counts == "t_depth" else "t_count"
            options |= {"form": case.form, "objective": objective, "measure": True}
            rk.synthesize_clifford_t(function, **options)
        elif case.form == "in_place":
            rk.synthesize_permutation(function, objective="toffoli", **options)
        else:
            rk.synthesize(function, objective="toffoli", oracle=case.form == "oracle", **options)
    except rk.RevkitError:
        is_answered = False
    end = time.monotonic()
    spans = pairwise([*stages, (end, "")])
    left_out = AFTER_THE_SEARCH if time_limit else (*AFTER_THE_SEARCH, "proving")
    searching = sum(b - a for (a, name), (b, _) in spans if name not in left_out)
    return Outcome(is_answered, searching, max(b - a for a, b in pairwise([*reports, end])))


def judge(calls):
    outcomes = []
    for case, ancillas, time_limit in calls:
        for as_circuit in (False, True)[: 1 + (case.form != "phase")]:
            outcomes.append(apart(synthesized, case, ancillas, as_circuit, time_limit))
            print(f"{case.name:22} {ancillas:5} {'ct'[not as_circuit]} {outcomes[-1]}", flush=True)
    longest = max(outcome.searching for outcome in outcomes)
    answers, silence = sum(x.is_answered for x in outcomes), max(x.silence for x in outcomes)
    figure(
        f"Of {len(outcomes)} calls, {answers} give a result and the others a refusal, each within "
        f"{longest:.1f} s. Reports are at most {silence:.1f} s apart"
    )
    if longest > MOST_SECONDS:
        sys.exit(f"a call took over {MOST_SECONDS} s")


def programs():
    """Each function of the scoring tool, on none, half and all of its ancillas."""
    calls = []
    for case in (case for suite in tools()[0].SUITES.values() for case in suite):
        beside = sum(case.outputs) if case.form in ("output", "oracle") else 0
        most = case.qubits - sum(case.widths) - beside
        calls += [(case, ancillas, 1) for ancillas in sorted({0, most // 2, most})]
    judge(calls)


def hard():
    """Arithmetic on too few ancillas."""
    (suites, routines), modulus = tools(), 2**64 - 59

    def case(name, function, widths, outputs=None):
        form = "output" if outputs else "in_place"
        return suites.Case(name, function, widths, form, 0, 0, "", outputs)

    judge(
        [
            (case("shor step", suites.shor_step(0x1234567, modulus), [1, 64]), 66, None),
            (case("quotient", lambda a, b: a // (b | 1), [12, 6], [12]), 0, 0.5),
            (case("modular product", lambda a, b: a * b % 1000003, [20, 20], [20]), 0, 0.5),
            (case("quadratic", lambda x: x * (2 * x + 1) % 2**96, [96]), 0, 0.5),
            (case("horner", routines.horner, [19], [20]), 150, 2),
        ]
    )


def collatz(x):
    while x != 1:
        x = 3 * x + 1 if x & 1 else x >> 1
    return x


def root_by_bisection(x):
    low, high = 0, x + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if middle * middle <= x else (low, middle)
    return low


def joined_digits(a, b):
    return int("".join([bin(a)[2:].zfill(12), bin(b)[2:].zfill(12)]), 2)


def time_to_answer(function, widths):
    def outcome():
        try:
            rk.BooleanFunction.from_python(function, widths)
        except rk.LimitError:
            return "refused"
        return "traced"

    return "is {} in {:.1f} s".format(*timed(outcome))


def traces():
    cases = {collatz: [40], root_by_bisection: [24], joined_digits: [12, 12]}
    times = (f"`{f.__name__}` {apart(time_to_answer, f, x)}" for f, x in cases.items())
    figure(", ".join(times))


if __name__ == "__main__":
    run_named(programs, hard, traces)
