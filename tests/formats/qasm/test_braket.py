import random

import pytest

import revkit_lite as rk
from tests.support import random_circuit


@pytest.mark.parametrize("seed", range(10))
def test_it_reads_back_with_its_names(seed, tmp_path):
    gates = [*random_circuit(random.Random(seed), 5, 12), rk.v_dagger(0, 1), rk.v(0, 1)]
    circuit = rk.Circuit(6, gates, names="abcdef", measurements=[("out", (4, 0))])
    rk.write(circuit, path := tmp_path / "file.braket")
    back = rk.read(path, "qasm3")
    assert rk.equivalent(circuit, back) and back.with_gates([]) == circuit.with_gates([])
    assert not {"include", "negctrl", "cx", "gate"} & set(path.read_text().split())


def test_registers_are_joined_with_a_warning():
    circuit = rk.Circuit(2, measurements=[("c", (1,)), ("d", (0,))])
    with pytest.warns(UserWarning, match="one bit register"):
        assert rk.loads(rk.dumps(circuit, "braket"), "braket").measurements == (("b", (1, 0)),)
