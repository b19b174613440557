"""Run native gates on a state vector."""

import numpy as np

from revkit_lite import toffoli
from revkit_lite.ir.natives import FOREIGN, WIDE_PHASE, angle_in
from revkit_lite.lifting.numeric import applied, random_state
from revkit_lite.lifting.operations import HALF, Hadamard, Phase, angle_of, x_power

ANGLES = HALF, HALF, HALF // 2, angle_of(0.3)


def operations_of(gates):
    for gate in gates:
        if (angle := gate.angle if gate.name == WIDE_PHASE else angle_in(gate)) is not None:
            yield Phase(angle_of(angle), gate.qubits)
        elif gate.name == "cz":
            yield Phase(HALF, gate.qubits)
        elif gate.name == FOREIGN:
            yield from x_power(angle_of(1 + gate.place), (), *gate.qubits)
        else:
            yield Hadamard(*gate.qubits) if gate.name == "h" else toffoli(*gate.qubits)


def assert_does(gates, operations, width):
    start = random_state(width)
    assert np.allclose(applied(operations_of(gates), start), applied(operations, start), atol=1e-9)


def some_operations(rng, width, phases=0.4, angles=ANGLES):
    operations = []
    for _ in range(rng.randint(1, 9)):
        *controls, target = rng.sample(range(width), rng.randint(1, width))
        controls = [line if rng.random() < 0.6 else ~line for line in controls]
        is_phase = rng.random() < phases
        gate = toffoli(*controls, target)
        operations.append(Phase(rng.choice(angles), (*controls, target)) if is_phase else gate)
    return operations
