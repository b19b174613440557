import numpy as np

import revkit_lite as rk
from tests.support import unitary

MAJORITY = [rk.toffoli(0, 1, 3), rk.toffoli(0, 2, 3), rk.toffoli(1, 2, 3)]


def test_boolean_ncv_gates_are_lifted_optimized_and_mapped_again():
    closed = rk.to_ncv(rk.Circuit(4, MAJORITY))
    for before in (closed, closed + rk.Circuit(4, [rk.v(3, 0)])):
        after = rk.optimize(before)
        assert len(after) < len(before)
        assert all(len(gate.lines) <= 2 and not gate.negative_controls for gate in after)
        assert np.allclose(unitary(after), unitary(before))
