"""Comparisons that need Qiskit: `python -m tests.benchmarks.versus_qiskit [NAME ...]`."""

from statistics import geometric_mean

import qiskit
from qiskit.transpiler.passes import TemplateOptimization

import revkit_lite as rk
from tests.benchmarks.common import corpus_circuits, run_named, timed


def cx_count(circuit):
    options = {"optimization_level": 3, "qubits_initially_zero": False, "seed_transpiler": 0}
    result = qiskit.transpile(rk.to_qiskit(circuit), basis_gates=["cx", "u"], **options)
    return max(result.count_ops().get("cx", 0), 1)


def cx_gates():
    circuits = [c for _, c in corpus_circuits() if c.num_lines <= 30 and rk.cost(c) <= 3000]
    mean = geometric_mean(cx_count(rk.optimize(c)) / cx_count(c) for c in circuits)
    print(f"CX gates after transpile, output over input: {mean:.3f} on {len(circuits)} circuits")


def templates():
    ours = theirs = 0
    ratios = []
    for _, circuit in corpus_circuits():
        if len(circuit) > 200 or any(len(gate.lines) > 3 for gate in circuit):
            continue
        foreign, their_seconds = timed(TemplateOptimization(), rk.to_qiskit(circuit))
        result, our_seconds = timed(rk.optimize, circuit)
        ours, theirs = ours + our_seconds, theirs + their_seconds
        ratios.append(rk.cost(result) / rk.cost(rk.from_qiskit(foreign)))
    print(
        f"{len(ratios)} circuits: {theirs / ours:.1f} times as fast "
        f"({ours:.1f} s against {theirs:.0f} s), "
        f"at {geometric_mean(ratios):.3f} of the cost; dearer on {sum(r > 1 for r in ratios)}"
    )


if __name__ == "__main__":
    run_named(cx_gates, templates)
