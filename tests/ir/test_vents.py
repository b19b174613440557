import pytest

from revkit_lite.ir.blocks import Move, Purpose
from revkit_lite.ir.vents import Mend, MisusedRecordError, Vent, with_vents

VENT = [((0,), (2,)), ((2,), (0,))]


def read(gates):
    return list(with_vents((Move(Purpose.FLIP, *gate) for gate in gates), first=2))


def test_other_gates_stay():
    assert read([((0,), (1,)), *VENT, ((), (2,))]) == [
        Move(Purpose.FLIP, (0,), (1,)),
        Vent(0, record=0),
        Mend((), record=0),
    ]


@pytest.mark.parametrize(
    "gates",
    [
        VENT[:1],
        VENT * 2,
        [*VENT, ((2,), (1,))],
        [*VENT, ((0,), (1, 2))],
        [((1,), (2,)), *VENT],
    ],
)
def test_a_record_is_no_qubit(gates):
    with pytest.raises(MisusedRecordError):
        read(gates)
