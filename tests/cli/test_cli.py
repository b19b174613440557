import json
import subprocess
import sys

import pytest

import revkit_lite as rk
from revkit_lite.cli import main
from tests.analysis.test_equivalence import multiplier
from tests.support import ROOT, SAMPLES

ADDER, SEGMENTS = ROOT / "docs/examples/adder.real", ROOT / "docs/examples/segments.pla"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return call


def test_optimize_then_verify(run):
    code, out, _ = run("optimize", ADDER, "-o", "small.qasm3")
    assert (code, f"quantum 103 -> {rk.cost(rk.read('small.qasm3'))}" in out) == (0, True)
    assert run("verify", ADDER, "small.qasm3")[0] == 0


def test_verify_prints_the_counterexample_by_name(run):
    rk.write(rk.read(ADDER)[1:], "short.real")
    code, out, _ = run("verify", ADDER, "short.real")
    assert (code, "cin=1 a0=0" in out) == (1, True)
    assert json.loads(run("verify", ADDER, "short.real", "--json")[1])["counterexample"]["cin"] == 1


def test_verify_has_its_own_code_for_undecided(run):
    for name, swap in (("a.real", False), ("b.real", True)):
        rk.write(multiplier(9, swap), name)
    code, out, _ = run("verify", "a.real", "b.real", "--time-limit", "0")
    assert (code, out.split(":")[0]) == (3, "undecided")


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_file_costs_no_other(run, tmp_path, jobs):
    (tmp_path / "bad.real").write_text(".variables a\n.begin\nt1 b\n.end\n")
    code, out, err = run(
        "optimize", ADDER, "bad.real", SAMPLES / "sample.tfc", "-o", "out", "--jobs", jobs, "--json"
    )
    assert (code, ["error" in record for record in json.loads(out)]) == (2, [False, True, False])
    assert (err.count("\n"), "bad.real, line 3" in err) == (1, True)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "adder.real",
        "sample.tfc",
    ]


def test_outputs_that_would_collide_are_refused(run, tmp_path):
    code, _, err = run(
        "convert", SAMPLES / "sample.tfc", SAMPLES / "sample.qc", "-o", "out", "--to", "real"
    )
    assert (code, "2 inputs would be written to" in err, list(tmp_path.iterdir())) == (2, True, [])


def test_convert_circuits_and_functions(run):
    assert (
        run("convert", ADDER, "-o", "a.tfc")[0] == run("convert", SEGMENTS, "-o", "s.spec")[0] == 0
    )
    assert (rk.read("a.tfc"), rk.read_function("s.spec")) == (
        rk.read(ADDER),
        rk.read_function(SEGMENTS),
    )


def test_stats(run):
    assert json.loads(run("stats", ADDER, "--json")[1])[0]["measures"]["quantum"] == 103
    assert "inputs 4, outputs 7" in run("stats", SEGMENTS)[1]


def test_synthesize_map_and_draw(run, tmp_path):
    assert run("synthesize", SEGMENTS, "--method", "esop", "-o", "s.real")[0] == 0
    assert run("map", "s.real", "--objective", "two_qubit", "-o", "m.real")[0] == 0
    assert run("verify", SEGMENTS, "m.real")[0] == 0
    assert rk.cost(rk.loads(run("map", ADDER, "--library", "nct")[1], "real"), "toffoli") > 0
    assert run("draw", ADDER)[1] == f"{rk.read(ADDER)}\n"
    run("draw", ADDER, "-o", "a.svg")
    assert (tmp_path / "a.svg").read_text().startswith("<svg")


def test_synthesize_in_place(run):
    rk.write(rk.BooleanFunction.from_truth_table([1, 2, 3, 0]), "next.pla")
    assert rk.permutation(
        rk.loads(run("synthesize", "next.pla", "--in-place")[1], "real")
    ).tolist() == [1, 2, 3, 0]


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["polish"],
        ["stats", "absent.real"],
        ["optimize", ADDER, "--effort", "9"],
        ["optimize", SEGMENTS],
        ["map", ADDER, "-o", "no/folder.real"],
        ["synthesize", SEGMENTS, "--in-place"],
        ["optimize", ADDER, "-o", "out.txt"],
    ],
)
def test_an_error_is_one_line(run, arguments):
    code, out, err = run(*arguments)
    assert (code, out, err.count("\n"), err.startswith("revkit-lite: ")) == (2, "", 1, True)


def test_python_dash_m():
    result = subprocess.run(
        [sys.executable, "-m", "revkit_lite", "--version"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert result.stdout.strip() == rk.__version__
