import pytest

import revkit_lite as rk
from revkit_lite.formats.netlists.wires import Netlist
from tests.over_limit import CASES


@pytest.mark.parametrize("name", ["verilog doubling", "blif doubling"])
def test_doubling_modules_are_refused_before_any_wire_is_made(name, monkeypatch):
    monkeypatch.delattr(Netlist, "drive")
    with pytest.raises(rk.LimitError, match=r"line \d+: gates from the expansion"):
        CASES[name]()
