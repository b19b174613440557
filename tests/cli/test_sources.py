import pytest

import revkit_lite as rk
from revkit_lite.cli import main
from tests.support import ROOT

EXAMPLES = str(ROOT / "docs/examples/arithmetic.py")
ADD = [EXAMPLES, "--function", "add", "--widths", "16,16", "--outputs", "16,16"]


def test_a_python_function_in_place_with_its_plan(capsys):
    assert (
        main(
            ["synthesize", *ADD, "--in-place", "--plan", "--effort", "0", "--objective", "toffoli"]
        )
        == 0
    )
    out, err = capsys.readouterr()
    assert rk.simulate(rk.loads(out, "real"), 5 | 7 << 16) == 5 | 12 << 16
    assert err.startswith("do a sum of 16 bits")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([EXAMPLES], "needs --function and --widths"),
        ([*ADD, "--function", "sub"], "defines no 'sub'"),
        ([*ADD, "--widths", "16 16"], "numbers and commas"),
        (["absent.py", *ADD[1:]], "FileNotFoundError"),
        ([*ADD, "--measure"], "only --clifford-t"),
        ([*ADD, "--clifford-t", "oracle", "--in-place"], "name a form"),
        ([*ADD, "--clifford-t", "oracle", "--objective", "quantum"], "unknown objective"),
        (["some.pla", "--widths", "3"], "for a Python file"),
    ],
)
def test_errors(arguments, message, capsys):
    assert main(["synthesize", *arguments]) == 2
    assert message in capsys.readouterr().err
