from revkit_lite.ir.clifford_t import Statement
from revkit_lite.mapping.clifford_t.cancelling import cancelled

CX, H0, H1 = Statement("cx", (0, 1)), Statement("h", (0,)), Statement("h", (1,))


def test_pairs_cancel_from_the_inside_out():
    assert cancelled([H0, CX, H1, H1, CX, H0], 2) == []


def test_an_earlier_twin_still_blocks_once_a_pair_is_gone():
    assert cancelled([H0, CX, H1, CX, CX, H0], 2) == [H0, CX, H1, H0]
