import random

import pytest

import revkit_lite as rk
from revkit_lite.analysis.program_check import confirmed_phase
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.steps import steps_of
from tests.mapping.clifford_t.states import assert_same_state
from tests.support import random_circuit


@pytest.mark.parametrize("seed", range(12))
def test_no_wrong_program_passes(seed):
    rng = random.Random(seed)
    circuit = random_circuit(rng, 5, 6, ("toffoli",), 3) + rk.Circuit(5, [rk.toffoli(0, 1, 4)])
    options = {"ancillas": 2, "measure": True} if seed % 2 else {"objective": "cx"}
    program, steps = rk.to_clifford_t(circuit, **options), steps_of(circuit.gates)
    constants, refused = [None] * 5 + [0] * (program.num_qubits - 5), 0
    for position in range(len(program)):
        mutant = program.statements[:position] + program.statements[position + 1 :]
        try:
            confirmed_phase(steps, steps, mutant, constants)
        except VerificationError:
            refused += 1
        else:
            for _ in range(4):
                assert_same_state(rng, circuit, CliffordT(program.num_qubits, mutant))
    assert refused > len(program) // 2
