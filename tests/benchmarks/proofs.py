"""Proofs and refutations for wide circuits: `python -m tests.benchmarks.proofs`."""

import random
from collections import Counter

import revkit_lite as rk
from tests.benchmarks.common import corpus_circuits, figure, run_named, timed

MUTANTS = 2  # of each kind, for each circuit


def mutants(circuit, rng):
    """Yield the circuit with one gate deleted, and with one control flipped."""
    gates = list(circuit)
    flippable = [
        k for k, gate in enumerate(gates) if gate.controls and gate.kind in ("toffoli", "fredkin")
    ]
    for _ in range(MUTANTS):
        position = rng.choice([k for k, gate in enumerate(gates) if not gate.kind.startswith("v")])
        yield circuit[:position] + circuit[position + 1 :]
        position = rng.choice(flippable)
        gate = gates[position]
        flipped = rk.Gate(gate.kind, (~gate.controls[0], *gate.controls[1:]), gate.targets)
        yield circuit.with_gates([*gates[:position], flipped, *gates[position + 1 :]])


def really_differs(first, second, verdict):
    row = verdict.counterexample
    if verdict.status != "refuted":
        return False
    wanted = rk.simulate(first, row)
    try:
        return rk.simulate(second, row) != wanted
    except rk.RevkitError:  # an NCV mutant that is no longer Boolean on this row
        return True


def wide_circuits():
    rng, statuses, caught, longest = random.Random(0), Counter(), Counter(), 0
    for name, circuit in corpus_circuits(with_v=True):
        if circuit.num_lines <= 26:
            continue
        result = rk.optimize(circuit)
        verdict, seconds = timed(rk.equivalent, circuit, result)
        statuses[verdict.status] += 1
        longest = max(longest, seconds)
        found = [
            really_differs(circuit, m, rk.equivalent(circuit, m)) for m in mutants(result, rng)
        ]
        caught.update(found)
        print(
            f"{name:24} {verdict.status} in {seconds:.2f} s, {sum(found)}/{len(found)} mutants",
            flush=True,
        )
    assert not statuses["refuted"]
    figure(
        f"{statuses['proved']} of the {statuses.total()} RevLib circuits of more than 26 lines are "
        f"proved equal to their optimized form, the slowest in {longest:.0f} s"
    )
    figure(
        f"{caught[True]} of {caught.total()} copies with a gate or a control changed are refuted"
    )


if __name__ == "__main__":
    run_named(wide_circuits)
