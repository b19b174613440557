"""Samples of the suites of docs/benchmarks.md, each of about twenty seconds.

A suite yields its cases. A case is called, and returns one or more measures of its result.
"""

import random
import warnings
from functools import cache, partial

import revkit_lite as rk
from revkit_lite.synthesis.permutations.linear import _eliminate
from tests.benchmarks.common import corpus_circuits, corpus_files
from tests.support import CORPUS, table_beside_corpus

MANY = 90_000


@cache
def revlib(max_gates):
    return [circuit for _, circuit in corpus_circuits() if len(circuit) <= max_gates]


def optimized(circuit, **options):
    with warnings.catch_warnings(action="ignore"):  # of doubtful garbage marks
        return (rk.cost(rk.optimize(circuit, **options), options.get("objective", "quantum")),)


def optimizing(stride, max_gates=2000, **options):
    return (partial(optimized, circuit, **options) for circuit in revlib(max_gates)[::stride])


def structured():
    """Counters, symmetric functions and arithmetic, on which effort 2 differs most."""
    names = ("c2_181", "rd73_140", "5xp1_194", "sym9_148", "lu_326", "con1_216")
    for circuit in (rk.read(CORPUS / f"revlib/{name}.real") for name in names):
        yield partial(optimized, circuit, effort=2)
        yield partial(optimized, circuit, effort=2, assume_constants=True, ignore_garbage=True)


def v_gates():
    every = corpus_circuits(with_v=True)
    given = [c for _, c in every if any(g.kind == "v" for g in c.gates)]
    return (partial(optimized, c) for c in [*given, *map(rk.to_ncv, revlib(12)[::8])])


def synthesized(name, spare=False):
    function = rk.read_function(CORPUS / "pla" / name)
    return (rk.cost(rk.synthesize(function, ancillas=spare * (function.num_inputs - 1))),)


def synthesizing(stride, max_inputs, spare):
    rows = table_beside_corpus("published/synthesis.csv")
    names = [row["file"] for row in rows if int(row["inputs"]) <= max_inputs]
    return (partial(synthesized, name, spare) for name in names[::stride])


def covers(names):
    return (partial(synthesized, f"{name}.pla") for name in names.split())


def unused_states():
    """Multiply by a unit, and add a constant, on the residues of a modulus."""

    def case(images):
        return (rk.cost(rk.synthesize_permutation(images)),)

    for modulus, factor in ((11, 2), (21, 2), (23, 5), (35, 4), (55, 7)):
        yield partial(case, {x: x * factor % modulus for x in range(modulus)})
        yield partial(case, {x: (x + factor) % modulus for x in range(modulus)})
    for seed in range(4):
        images = random.Random(seed).sample(range(32), 32)
        yield partial(case, {row: images[row] for row in (*range(0, 31, 3), 31)})


def wide_gates():
    lone = (rk.Circuit(n + 1, [rk.toffoli(*range(n + 1))]) for n in (5, 9, 14))
    return (partial(optimized, circuit, objective="toffoli", ancillas=1) for circuit in lone)


def tight_fits():
    """Functions whose ESOP or network is nearly too large for the lines that they get."""

    def case(function, effort=0, **options):
        circuit = rk.synthesize(function, effort=effort, **options)
        return (rk.cost(circuit, options.get("objective", "quantum")),)

    pairs = "".join(f"{'--' * i}11{'--' * (19 - i)} 1\n" for i in range(20))
    traced = rk.BooleanFunction.from_python
    corrector = rk.read_function(CORPUS / "networks/c1908.bench")
    yield partial(case, rk.loads_function(f".i 40\n.o 1\n{pairs}", "pla"), ancillas=1)
    yield partial(case, rk.read_function(CORPUS / "pla/apex2.pla"))
    yield partial(case, traced(lambda x: x % 3 == 0, [17]))
    yield partial(case, traced(lambda x: x.bit_count(), [24]), objective="toffoli", ancillas=8)
    yield partial(case, corrector, objective="toffoli", ancillas=48, effort=1)


def cx():
    def case(circuit):
        return (rk.cost(rk.to_clifford_t(circuit, objective="cx"), "cx"),)

    return (partial(case, circuit) for circuit in revlib(100)[::2])


def arithmetic():
    def case(path):
        given = rk.read(path)
        circuit = rk.optimize(rk.Circuit(given.num_lines, given.gates), objective="toffoli")
        programs = rk.to_clifford_t(circuit), rk.to_clifford_t(circuit, ancillas=1000, measure=True)
        t_counts = (rk.cost(program, "t_count") for program in programs)
        return rk.cost(rk.to_nct(circuit), "toffoli"), len(circuit), *t_counts

    rows = table_beside_corpus("published/arithmetic.csv")
    return (partial(case, path) for row in rows for path in corpus_files(f"qc/{row['name']}"))


def sboxes():
    def case(table):
        circuit = rk.synthesize_permutation([int(x, 16) for x in table], objective="toffoli")
        return (rk.cost(rk.to_nct(circuit), "toffoli"),)

    rows = table_beside_corpus("published/small_sboxes.csv")[::3]
    return (partial(case, row["table"]) for row in rows)


def in_place(names):
    def case(name):
        function = rk.read_function(CORPUS / f"pla/{name}.pla")
        return (rk.cost(rk.synthesize_permutation(function)),)

    return (partial(case, name) for name in names.split())


def linear():
    def case(rows):
        gates = [rk.cnot(*pair) for pair in _eliminate(rows)[::-1]]
        return optimized(rk.Circuit(len(rows), gates), objective="gates")

    table = table_beside_corpus("published/linear_layers.csv")
    return (partial(case, [int(word, 16) for word in row["rows"].split()]) for row in table)


def networks(folder, names, ancillas=None, **options):
    def case(name):
        function = rk.read_function(corpus_files(f"{folder}/{name}")[0])
        ports = function.num_inputs + function.num_outputs
        spare = ancillas[name] - ports if ancillas else MANY
        circuit = rk.synthesize(function, objective="toffoli", ancillas=spare, **options)
        return rk.cost(rk.to_nct(circuit), "toffoli"), len(circuit)

    return (partial(case, name) for name in names.split())


def few_lines():
    qubits = {
        r["name"]: int(r["lhrs_qubits"]) for r in table_beside_corpus("published/oracles.csv")
    }
    return networks("luts", "arbiter.blif bar.blif ctrl.blif i2c.blif priority.blif", qubits)


def mapping():
    def case(circuit):
        return len(rk.to_ncv(circuit)), rk.cost(rk.to_nct(circuit), "toffoli")

    return (partial(case, circuit) for circuit in revlib(300)[::4])


def transpiled(circuit):
    import qiskit

    options = {"basis_gates": ["cx", "u"], "optimization_level": 3, "seed_transpiler": 0}
    return (qiskit.transpile(circuit, init_method="revkit", **options).count_ops().get("cx", 0),)


def plug_in():
    from tests.benchmarks.versus_qiskit import plug_in_set

    return (partial(transpiled, circuit) for _, circuit in list(plug_in_set())[::6])


def grover():
    from tests.benchmarks.versus_qiskit import searches

    return (partial(transpiled, circuit) for circuit in searches())


SUITES = {
    "optimize": partial(optimizing, 2, 10**9),
    "effort 2": partial(optimizing, 12, 300, effort=2),
    "ancillas": partial(optimizing, 5, ancillas=2),
    "marks": partial(optimizing, 5, assume_constants=True, ignore_garbage=True),
    "toffolis": partial(optimizing, 2, 30, objective="toffoli"),
    "structured": structured,
    "v gates": v_gates,
    "synthesize": partial(synthesizing, 3, 99, False),
    "don't-cares": partial(covers, "alu2 alu3 apla b7 bw dk17 dk27 exp inc misex3c wim"),
    "wide covers": partial(covers, "b4 duke2 e64 ibm in6 in7 jbp misg soar opa t2 shift x2dn x6dn"),
    "spare lines": partial(synthesizing, 4, 10, True),
    "arithmetic": arithmetic,
    "sboxes": sboxes,
    "in place": partial(in_place, "hwb5_13 hwb6_14 hwb7_15 hwb8_64 urf2"),
    "linear": linear,
    "netlists": partial(
        networks,
        "networks",
        "c1355.bench c1908.bench c2670.bench c432.bench ctrl.aig priority.aig voter.aig",
        allow_garbage=True,
    ),
    "luts": partial(networks, "luts", "cavlc.blif i2c.blif priority.blif voter.blif"),
    "few lines": few_lines,
    "mapping": mapping,
    "cx": cx,
    "wide gates": wide_gates,
    "tight fits": tight_fits,
    "tiny": partial(optimizing, 1, 12),
    "unused states": unused_states,
    "plug-in": plug_in,
    "grover": grover,
}
