import revkit_lite as rk
from revkit_lite import cnot, toffoli
from tests.support import assert_same_job


def test_a_wasteful_counter_on_constant_lines_becomes_adders():
    gates = []
    for bit in range(7):
        gates += [toffoli(bit, 7, 8, 9), toffoli(bit, 7, 8), cnot(bit, 7)]
    circuit = rk.Circuit(10, gates, constants=[None] * 7 + [0, 1, 0])
    result = rk.run_passes(
        circuit, ["network"], objective="toffoli", assume_constants=True, ancillas=4
    )
    assert_same_job(circuit, result, assume_constants=True)
    assert rk.cost(result, "toffoli") < rk.cost(circuit, "toffoli") / 3


def test_a_product_is_computed_once_on_an_ancilla():
    gates = [
        gate
        for k in range(2, 7)
        for gate in (toffoli(0, 1, k), toffoli(k, 7, k + 1 if k < 6 else 2))
    ]
    circuit = rk.Circuit(8, gates)
    result = rk.run_passes(circuit, ["reuse"], objective="toffoli", ancillas=1)
    assert_same_job(circuit, result)
    assert rk.cost(result, "toffoli") == 7
