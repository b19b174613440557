"""Circuits and functions that give lowering much to find, judged on state vectors."""

from itertools import chain, pairwise

import revkit_lite as rk
from tests.mapping.clifford_t.states import assert_makes, assert_same_state
from tests.support import random_circuit


def rich_circuit(rng, widest=7, longest=24):
    """Return gates that commute up to CNOT gates, or that are undone, or any."""
    width, length = rng.randint(4, widest), rng.randint(2, longest)
    circuit = random_circuit(rng, width, length, ("toffoli",), rng.choice([2, 2, 4]), marks=True)
    if (shape := rng.randrange(3)) == 0:
        split, gates = rng.randint(2, width - 1), []
        for _ in range(length):
            a, b = (x if rng.random() < 0.7 else ~x for x in rng.sample(range(split), 2))
            gates.append(rk.toffoli(a, b, target := rng.randrange(split, width)))
            control = rng.choice([x for x in range(width) if x != target])
            gates += [rk.cnot(control, target)] * (rng.random() < 0.3)
            gates += [rk.cnot(*rng.sample(range(split), 2))] * (rng.random() < 0.5)
        return circuit.with_gates(gates)
    if rng.random() < 0.5:  # equal values come back negated
        flips = [[rk.not_(x) for x in rng.sample(range(width), rng.randrange(4))] for _ in circuit]
        circuit = circuit.with_gates(chain(*map(chain, flips, zip(circuit))))
    half = circuit[: len(circuit) // 2 + 1]
    return circuit.with_gates(half.gates + half[:-2].inverse().gates) if shape == 1 else circuit


def t_count(circuit, **options):
    return rk.cost(rk.to_clifford_t(circuit, **options), "t_count")


def lowered_case(rng):
    circuit, assume = rich_circuit(rng), rng.random() < 0.4
    program = rk.to_clifford_t(
        circuit,
        objective=rng.choice(["t_count", "t_count", "t_depth", "cx"]),
        ancillas=(ancillas := rng.choice([0, 0, 1, 2, 3, 5])),
        measure=(measure := rng.random() < 0.5),
        assume_constants=assume,
        effort=rng.choice([0, 1, 1, 1]),
    )
    assert program.num_qubits <= circuit.num_lines + max(ancillas, 1)
    assert measure or all(name != "measure" for name, _, _ in program.statements)
    assert_same_state(rng, circuit, program, assume)


def assert_never_dearer(rng, count, most_ancillas):
    """Raise each freedom in turn, in a random order."""
    options = {"ancillas": rng.randrange(3), "measure": False, "effort": 0}
    changes = ["ancillas", "ancillas", "measure", "effort", *["effort"] * (rng.random() < 0.2)]
    counts = [count(**options)]
    for name in rng.sample(changes, len(changes)):
        options[name] += rng.choice([1, 1, 2, most_ancillas]) if name == "ancillas" else 1
        counts.append(count(**options))
    assert all(before >= after for before, after in pairwise(counts)), (counts, options)


def never_dearer_case(rng):
    circuit, assume = rich_circuit(rng, 8, 16), {"assume_constants": rng.random() < 0.3}
    assert_never_dearer(rng, lambda **options: t_count(circuit, **assume, **options), 40)
    found = [rk.optimize(circuit, objective="t_count", effort=e, **assume) for e in (0, 1)]
    counts = [t_count(each, **assume) for each in (circuit, *found)]
    assert counts == sorted(counts, reverse=True)
    assert t_count(found[0], effort=0, **assume) <= t_count(circuit, effort=0, **assume)


def program_case(rng):
    form, inputs = rng.choice(["oracle", "output", "in_place", "phase"]), rng.randint(2, 4)
    outputs = {"in_place": inputs, "phase": 1}.get(form, rng.randint(1, 2))
    table = [rng.getrandbits(outputs) for _ in range(1 << inputs)]
    table = rng.sample(range(1 << inputs), 1 << inputs) if form == "in_place" else table
    function, moves = rk.BooleanFunction.from_truth_table(table, outputs), {}
    for x, y in enumerate(table):
        row = x | (rng.getrandbits(outputs) << inputs if form == "oracle" else 0)
        image = {"in_place": y, "phase": x}.get(form, row ^ y << inputs)
        moves[row] = image, -1 if form == "phase" and y else 1

    def count(objective="t_count", ancillas=0, **options):
        program = rk.synthesize_clifford_t(
            function, form=form, objective=objective, ancillas=ancillas + 2, **options
        )
        if program.num_qubits <= 15:
            assert_makes(rng, program, moves)
        return rk.cost(program, "t_count")

    count("t_depth", rng.randrange(8), measure=rng.random() < 0.6, effort=rng.randrange(2))
    assert_never_dearer(rng, count, 5)
