import pytest

import revkit_lite as rk
from revkit_lite import fredkin, not_, toffoli
from tests.support import SAMPLES


def test_tfc_sample():
    circuit = rk.read(SAMPLES / "sample.tfc")
    assert circuit.gates == (toffoli(0, ~1, 3), fredkin(2, 3, 4), not_(0))
    assert circuit.constants == (None, None, None, 0, 1)
    assert circuit.garbage == (True, True, False, False, True)
    assert circuit.output_labels[2:4] == ("sum", "carry")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (".v a,b\n.i a\n.c 0,1\nBEGIN\nEND", "line 3: .c has 2 entries for 1"),
        (".v a,b\n.o q\nBEGIN\nEND", 'line 2: .* uses line "q"'),
        (".v a,b\nBEGIN\nt2 a,b", "line 3: .* no END"),
        (".v a,b\nBEGIN\nt2 a,b'\nEND", "line 3: .* negates"),
    ],
)
def test_tfc_errors(text, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.loads(text, "tfc")
