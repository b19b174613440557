import math

import pytest
import qiskit
from qiskit.synthesis import adder_qft_d00, synth_qft_full

import revkit_lite as rk
from revkit_lite.lifting.extraction import add_constant


def by_fourier(width, value, swaps=False):
    circuit, transform = qiskit.QuantumCircuit(width), synth_qft_full(width, do_swaps=swaps)
    circuit.compose(transform, inplace=True)
    for line in range(width):
        circuit.p(value * math.pi / 2 ** (width - 1 - line if swaps else line), line)
    return circuit.compose(transform.inverse())


def read(circuit):
    return rk.loads(qiskit.qasm2.dumps(circuit), "qasm")


@pytest.mark.parametrize("swaps", [False, True])
@pytest.mark.parametrize(("width", "value"), [(14, 3), (16, 3), (16, -3), (24, 3)])
def test_a_small_constant_takes_two_gates_for_each_line(width, value, swaps):
    circuit = read(by_fourier(width, value, swaps))
    assert len(circuit) <= 2 * width
    assert rk.equivalent(circuit, rk.Circuit(width, add_constant(value, [], range(width))))


@pytest.mark.parametrize("width", [16, 24])
def test_the_same_in_a_chip_s_gates(width):
    foreign = by_fourier(width, 3)
    circuit = read(qiskit.transpile(foreign, basis_gates=["cx", "rz", "sx"], optimization_level=0))
    assert len(circuit) <= 2 * width and rk.equivalent(circuit, read(foreign))


def test_a_sum_of_two_registers():
    circuit = read(adder_qft_d00(16, "fixed"))
    assert len(circuit) <= 16 * 17 // 2
    for a, b in [(1, 65535), (40000, 30001), (65535, 65535)]:
        assert rk.simulate(circuit, a | b << 16) == a | (a + b) % 2**16 << 16


def test_half_a_unit_is_no_sum():
    with pytest.raises(rk.RevkitError, match=r'line \d+: gate "h"'):
        read(by_fourier(5, 1.5))
