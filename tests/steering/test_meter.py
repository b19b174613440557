import pytest

from revkit_lite.steering.meter import Meter, OutOfTimeError


def test_a_search_is_spent_by_its_steps_or_by_its_patience():
    by_steps, by_patience = Meter().part(steps=3), Meter().part(patience=2)
    by_steps.spend(2)
    for gained in (False, True, False):
        by_patience.note(gained)
    assert not by_steps.is_spent() and not by_patience.is_spent()
    by_steps.spend(1)
    by_patience.note(False)
    assert by_steps.is_spent() and by_patience.is_spent()


def test_rests_have_a_limit_and_end_with_a_gain():
    meter = Meter().part(patience=1, longest_rest=2)
    for _ in range(9):
        meter.note(False)
    assert [meter.rests() for _ in range(3)] == [True, True, False]
    meter.note(True)
    assert not meter.rests()


def test_a_part_keeps_the_deadline():
    Meter().part(5).poll()
    with pytest.raises(OutOfTimeError):
        Meter(deadline=0).part(5).poll()
