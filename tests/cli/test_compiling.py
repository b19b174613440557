import json

import pytest

import revkit_lite as rk
from revkit_lite.cli import main
from tests.support import ROOT

STEP = ["compile", str(ROOT / "docs/examples/arithmetic.py"), "--function", "shor_step"]


def test_it_prints_counts_and_profile_and_writes(tmp_path, capsys):
    command = [*STEP, "--inputs", "1, Mod(N)", "--form", "in_place"]
    assert main([*command, "-o", str(path := tmp_path / "step.kmx"), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["registers"][1] == {"name": "x", "type": "Mod(52961)", "qubits": [*range(1, 17)]}
    assert record["toffoli"] == rk.cost(circuit := rk.read(path), "toffoli")
    assert rk.simulate(circuit, 1 | 1000 << 1) == 1 | 7000 << 1
    assert main(command) == 0
    text = capsys.readouterr().out
    assert text.startswith(f"shor_step: qubits {record['qubits']}") and "arithmetic.py:12" in text


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ([], "parameter c has no type"),
        (["--inputs", "1, Mod(M)"], "--inputs takes types"),
        (["--inputs", "1, 16", "-o", "step.txt"], "names no format"),
    ],
)
def test_errors(more, message, capsys):
    assert main([*STEP, *more]) == 2
    assert message in capsys.readouterr().err


ROUTINES = """
import revkit_lite as rk

N = 2**61 - 1
less = lambda x: (x - 1) % N
nearly = lambda x: 7 if x == 12345 else less(x)
first = rk.compile_function(less, [rk.Mod(N)], form="in_place", effort=0)
second = rk.compile_function(lambda x: (x + N - 1) % N, [rk.Mod(N)], form="in_place", effort=0)
"""


def test_verify_takes_routines(tmp_path, capsys):
    (path := tmp_path / "routines.py").write_text(ROUTINES)
    command = ["verify", str(path), str(path), "--function"]
    assert main([*command, "first,second"]) == main([*command, "less,first"]) == 0
    capsys.readouterr()
    assert main([*command, "first,nearly", "--json"]) == 1
    bits = json.loads(capsys.readouterr().out)["counterexample"]
    assert sum(bits[f"x[{k}]"] << k for k in range(61)) == 12345
    assert main([*command, "less,nearly"]) == main([*command, "first,second,less"]) == 2
    assert "needs --function and --widths" in capsys.readouterr().err


def test_verify_lets_a_function_import_its_neighbours_while_it_is_traced(tmp_path):
    (tmp_path / "offset_of_a_neighbour.py").write_text("OFFSET = 5\n")
    (path := tmp_path / "late.py").write_text(
        "import revkit_lite as rk\n"
        "routine = rk.compile_function(lambda x: x + 5, [4], [5])\n"
        "def late(x):\n"
        "    from offset_of_a_neighbour import OFFSET\n"
        "    return x + OFFSET\n"
    )
    assert main(["verify", str(path), str(path), "--function", "routine,late"]) == 0
