import random

import pytest

from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.natives import Decompositions, Stretch
from revkit_lite.ir.natives import PHASE
from revkit_lite.lifting.operations import HALF
from tests.mapping.chips.states import assert_does, some_operations


@pytest.mark.parametrize("seed", range(40))
def test_every_way_keeps_the_unitary_with_its_global_phase(seed):
    rng = random.Random(seed)
    operations = some_operations(rng, width := rng.randint(3, 8), rng.choice([0, 0.4, 1]))
    ways = Decompositions(Stretch(tuple(operations), width, 0), CallOptions.checked("cx", 0), True)
    for gates in (found := ways.all()):
        assert_does(gates, operations, width)
    assert ways.rank(found[0]) == min(map(ways.rank, found))


@pytest.mark.parametrize("seed", range(15))
def test_where_t_gates_count_signs_get_no_other_angles(seed):
    operations = some_operations(random.Random(seed), 6, 0.6, [HALF])
    (gates,) = Decompositions(
        Stretch(tuple(operations), 6, 0), CallOptions.checked("t_count", 0)
    ).all()
    assert_does(gates, operations, 6)
    assert not any(gate.name == PHASE and gate.qubits for gate in gates)
