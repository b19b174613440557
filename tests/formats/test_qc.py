import pytest

import revkit_lite as rk
from revkit_lite import cnot, fredkin, not_, toffoli
from tests.support import SAMPLES


def qc(body):
    return rk.loads(".v a b c\nBEGIN\n" + body.replace(";", "\n") + "\nEND", "qc")


def test_qc_sample():
    circuit = rk.read(SAMPLES / "sample.qc")
    assert circuit.gates == (toffoli(0, 1, 3), cnot(0, 1), toffoli(1, 2, 3), not_(0), fredkin(0, 1))
    assert circuit.constants == (None, None, None, 0)


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("H a;Z a b c;H a", [toffoli(1, 2, 0)]),
        ("H a;Z a;H a", [not_(0)]),
        ("H a;H b;tof a b;H a;H b", [cnot(1, 0)]),
        ("H a;swap a b;Z b c;H b", [fredkin(0, 1), cnot(2, 1)]),
    ],
)
def test_h_gates_trade_x_for_z(body, gates):
    assert list(qc(body)) == gates


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("X b;H a", 'line 4: gate "H a" is not reversible .* never closed'),
        ("Z a b c", 'line 3: gate "Z a b c" is not reversible'),
        ("H a;X a;H a", 'line 4: gate "X a" is not reversible'),
        ("T a", 'line 3: gate "T a" is not reversible'),
        ("H a;Z a b a;H a", 'line 4: .* "a" twice'),
    ],
)
def test_qc_refuses_what_is_not_logic(body, message):
    with pytest.raises(rk.RevkitError, match=message):
        qc(body)
