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
