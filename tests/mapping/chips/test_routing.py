import random

import pytest

from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.natives import FOREIGN, PHASE, AnyPhase, ForeignGate
from revkit_lite.lifting.extraction import swap_gates
from revkit_lite.lifting.operations import renamed
from revkit_lite.mapping.chips.routing import routed
from revkit_lite.mapping.chips.shapes import Shape, placements
from tests.mapping.chips.states import assert_does, operations_of


def some_tree(rng, width):
    neighbours = [0] * width
    for wire in range(1, width):
        neighbours[other := rng.randrange(wire)] |= 1 << wire
        neighbours[wire] |= 1 << other
    return Shape(tuple(neighbours))


def some_gate(rng, width):
    name = rng.choice(["cx"] * 5 + ["cz", "h", "x", "t", "s", "z", PHASE, FOREIGN])
    qubits = tuple(rng.sample(range(width), 1 + name.startswith("c")))
    others = {PHASE: AnyPhase(PHASE, qubits, 0.7), FOREIGN: ForeignGate(qubits, 2)}
    return others.get(name, Statement(name, qubits))


@pytest.mark.parametrize("seed", range(60))
def test_it_keeps_the_unitary_on_the_edges_of_the_chip(seed):
    rng = random.Random(seed)
    shape = some_tree(rng, width := rng.randint(2, 7))
    gates = [Statement("cx", (0, 1)), *(some_gate(rng, width) for _ in range(rng.randint(0, 60)))]
    result = routed(gates, shape, placements(gates, shape, 8).places, 32)
    pairs = [list(gate.qubits) for gate in result.gates if len(gate.qubits) > 1]
    assert all(pair in shape.moves.tolist() for pair in pairs)
    wanted = [renamed(each, dict(enumerate(result.starts))) for each in operations_of(gates)]
    moves = swap_gates(dict(zip(result.ends, result.starts, strict=True)))
    assert_does(result.gates, wanted + moves, width)
