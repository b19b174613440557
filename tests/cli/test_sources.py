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


def test_a_file_imports_its_neighbour_and_is_verified(tmp_path, capsys):
    (tmp_path / "beside_it.py").write_text("KEY = 11\n")
    (path := tmp_path / "f.py").write_text("from beside_it import KEY\nf = lambda x: x == KEY\n")
    source, out = [str(path), "--function", "f", "--widths", "4"], str(tmp_path / "out.qasm")
    assert main(["synthesize", *source, "-o", out]) == 0
    assert main(["verify", source[0], out, *source[1:]]) == 0
    path.write_text("f = lambda x: x == 12\n")
    assert main(["verify", source[0], out, *source[1:]]) == 1


def test_the_winner_is_named_if_it_is_no_plan(capsys):
    assert (
        main(["synthesize", *ADD[:4], "2,2", "--outputs", "2,17", "--method", "esop", "--plan"])
        == 0
    )
    assert 'the method "esop" won' in capsys.readouterr().err


def test_a_measured_program_says_which_lines_are_clean(tmp_path, capsys):
    out = str(tmp_path / "add.qasm")
    options = ["--clifford-t", "output", "--measure", "--ancillas", "20", "--effort", "0"]
    assert main(["synthesize", *ADD, *options, "-o", out]) == 0
    assert main(["stats", out]) == 0
    assert rk.simulate(rk.read(out), 5 | 7 << 16) >> 32 == 5 | 12 << 16
