"""The speed and the T gates of lowering: `python -m tests.benchmarks.lowering [NAME ...]`."""

import random
from functools import partial
from statistics import geometric_mean

import revkit_lite as rk
from revkit_lite.ir.steps import gates_of_steps, steps_of, with_positive_controls
from tests.benchmarks.common import best_time, corpus_files, figure, run_named
from tests.support import random_circuit

GATES = 100_000


def arithmetic_circuits():
    """Yield the circuits without their marks. The QFT is no reversible circuit."""
    for path in corpus_files("qc/*.qc"):
        try:
            circuit = rk.read(path)
        except rk.RevkitError as error:
            print(f"left out: {error}")
            continue
        yield path.stem, rk.Circuit(circuit.num_lines, circuit.gates)


def versus_tzap():
    import tzap

    ours, theirs, seconds = {0: {}, 1: {}}, {}, []
    for name, circuit in arithmetic_circuits():
        plain = circuit.with_gates(gates_of_steps(with_positive_controls(steps_of(circuit.gates))))
        text = rk.dumps(plain, "qasm")

        def with_tzap(text=text):
            return tzap.optimize_qasm(text, level="O1", decompose_ccx=True)

        theirs[name] = with_tzap().report.output.t
        for effort, counts in ours.items():
            counts[name] = rk.cost(rk.to_clifford_t(circuit, effort=effort), "t_count")
        own = best_time(lambda circuit=circuit: rk.to_clifford_t(circuit, effort=0), 9)
        seconds.append((own, best_time(with_tzap, 9)))
        print(name, theirs[name], ours[0][name], ours[1][name], f"x{own / seconds[-1][1]:.1f}")

    def compared(effort, names):
        ratios = [ours[effort][name] / theirs[name] for name in names]
        more = sum(ratio > 1 for ratio in ratios)
        return f"{geometric_mean(ratios):.3f} on {len(ratios)}, of which {more} dearer"

    slowdown = geometric_mean(own / other for own, other in seconds)
    figure(f"Effort 0: {compared(0, theirs)}, in {slowdown:.1f} times the time")
    others = [name for name in theirs if not name.startswith("gf2")]
    figure(f"Effort 1: {compared(1, theirs)}; without the multipliers {compared(1, others)}")


def long_circuits():
    """Yield a name, what makes a circuit of some length, and the options."""

    def oracle(gates):
        width = round((gates / 20) ** 0.5)
        function = rk.BooleanFunction.from_python(lambda a, b: a * b, [width, width])
        return rk.synthesize(function, method="network", ancillas=20_000, effort=0)

    def generated(most):
        return lambda gates: random_circuit(random.Random(1), 30, gates, ("toffoli",), most)

    yield "Two controls", generated(2), {}
    yield "Five controls", generated(5), {}
    yield "An oracle, measured", oracle, {"assume_constants": True, "ancillas": 9, "measure": True}


def speed():
    for name, make, options in long_circuits():
        few, many = make(GATES // 10), make(GATES)
        short, long = (
            best_time(partial(rk.to_clifford_t, each, **options)) for each in (few, many)
        )
        figure(
            f"{name}: {len(many):,} gates in {long:.1f} s. Gates x{len(many) / len(few):.1f}, "
            f"time x{long / short:.1f}"
        )


if __name__ == "__main__":
    run_named(versus_tzap, speed)
