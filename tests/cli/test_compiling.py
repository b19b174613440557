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
