import random

import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, cost, not_, toffoli
from tests.support import ROOT, assert_same_job, random_circuit

ADDER = rk.read(ROOT / "docs/examples/adder.real")


def gain_of(name, circuit, **options):
    result = rk.run_passes(circuit, [name], **options)
    options.pop("ancillas", None)
    assert_same_job(circuit, result, **options)
    return cost(circuit) - cost(result)


SHARED = range(4, 10)


DENSE = random_circuit(random.Random(0), 5, 300, ("toffoli",))


@pytest.mark.parametrize(
    ("name", "circuit", "options"),
    [
        ("polarity", Circuit(3, [not_(0), toffoli(0, 1, 2), not_(0)]), {}),
        ("templates", Circuit(4, [toffoli(0, 1, 2), toffoli(0, 1, 3)]), {}),
        ("regions", ADDER, {}),
        (
            "factoring",
            Circuit(11, [toffoli(*SHARED, a, b) for a, b in ((0, 1), (0, 2), (0, 3))]),
            {},
        ),
        (
            "factoring",
            Circuit(10, [toffoli(*SHARED, a, b) for a, b in ((0, 1), (1, 2), (2, 0))]),
            {"ancillas": 1},
        ),
        (
            "windows3",
            Circuit(5, [toffoli(3, 4, a, b) for a, b in ((0, 1), (1, 0), (0, 1), (1, 0))]),
            {},
        ),
        ("windows4", Circuit(4, [toffoli(0, 1, 2), cnot(2, 3), toffoli(0, 1, 2), cnot(2, 3)]), {}),
        ("linear", Circuit(6, [cnot(a, b) for b in range(6)[::-1] for a in range(b)]), {}),
        ("collapse", DENSE, {}),
        ("collapse_parts", Circuit(9, [toffoli(5, 6, 7, 8, 0), *DENSE]), {}),
        (
            "constants",
            Circuit(3, [toffoli(0, 1, 2)], constants=[1, None, None]),
            {"assume_constants": True},
        ),
        (
            "unreachable",
            Circuit(4, [cnot(0, 2), toffoli(0, 1, 2, 3)], constants=[None, None, 0, None]),
            {"assume_constants": True},
        ),
        (
            "garbage",
            Circuit(3, [toffoli(0, 1, 2), cnot(0, 1)], garbage=[False, False, True]),
            {"ignore_garbage": True},
        ),
        ("search", Circuit(4, [cnot(0, 1), toffoli(1, 2, 3), cnot(0, 1), toffoli(0, 2, 3)]), {}),
    ],
)
def test_each_pass_gains_where_it_should(name, circuit, options):
    assert gain_of(name, circuit, **options) > 0
