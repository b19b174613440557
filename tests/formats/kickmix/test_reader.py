import random

import kickmix
import pytest

import revkit_lite as rk
from tests.support import SAMPLES


def built(write, *sizes):
    builder = kickmix.CircuitBuilder()
    write(builder, *(builder.create_quantum_register(n, "abc"[k]) for k, n in enumerate(sizes)))
    return rk.loads(str(builder.finish_circuit()), "kmx")


def test_the_sample_adds():
    circuit = rk.read(SAMPLES / "sample.kmx")
    assert (circuit.names[2:4], circuit.constants[5:]) == (("a[2]", "b[0]"), (None, 0))
    wanted = [a | (a + b) % 8 << 3 for b in range(8) for a in range(8)]
    assert rk.simulate(circuit, range(64)) == wanted
    assert rk.equivalent(rk.loads(rk.dumps(rk.optimize(circuit), "kmx"), "kmx"), circuit)


def test_the_package_s_own_adder():
    circuit = built(lambda b, x, y: b.iadd(x, target=y), 16, 16)
    assert rk.simulate(circuit, 40000 | 30000 << 16) == 40000 | 70000 % 2**16 << 16


def test_its_lookup_whose_signs_are_mended_after_the_qubits_are_used_again():
    table = random.Random(0).choices(range(8), k=16)

    def look_up(b, index, out):
        row = b.alloc_qubits(3)
        b.init_lookup(table=table, address=index, target=row)
        for k in range(3):
            b.cx(row[k], out[k])
        b.del_lookup(table=table, address=index, target=row)

    circuit = built(look_up, 4, 3)
    assert rk.simulate(circuit, range(16)) == [x | table[x] << 4 for x in range(16)]
    assert "outcome0" in circuit.names and set(circuit.constants[7:]) == {0}


@pytest.mark.parametrize(
    ("rows", "gates"),
    [
        ("BIT_STORE1 b0; X q0 if b0; X q1 if b1", [rk.not_(0)]),
        ("PUSH_CONDITION if b3; X q1; POP_CONDITION; POP_CONDITION; cx Q0 q1", [rk.cnot(0, 1)]),
        ("BIT_INVERT b0; PUSH_CONDITION if b0; BIT_STORE0 b0; SWAP q0 q1", [rk.fredkin(0, 1)]),
        ("CZ q0 q1; NEG; DEBUG_PRINT q0; CZ q1 q0", []),
    ],
)
def test_classical_bits_are_followed(rows, gates):
    assert rk.equivalent(rk.loads(rows.replace("; ", "\n"), "kmx"), rk.Circuit(2, gates))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("# nothing", "no instruction"),
        ("X q0; H q0", 'line 2: "H q0" is no instruction'),
        ("Z_POW q0 0.5", "rotation"),
        ("CX q0", "CX takes a qubit, a qubit"),
        ("CX q0 q0", "twice"),
        ("X q0 if q1", "is not a bit"),
        ("X q1x", "whole number"),
        ("X q100000", "above the limit"),
        ("PUSH_CONDITION", "needs a condition"),
        ('REGISTER r0 "a#b"', r"written \\P"),
        (r'REGISTER r0 "\t"', "backslash"),
        ('X q0 "a"', "no quoted text"),
        ("X q0 if b0; APPEND_TO_REGISTER b0 r0", "classical input"),
        ("Z q0", "line 1.*relative phase"),
        ("R q2; CCX q0 q1 q2; HMR q2 b0", 'line 3: "HMR q2" is not reversible logic'),
        ("R q2; CCX q0 q1 q2; HMR q2 b0; Z q0 if b0", "line 3.*depends on the inputs"),
        ("R q2; CX q0 q2; R q2", "line 3.*depends on the inputs"),
        ("R q2; HMR q2 b0; X q0 if b0", "not reversible logic"),
    ],
)
def test_a_refusal_names_the_row_and_the_cause(rows, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.loads(rows.replace("; ", "\n"), "kmx")


def scrambled(rng):
    """Return ANDs that are erased and mended in any order, and at times damaged."""
    rows, fixes = ["R q4", "R q5"], []
    for bit in range(rng.randint(1, 4)):
        a, b, c = rng.sample(range(4), 3)
        q, when = rng.choice([4, 5]), rng.choice(["", "", " if b0"]) if bit else ""
        rows += [f"CCX q{a} q{b} q{q}{when}", f"HMR q{q} b{bit}{when}"]
        if rng.random() < 0.4 and not when:
            rows.insert(-1, f"CX q{q} q{c}")
        fixes.append(f"CZ q{a} q{b} if b{bit}")
        while fixes and rng.random() < 0.6:
            rows.append(fixes.pop(rng.randrange(len(fixes))))
    rows += fixes
    if rng.random() < 0.5:
        extra = ["BIT_INVERT b1 if b0", "X q4", "R q5", "CX q0 q1", "PUSH_CONDITION if b0", "NEG"]
        rows.insert(rng.randrange(2, len(rows)), rng.choice(extra))
    return "\n".join([*rows, "SWAP q0 q3", "CX q1 q2"])


def test_what_is_read_is_what_the_package_simulates():
    taken = 0
    for seed in range(300):
        try:
            circuit = rk.loads(text := scrambled(random.Random(seed)), "kmx")
        except rk.RevkitError:
            continue
        taken, qubits, signs = taken + 1, list(map(kickmix.q, range(6))), set()
        for row in range(16):  # with one seed, each shot has the same outcomes on every row
            simulator = kickmix.Simulator(batch_size=64, seed=1)
            simulator.use_same_registers_as(theirs := kickmix.Circuit(text))
            for shot in range(64):
                simulator.write_within_shot(qubits, shot, row)
            simulator.do(theirs)
            ends = {simulator.read_within_shot(qubits, shot, out=int) for shot in range(64)}
            assert ends == {rk.simulate(circuit, row)}, text
            signs.add(simulator.read_phase_flipped_across_shots(out=int))
        assert len(signs) == 1, text
    assert taken > 100
