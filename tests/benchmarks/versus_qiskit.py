"""Comparisons that need Qiskit: `python -m tests.benchmarks.versus_qiskit [NAME ...]`."""

import random
import sys
from contextlib import suppress
from functools import partial
from itertools import chain, product
from statistics import geometric_mean

import qiskit
from qiskit.circuit.library import (
    FullAdderGate,
    HalfAdderGate,
    IntegerComparatorGate,
    MCMTGate,
    ModularAdderGate,
    MultiplierGate,
    ZGate,
    efficient_su2,
    grover_operator,
)
from qiskit.synthesis import (
    adder_ripple_c04,
    adder_ripple_v95,
    multiplier_cumulative_h18,
    synth_integer_comparator_2s,
)
from qiskit.transpiler.passes import TemplateOptimization

import revkit_lite as rk
from revkit_lite.transpiler.replacing import _ways
from tests.benchmarks.common import (
    best_time,
    corpus_circuits,
    corpus_files,
    figure,
    run_named,
    timed,
)
from tests.support import CORPUS


def cx_count(circuit):
    options = {"optimization_level": 3, "qubits_initially_zero": False, "seed_transpiler": 0}
    result = qiskit.transpile(rk.to_qiskit(circuit), basis_gates=["cx", "u"], **options)
    return max(result.count_ops().get("cx", 0), 1)


def cx_gates():
    circuits = [c for _, c in corpus_circuits() if c.num_lines <= 30 and rk.cost(c) <= 3000]
    mean = geometric_mean(cx_count(rk.optimize(c)) / cx_count(c) for c in circuits)
    figure(f"{mean:.3f} on {len(circuits)}")


def plug_in_set():
    """Yield the RevLib and .qc circuits of up to 300 gates, and Qiskit's own arithmetic."""
    for path in corpus_files("revlib/*.real") + corpus_files("**/*.qc"):
        with suppress(rk.RevkitError):
            if path.stat().st_size < 50_000 and len(circuit := rk.read(path)) <= 300:
                yield path.name, rk.to_qiskit(circuit)
    for n in (3, 6):
        gates = [HalfAdderGate(n), FullAdderGate(n), ModularAdderGate(n), MultiplierGate(n)]
        gates.append(IntegerComparatorGate(n, 5))
        for gate in gates:
            circuit = qiskit.QuantumCircuit(gate.num_qubits)
            circuit.append(gate, circuit.qubits)
            yield f"{gate.name} {n}", circuit
        for make in (adder_ripple_c04, adder_ripple_v95, multiplier_cumulative_h18):
            yield f"{make.__name__} {n}", make(n)
        yield f"comparator {n}", synth_integer_comparator_2s(n, 5)


def plug_in():
    options = {"basis_gates": ["cx", "u"], "optimization_level": 3, "seed_transpiler": 0}
    circuits = list(plug_in_set())
    for zero in (False, True):
        run = partial(qiskit.transpile, qubits_initially_zero=zero, **options)
        seconds, ratios = [0, 0], {}
        _ways.cache_clear()
        for name, circuit in circuits:
            counts = []
            for which, method in enumerate((None, "revkit")):
                result, spent = timed(run, circuit, init_method=method)
                seconds[which] += spent
                counts.append(max(result.count_ops().get("cx", 0), 1))
            ratios[name] = counts[1] / counts[0]
        figure(
            f"{geometric_mean(ratios.values()):.3f} on {len(ratios)}"
            f"{' with `qubits_initially_zero`' * zero}, of which "
            f"{sum(ratio > 1 for ratio in ratios.values())} are dearer, "
            f"in {seconds[1] / seconds[0]:.1f} times the time"
        )
    run = partial(qiskit.transpile, efficient_su2(20, reps=30), **options)
    plain, ours = (best_time(partial(run, init_method=method), 9) for method in (None, "revkit"))
    figure(f"With no reversible logic, {ours / plain:.2f} times the time")


def searches():
    """Yield two rounds of Grover's search as a power of its operator, with either kind of sign."""
    rng = random.Random(0)
    for width, states, is_spelt in product(range(4, 9), (1, 2, 4), (False, True)):
        oracle, search = qiskit.QuantumCircuit(width), qiskit.QuantumCircuit(width)
        for state in rng.sample(range((1 << width) - 1), states):
            oracle.x(zeros := [qubit for qubit in range(width) if not state >> qubit & 1])
            if is_spelt:
                oracle.h(-1)
                oracle.mcx(oracle.qubits[:-1], -1)
                oracle.h(-1)
            else:
                oracle.append(MCMTGate(ZGate(), width - 1, 1), oracle.qubits)
            oracle.x(zeros)
        search.h(search.qubits)
        search.compose(grover_operator(oracle).power(2), inplace=True)
        search.measure_all()
        yield search


def scoring_tool():
    corpus_files("revlib/*.real")
    sys.path.append(str(CORPUS.parent / "tools"))
    import score_qiskit

    return score_qiskit


def on_a_chip():
    """The scoring tool's kinds of circuit, from other seeds."""
    tool = scoring_tool()
    both = chain(tool.circuits(CORPUS, 1), tool.circuits(CORPUS, 2))
    compare_on(tool.CHIP, (tool.prepared(circuit) for _, circuit in both))


def grover():
    compare_on(scoring_tool().CHIP, searches())


def compare_on(chip, circuits):
    """Nothing is remembered from one circuit to the next."""
    seconds, ratios = [0, 0], []
    for circuit in circuits:
        counts = []
        for which, method in enumerate((None, "revkit")):
            _ways.cache_clear()
            options = {"optimization_level": 2, "init_method": method, "seed_transpiler": 0}
            result, spent = timed(qiskit.transpile, circuit, chip, **options)
            seconds[which] += spent
            counts.append(max(result.count_ops().get("cz", 0), 1))
        ratios.append(counts[1] / counts[0])
    figure(
        f"{geometric_mean(ratios):.3f} on {len(ratios)}, of which {sum(r > 1 for r in ratios)} "
        f"are dearer, in {seconds[1] / seconds[0]:.1f} times the time"
    )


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
    figure(f"{geometric_mean(ratios):.3f} on {len(ratios)}, and {theirs / ours:.0f} times as fast")


if __name__ == "__main__":
    run_named(cx_gates, plug_in, on_a_chip, grover, templates)
