"""Comparisons that need Qiskit: `python -m tests.benchmarks.versus_qiskit [NAME ...]`."""

import math
import random
import sys
from contextlib import suppress
from functools import partial
from itertools import chain, product
from statistics import geometric_mean, median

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
from revkit_lite.mapping.chips.routing import _search
from revkit_lite.transpiler.replacing import _candidates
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
        _candidates.cache_clear()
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
            _candidates.cache_clear(), _search.cache_clear()
            options = {"optimization_level": 2, "init_method": method, "seed_transpiler": 0}
            result, spent = timed(qiskit.transpile, circuit, chip, **options)
            seconds[which] += spent
            counts.append(max(result.count_ops().get("cz", 0), 1))
        ratios.append(counts[1] / counts[0])
    figure(
        f"{geometric_mean(ratios):.3f} on {len(ratios)}, of which {sum(r > 1 for r in ratios)} "
        f"are dearer, in {seconds[1] / seconds[0]:.1f} times the time"
    )


def chance_of_success(circuit, target):
    uses = ((x.name, tuple(circuit.find_bit(q).index for q in x.qubits)) for x in circuit.data)
    properties = (target[name].get(on) for name, on in uses if name != "barrier")
    return math.prod(1 - (each.error or 0) for each in properties if each)


def calibrated():
    """Random logic on 4 to 14 qubits, half of it measured, and the scoring tool's circuits."""
    from qiskit_ibm_runtime import fake_provider

    names = "ManhattanV2 WashingtonV2 Sherbrooke Torino Brisbane Kyoto Osaka KolkataV2 MumbaiV2 Fez"
    chips = [getattr(fake_provider, f"Fake{name}")() for name in names.split()]
    rng, tool, ratios, gates = random.Random(0), scoring_tool(), [], []
    circuits = [c for seed in (3, 4) for _, c in tool.circuits(CORPUS, seed)]
    for _ in range(500):
        circuits.append(random_mix(rng, rng.randint(4, 14), rng.randint(4, 24), "ccx ccx cx"))
    for number, circuit in enumerate(map(tool.prepared, circuits)):
        if rng.random() < 0.5:
            circuit.measure_all()
        chip, options = chips[number % 10], {"optimization_level": rng.choice([1, 2, 2, 3])}
        results = [
            qiskit.transpile(circuit, chip, init_method=method, seed_transpiler=number, **options)
            for method in (None, "revkit")
        ]
        theirs, ours = (chance_of_success(result, chip.target) for result in results)
        ratios += [ours / theirs] if theirs else []
        before, after = (max(result.num_nonlocal_gates(), 1) for result in results)
        gates.append(after / before)
        if ours < 0.98 * theirs:
            print(f"{number} on {chip.name} {options}: {ours:.3f} against {theirs:.3f}", flush=True)
    figure(
        f"{geometric_mean(gates):.3f} on {len(gates)}. The chance of success is at least "
        f"{min(ratios):.3f} of Qiskit's, and {median(ratios):.2f} at the median"
    )


def random_mix(rng, width, length, names):
    circuit = qiskit.QuantumCircuit(width)
    for name in rng.choices(names.split(), k=length):
        getattr(circuit, name)(*rng.sample(range(width), name.count("c") + 1))
    return circuit


def long_circuits():
    rng = random.Random(0)
    lone = random_mix(rng, 20, 19_999, "h t sx cx cx")
    mixed = random_mix(rng, 12, 2000, "h t x cx ccx")
    lone.ccx(0, 1, 2)
    for name, circuit, options in [
        ("One Toffoli gate in 20,000 on a chip", lone, {"backend": scoring_tool().CHIP}),
        ("2,000 mixed gates, all qubits coupled", mixed, {"basis_gates": ["cx", "u"]}),
    ]:
        run = partial(qiskit.transpile, circuit, seed_transpiler=0, **options)
        plain, ours = (best_time(partial(run, init_method=method)) for method in (None, "revkit"))
        figure(f"{name}: {ours / plain:.2f} times the time")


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
    run_named(cx_gates, plug_in, on_a_chip, grover, calibrated, long_circuits, templates)
