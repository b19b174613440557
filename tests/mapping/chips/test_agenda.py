import math

from revkit_lite.ir.natives import Native
from revkit_lite.mapping.chips.agenda import agenda_of

T, H, X = (Native(name, (0,)) for name in "thx")


def test_phases_merge_unless_a_stop_is_between_them():
    assert [term.angle for term in agenda_of([T, Native("h", (1,)), T], 2).terms] == [math.pi / 2]
    assert [term.latest for term in agenda_of([T, H, T], 2).terms] == [0, 1]


def test_a_not_gate_turns_a_phase_round():
    agenda = agenda_of([T, X, T], 1)
    assert (agenda.terms, agenda.global_phase, agenda.ends[0].gates) == ([], math.pi / 4, [X])
