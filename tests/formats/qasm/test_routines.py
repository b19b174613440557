import numpy as np
import pytest
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Statevector

import revkit_lite as rk

LOADERS = {"qasm": qasm2.loads, "qasm3": qasm3.loads}


@pytest.mark.parametrize("format", LOADERS)
def test_qiskit_reads_registers_definitions_and_signs(format):
    test = rk.compile_function(lambda x, q0: x + q0 != 5, [3, 2], form="phase", ancillas=5)
    circuit = LOADERS[format](rk.dumps(test, format))
    assert [each.size for each in circuit.qregs[:2]] == [3, 2] and circuit.qregs[0].name == "q_x"
    start = np.arange(2**test.num_qubits) < 32
    end = Statevector(start / 32**0.5).evolve(circuit).data * 32**0.5
    assert np.allclose(end[:32], [1 if row % 8 + row // 8 == 5 else -1 for row in range(32)])


@pytest.mark.parametrize("format", ["qasm", "qasm3", "real", "tfc", "qc", "braket"])
def test_a_routine_reads_back_as_its_circuit(format):
    def twice(a, b):
        b = (a + b) % 1009
        return (a + b) % 1009, b

    routine = rk.compile_function(
        twice, [rk.Mod(1009)] * 2, form="in_place", measure=True, effort=0
    )
    circuit = rk.loads(text := rk.dumps(routine, format), format)
    assert (circuit.names[10], circuit.constants[20]) == ("b[0]", 0)
    assert rk.simulate(circuit, 1000 | 20 << 10) == 2 | 11 << 10
    assert text.count("gate add_modular_10 ") == format.startswith("qasm")


def test_a_format_without_signs_refuses_a_phase():
    with pytest.raises(rk.RevkitError, match="use kmx"):
        rk.dumps(rk.compile_function(lambda x: x, [1], form="phase"), "real")
