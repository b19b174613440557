import pytest

import revkit_lite as rk
from tests.over_limit import CASES


@pytest.mark.parametrize("name", CASES)
def test_past_a_limit_the_refusal_names_it(name):
    with pytest.raises(rk.LimitError, match=r"limit of \d"):
        CASES[name]()


def test_an_oversized_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.real"
    with path.open("wb") as file:
        file.truncate(1 << 30)
    with pytest.raises(rk.LimitError, match=r"huge\.real: bytes in a file"):
        rk.read(path)
