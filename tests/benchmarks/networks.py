"""Oracles from netlists: `python -m tests.benchmarks.networks [NAME ...]`."""

import random
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import revkit_lite as rk
from tests.benchmarks.common import best_time, corpus_files, figure, run_named, timed
from tests.benchmarks.speed import in_a_fork, peak_memory

MANY = 90_000
# Every AND and NOT costs 1, and XOR next to nothing.
GENLIB = """GATE zero 0 Y=CONST0;
GATE one 0 Y=CONST1;
GATE buf 0.01 Y=a; PIN * NONINV 1 999 1 0 1 0
GATE inv 0.01 Y=!a; PIN * INV 1 999 1 0 1 0
GATE and 1 Y=a*b; PIN * NONINV 1 999 1 0 1 0
GATE xor 0.01 Y=a*!b+!a*b; PIN * UNKNOWN 1 999 1 0 1 0
"""


def netlists():
    paths = corpus_files("networks/*.aig") + corpus_files("networks/*.bench")
    return [path for path in paths if path.stem != "hyp"]


def fewest_ands(path):
    function = rk.read_function(path)
    return rk.synthesize(function, objective="toffoli", ancillas=MANY, allow_garbage=True)


def half_the_ancillas():
    growth, gates = [], []
    for path in netlists():
        function = rk.read_function(path)
        whole = rk.synthesize(function, objective="toffoli", ancillas=MANY)
        half = (whole.num_lines - function.num_inputs - function.num_outputs) // 2
        tight = rk.to_nct(rk.synthesize(function, objective="toffoli", ancillas=half))
        growth.append(rk.cost(tight, "toffoli") / rk.cost(whole, "toffoli"))
        gates.append(len(whole) / rk.cost(whole, "toffoli"))
        print(f"{path.name:16} {half:6} x{growth[-1]:.2f}, {gates[-1]:.1f} gates each", flush=True)
    figure(f"Half the ancillas cost {geometric_mean(growth):.2f} times the Toffoli gates")
    figure(f"A restored circuit has {geometric_mean(gates):.1f} gates for each Toffoli gate")


def versus_abc():
    ours = theirs = 0
    with tempfile.TemporaryDirectory() as folder:
        (library := Path(folder, "ands.genlib")).write_text(GENLIB)
        for path in netlists():
            script = f"read_genlib {library}; read {path}; strash; dc2; dc2; dch; amap -m"
            command = [shutil.which("berkeley-abc") or "abc", "-c", script]
            theirs += timed(subprocess.run, command, capture_output=True, check=True)[1]
            ours += timed(fewest_ands, path)[1]
    print(f"{ours / theirs:.1f} times as long as ABC ({ours:.0f} s against {theirs:.0f} s)")


def proofs():
    proved, refuted, unproved = 0, 0, []
    for path in netlists():
        function, circuit = rk.read_function(path), fewest_ands(path)
        check = partial(rk.equivalent, function, ignore_garbage=True, time_limit=55)
        verdict, seconds = timed(check, circuit)
        toffolis = [k for k, gate in enumerate(circuit) if len(gate.controls) == 2]
        gone = random.Random(0).choice(toffolis)
        mutant = check(circuit[:gone] + circuit[gone + 1 :])
        assert verdict.status != "refuted", path
        proved += verdict.status == "proved" and seconds < 60
        unproved += [path.stem] * (verdict.status != "proved" or seconds >= 60)
        refuted += mutant.status == "refuted"
        print(
            f"{path.name:16} {verdict.status} in {seconds:.1f} s; mutant {mutant.status}",
            flush=True,
        )
    figure(
        f"{proved} of {len(netlists())} minimized netlists are proved within a minute "
        f"(not {', '.join(unproved) or 'none'}), and {refuted} refuted with a Toffoli gate deleted"
    )


def scaling():
    def work(function):
        options = {"method": "network", "objective": "toffoli", "ancillas": MANY, "effort": 0}
        return partial(rk.synthesize, function, **options)

    def product(width):
        return rk.BooleanFunction.from_python(lambda a, b: a * b, [width, width])

    works = [work(product(width)) for width in (30, 95)]
    small, large = ((best_time(each, 2), peak_memory(each)) for each in works)
    time, memory = (more / less for less, more in zip(small, large, strict=True))
    figure(
        f"Ten times the nodes of a product take {time:.1f} times the time, {memory:.1f} the memory"
    )
    for path in corpus_files("bristol/sha256.txt"):
        seconds, kilobytes = in_a_fork(lambda path=path: work(rk.read_function(path, "bristol"))())
        figure(f"sha256 takes {seconds:.0f} s and {kilobytes >> 10} MB at effort 0")


def hyp():
    for path in corpus_files("networks/hyp.aig"):
        seconds, kilobytes = in_a_fork(
            lambda path=path: print(rk.cost(fewest_ands(path), "toffoli"))
        )
        figure(f"hyp takes {seconds:.0f} s and {kilobytes >> 10} MB at effort 1")


if __name__ == "__main__":
    run_named(half_the_ancillas, versus_abc, proofs, scaling, hyp)
