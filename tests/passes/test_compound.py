from revkit_lite import Circuit, cnot, cost, fredkin, not_, optimize, peres, toffoli


def test_fredkin_and_peres_gates_are_formed_again():
    circuit = Circuit(4, [not_(3), fredkin(3, 0, 1), not_(3), peres(2, 1, 3)])
    assert optimize(circuit, objective="gates", effort=0).gates == (
        fredkin(~3, 0, 1),
        peres(2, 1, 3),
    )


def test_peres_pairs_are_brought_together():
    apart = Circuit(4, [toffoli(0, 1, 2), not_(3), cnot(0, 1)])
    assert cost(optimize(apart, objective="quantum_peres"), "quantum_peres") == 5
