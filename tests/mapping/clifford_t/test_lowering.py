import random

import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.ir.clifford_t import summary
from tests.mapping.clifford_t.states import assert_same_state
from tests.support import random_circuit

PAIR = [toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2)]


@pytest.mark.parametrize(
    ("circuit", "options", "t_gates", "cx_gates"),
    [
        (rk.Circuit(3, [toffoli(0, ~1, 2)]), {}, 7, 6),
        (rk.Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)]), {}, 7, 5),
        (rk.Circuit(4, PAIR), {"effort": 0}, 8, 7),
        (rk.Circuit(4, PAIR), {"ancillas": 1, "measure": True}, 4, 7),
        (
            rk.Circuit(3, [toffoli(0, 1, 2)], constants=[None, None, 0]),
            {"assume_constants": True},
            4,
            3,
        ),
        (rk.Circuit(5, [toffoli(0, 1, 2, 3)]), {"objective": "cx"}, 16, 14),
        (rk.Circuit(2, [rk.Gate("v", (0,), (1,))]), {}, 3, 2),
    ],
)
def test_each_role_has_its_known_price(circuit, options, t_gates, cx_gates):
    program = rk.to_clifford_t(circuit, **options)
    assert (rk.cost(program, "t_count"), rk.cost(program, "cx")) == (t_gates, cx_gates)
    assert_same_state(random.Random(0), circuit, program, options.get("assume_constants", False))


@pytest.mark.parametrize("seed", range(20))
def test_with_measurement_no_toffoli_gate_takes_more_than_four(seed):
    circuit = random_circuit(random.Random(seed), 6, 30, ("toffoli",), 2)
    program = rk.to_clifford_t(circuit, ancillas=1 + seed % 4, measure=True)
    assert rk.cost(program, "t_count") <= 4 * rk.cost(circuit, "toffoli")


@pytest.mark.parametrize("flips", range(16))
def test_partners_need_the_same_values_on_their_lines(flips):
    first, second = ([rk.not_(x) for x in (0, 1) if flips >> x + at & 1] for at in (0, 2))
    circuit = rk.Circuit(4, [*first, *PAIR[:2], *second, PAIR[2]])
    assert_same_state(random.Random(0), circuit, rk.to_clifford_t(circuit, effort=0))


def test_a_gate_on_every_line_gets_one_more():
    circuit = rk.Circuit(4, [toffoli(0, 1, 2, 3)])
    program = rk.to_clifford_t(circuit)
    assert program.num_qubits == 5
    assert_same_state(random.Random(0), circuit, program)


def test_a_notebook_shows_the_figures():
    program = rk.to_clifford_t(rk.Circuit(4, PAIR), ancillas=1, measure=True)
    for name, number in summary(program).items():
        assert f"<th>{name}</th><td>{number}</td>" in program._repr_html_()


@pytest.mark.parametrize("format", ["qasm", "qasm3", "qc"])
def test_lifting_proves_a_unitary_program(format):
    for seed in range(10):
        circuit = random_circuit(random.Random(seed), 6, 10, max_controls=2)
        text = rk.dumps(rk.to_clifford_t(circuit, objective=["cx", "t_count"][seed % 2]), format)
        assert rk.equivalent(circuit, rk.loads(text, format))


@pytest.mark.parametrize("format", ["qc", "real"])
def test_formats_without_measurement_refuse(format):
    program = rk.to_clifford_t(rk.Circuit(4, PAIR), ancillas=1, measure=True)
    with pytest.raises(rk.RevkitError, match="qasm"):
        rk.dumps(program, format)
