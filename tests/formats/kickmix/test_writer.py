import random

import attrs
import kickmix
import pytest

import revkit_lite as rk
from tests.support import images, random_circuit


@pytest.mark.parametrize("seed", range(10))
def test_a_circuit_reads_back_with_its_marks(seed):
    circuit = random_circuit(random.Random(seed), 7, 12, max_controls=4, marks=True)
    again = rk.loads(text := rk.dumps(circuit, "kmx"), "kmx")
    assert kickmix.Circuit(text).num_qubits == 7 and images(again) == images(circuit)
    assert attrs.evolve(again, gates=circuit.gates) == circuit


@pytest.mark.parametrize(
    ("gate", "advice"), [(rk.v(0), "V gates"), (rk.toffoli(0, 1, 2, 3), "borrow")]
)
def test_gates_that_it_lacks_are_refused(gate, advice):
    with pytest.raises(rk.RevkitError, match=advice):
        rk.dumps(rk.Circuit(4, [gate]), "kmx")


@pytest.mark.parametrize("measure", [False, True])
def test_a_routine_has_its_registers_and_calls(measure, tmp_path):
    def größe(ä, b):
        return ä * b

    routine = rk.compile_function(größe, [20, 20], [40], form="output", measure=measure)
    rk.write(routine, path := tmp_path / "product.kmx")
    assert path.read_text("ascii") == rk.dumps(routine, "kmx")
    assert "add_product" in str(kickmix.Circuit.from_file(path).flame_chart_svg())
    again = rk.read(path)
    assert (again.names[0], again.names[40], again.constants[40]) == ("ä[0]", "result[0]", 0)
    assert rk.simulate(again, 1000 | 999 << 20) >> 40 == 999_000
