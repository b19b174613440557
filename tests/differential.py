"""Random cases for every public transformation, judged by an oracle that shares no library code.

The tests run a few hundred seeds; `tests/benchmarks/soak.py` runs many more.
"""

from typing import get_args

import numpy as np

import revkit_lite as rk
from revkit_lite.drivers.catalog import PassName
from revkit_lite.ir.function import make_function
from tests import support
from tests.lifting import spellings
from tests.mapping.clifford_t.states import assert_same_state
from tests.oracle import assert_same, differs
from tests.support import CLASSICAL, EVERY_KIND, random_circuit

UNITARY_LINES = 5


def far_controls_are_dear(gate, width):
    return (
        1
        + sum(abs(line - gate.targets[0]) for line in gate.lines)
        + 2 * len(gate.negative_controls)
    )


def cnots_are_free(gate, width):
    return 0.001 * max(len(gate.lines) - 2, 0) ** 2


OBJECTIVES = ["quantum"] * 5 + ["quantum_peres", "gates", "toffoli", "t_count", "depth", "cx"]
OBJECTIVES += ["t_depth", far_controls_are_dear, cnots_are_free]


def some_circuit(rng, max_length=24):
    width = rng.choice([3, 3, 4, 4, 5, 5, 6, 7, 9, 12, 17, 33, 70, rng.randint(3, 200)])
    kinds = rng.choice([("toffoli",), ("toffoli",), CLASSICAL, ("toffoli", rng.choice(CLASSICAL))])
    controls = rng.choice([2, 3, 5, 40])
    return random_circuit(rng, width, rng.randint(0, max_length), kinds, controls, marks=True)


def some_options(rng):
    freedoms = {"assume_constants": rng.random() < 0.3, "ignore_garbage": rng.random() < 0.3}
    return {"ancillas": rng.choice([0, 0, 0, 1, 2, 5]), **freedoms}


def assert_optimized(rng, before, after, objective, options):
    assert_same(rng, before, after, **options)
    assert rk.cost(after, objective) <= rk.cost(before, objective)
    assert {gate.kind for gate in after} <= {gate.kind for gate in before} | {"toffoli"}


def optimize_case(rng, effort=0):
    before = some_circuit(rng, 24 if effort == 0 or rng.random() < 0.9 else 120)
    objective, options = rng.choice(OBJECTIVES), some_options(rng)
    timing = {"time_limit": rng.random() * 0.02} if rng.random() < 0.05 else {}
    after = rk.optimize(
        before, objective=objective, effort=effort, seed=rng.randrange(9), **options, **timing
    )
    assert_optimized(rng, before, after, objective, options)


def standard_case(rng):
    optimize_case(rng, 1)


def thorough_case(rng):
    optimize_case(rng, 2)


def passes_case(rng):
    before, objective, options = some_circuit(rng), rng.choice(OBJECTIVES), some_options(rng)
    names = [name for name in get_args(PassName) if name != "search" or rng.random() < 0.2]
    after = rk.run_passes(
        before, rng.sample(names, rng.randint(1, 3)), objective=objective, **options
    )
    assert_optimized(rng, before, after, objective, options)


def papers_case(rng):
    before, objective = some_circuit(rng), rng.choice(OBJECTIVES)
    assert_optimized(rng, before, rk.apply_templates(before, objective=objective), objective, {})
    cut = rng.randint(0, len(before))
    padded = before[:cut] + before + before.inverse() + before[cut:]
    shorter = rk.remove_identities(padded)
    assert_same(rng, before, shorter)
    assert len(shorter) <= 2 * len(before)


def nct_case(rng):
    before = some_circuit(rng, 12)
    options = {"ancillas": rng.choice([0, 0, 1, 4]), "assume_constants": rng.random() < 0.3}
    after = rk.to_nct(before, effort=rng.choice([0, 1, 1]), **options)
    assert_same(rng, before, after, **options | {"ancillas": max(options["ancillas"], 1)})
    assert all(gate.kind == "toffoli" and len(gate.controls) <= 2 for gate in after)


def assert_same_unitary(before, after):
    size = 1 << before.num_lines
    assert np.allclose(support.unitary(after)[:size, :size], support.unitary(before))


def ncv_case(rng):
    before, objective = some_circuit(rng, 6), rng.choice(["gates", "two_qubit"])
    mapped = rk.to_ncv(before, objective=objective)
    assert_same(rng, before, mapped, 1)
    assert all(len(gate.lines) <= 2 and not gate.negative_controls for gate in mapped)
    again = rk.optimize(mapped, objective=objective, effort=0)
    assert not differs(rng, before, again)
    assert rk.cost(again, objective) <= rk.cost(mapped, objective)


def v_gates_case(rng):
    before = random_circuit(rng, rng.randint(3, UNITARY_LINES), rng.randint(1, 8), EVERY_KIND)
    objective = rng.choice(OBJECTIVES)
    optimized = rk.optimize(before, objective=objective, effort=rng.choice([0, 0, 0, 1]))
    assert rk.cost(optimized, objective) <= rk.cost(before, objective)
    assert {gate.kind for gate in optimized} <= {gate.kind for gate in before} | {"toffoli"}
    assert_same_unitary(before, optimized)
    assert_same_unitary(before, rk.remove_identities(before))
    assert_same_unitary(before[:2], rk.to_ncv(before[:2]))
    assert rk.equivalent(before, optimized).status == "proved"


def clifford_t_case(rng):
    kinds = rng.choice([("toffoli",), ("toffoli",), CLASSICAL, EVERY_KIND])
    width, most = rng.randint(1, UNITARY_LINES + 1), rng.choice([2, 2, 5])
    before = random_circuit(rng, width, rng.randint(0, 10), kinds, most, marks=True)
    if rng.random() < 0.4:  # computed, used and erased
        before = before.with_gates(before.gates + before[:-1].inverse().gates)
    assume = rng.random() < 0.4
    program = rk.to_clifford_t(
        before,
        objective=rng.choice(["t_count", "t_depth", "cx"]),
        ancillas=rng.choice([0, 0, 1, 3]),
        measure=rng.random() < 0.5,
        assume_constants=assume,
        effort=rng.choice([0] * 10 + [1] * 9 + [2]),
    )
    assert_same_state(rng, before, program, assume)


def formats_case(rng):
    before, format = some_circuit(rng, 8), rng.choice(["real", "tfc", "qc", "qasm", "qasm3"])
    assert_same(rng, before, rk.loads(rk.dumps(before, format), format))


def lifting_case(rng):
    width = rng.choice([3, 4, 5, 8, 14, 60])
    before = rk.to_nct(random_circuit(rng, width, rng.randint(1, 16), CLASSICAL, 2))
    before = rk.Circuit(before.num_lines, before.gates)
    rows = spellings.interleaved(rng, spellings.spelt(rng, before))
    assert_same(rng, before, spellings.read(before.num_lines, rows))
    rows.insert(rng.randint(0, len(rows)), spellings.stray(rng, before.num_lines))
    try:
        spellings.read(before.num_lines, rows)
    except rk.RevkitError:
        return
    raise AssertionError(f"a near miss was accepted: {rows}")


def random_program_case(rng):
    """Whatever is accepted must be what the matrices say, and a permutation must be accepted."""
    rows = spellings.random_program(rng, width := rng.randint(1, 4))
    matrix = spellings.matrix(width, rows)
    matrix = matrix / matrix.flat[np.abs(matrix).argmax()]
    try:
        circuit = spellings.read(width, rows)
    except rk.RevkitError:
        assert not np.allclose(matrix, np.abs(matrix) > 0.999), rows
    else:
        assert np.allclose(matrix, support.unitary(circuit)), rows


def verdict_case(rng):
    first, options = some_circuit(rng), some_options(rng)
    del options["ancillas"]
    second = rk.optimize(first, effort=0, **options)
    if len(second) and rng.random() < 0.5:
        gone = rng.randrange(len(second))
        second = second[:gone] + second[gone + 1 :]
    verdict = rk.equivalent(first, second, **options, time_limit=5)
    if verdict.status == "refuted":
        row = verdict.counterexample
        ignored = sum(mark << i for i, mark in enumerate(first.garbage)) * options["ignore_garbage"]
        assert (support.run_row(first, row) ^ support.run_row(second, row)) & ~ignored
        assert not options["assume_constants"] or all(
            c in (None, row >> i & 1) for i, c in enumerate(first.constants)
        )
    elif verdict.status == "proved":
        assert not differs(rng, first, second, **options)


def some_function(rng):
    inputs, outputs = rng.randint(1, 6), rng.randint(1, 3)
    if rng.random() < 0.5:
        values = [rng.getrandbits(outputs) for _ in range(1 << inputs)]
        care = [rng.getrandbits(outputs) for _ in values] if rng.random() < 0.4 else None
        return rk.BooleanFunction.from_truth_table(values, outputs, care=care)
    cubes = [
        ("".join(rng.choices("01-", k=inputs)), "".join(rng.choices("011-", k=outputs)))
        for _ in range(rng.randint(1, 8))
    ]
    return rk.BooleanFunction.from_cubes(cubes, type=rng.choice(["f", "fd", "esop"]))


def synthesis_case(rng):
    function, method = (
        some_function(rng),
        rng.choice(["auto", "esop", "cube_reorder", "homogeneous", "network"]),
    )
    ancillas = function.num_inputs if method == "cube_reorder" else rng.choice([0, 0, 1, 4])
    garbage = rng.random() < 0.3
    circuit = rk.synthesize(
        function,
        method=method,
        objective=rng.choice(OBJECTIVES),
        ancillas=ancillas,
        allow_garbage=garbage,
        seed=rng.randrange(9),
        oracle=(oracle := rng.random() < 0.3),
        effort=rng.choice([0, 1, 1]),
    )
    assert_realizes(rng, circuit, function, oracle)
    assert circuit.num_lines <= function.num_inputs + function.num_outputs + ancillas
    assert garbage or not any(circuit.garbage)
    assert method != "cube_reorder" or all(len(gate.controls) <= 2 for gate in circuit)
    support.assert_computes(circuit, function)


def assert_realizes(rng, circuit, function, oracle):
    inputs, outputs = function.num_inputs, function.num_outputs
    kept = sum(1 << line for line, mark in enumerate(circuit.garbage) if not mark)
    for _ in range(24):
        row = rng.getrandbits(inputs + outputs * oracle)
        x = row % (1 << inputs)
        free = (~function.care(x) % (1 << outputs)) << inputs
        assert (support.run_row(circuit, row) ^ row ^ function(x) << inputs) & kept & ~free == 0


def network_case(rng):
    inputs, outputs = rng.choice([2, 5, 8, 24]), rng.randint(1, 9)
    graph = support.random_graph(rng, inputs, rng.randint(1, 90), outputs)
    function = make_function(graph, inputs, outputs, None, None)
    ancillas, oracle = rng.choice([99, graph.ands // 2, graph.ands // 4, 1]), rng.random() < 0.4
    options = {"ancillas": ancillas, "oracle": oracle, "allow_garbage": rng.random() < 0.4}
    try:
        circuit = rk.synthesize(function, method="network", effort=rng.choice([0, 0, 1]), **options)
    except rk.LimitError:
        assert ancillas < graph.ands
        return
    assert circuit.num_lines <= inputs + outputs + ancillas
    assert options["allow_garbage"] or not any(circuit.garbage)
    assert_realizes(rng, circuit, function, oracle)
    assert rk.equivalent(function, circuit, ignore_garbage=True).status == "proved"


def commuting_circuit(rng, width):
    """Return Toffoli gates from some lines onto others, among linear gates."""
    split, gates = rng.randint(2, width - 1), []
    for _ in range(rng.randint(2, 30)):
        a, b = (rng.choice((line, ~line)) for line in rng.sample(range(split), 2))
        target, kind = rng.randrange(split, width), rng.random()
        if kind < 0.3:
            gates.append(
                support.random_gate(rng, width, ("toffoli",), 1)
                if kind < 0.1
                else rk.cnot(a, max(b, ~b))
            )
        else:
            gates.append(rk.toffoli(a, b, target))
    marks = {"constants": [None] * split + rng.choices((None, 0, 0, 1), k=width - split)}
    return rk.Circuit(width, gates, garbage=[rng.random() < 0.3 for _ in range(width)], **marks)


def structure_case(rng):
    before, options = commuting_circuit(rng, rng.choice([4, 7, 11, 30])), some_options(rng)
    objective = rng.choice(["toffoli", "toffoli", "t_count", "quantum"])
    names = rng.sample(["rank", "network", "reuse", "ladders"], 2)
    after = rk.run_passes(before, names, objective=objective, **options)
    assert_optimized(rng, before, after, objective, options)


def permutation_case(rng):
    size = 1 << rng.randint(1, 5)
    wanted = rng.sample(range(size), size)
    method = rng.choice(["auto", "transformation", "decomposition"])
    if rng.random() < 0.4:
        wanted = [image if rng.random() < 0.7 else None for image in wanted]
    circuit = rk.synthesize_permutation(wanted, method=method, objective=rng.choice(OBJECTIVES))
    assert all(w in (None, got) for w, got in zip(wanted, support.images(circuit), strict=True))


# The slower a case is, the less often it is drawn.
WEIGHTS = {
    optimize_case: 250,
    standard_case: 70,
    thorough_case: 3,
    passes_case: 250,
    papers_case: 120,
    nct_case: 70,
    ncv_case: 30,
    v_gates_case: 40,
    clifford_t_case: 120,
    formats_case: 50,
    lifting_case: 60,
    random_program_case: 60,
    verdict_case: 100,
    synthesis_case: 14,
    network_case: 30,
    structure_case: 60,
    permutation_case: 5,
}


def some_case(rng):
    """Run a case of any kind, and return its name."""
    case = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
    case(rng)
    return case.__name__
