"""The examples in the README, the manual and the notebook run."""

import doctest
import json
import re
import shlex
import shutil
from importlib.util import find_spec

import pytest

from revkit_lite.cli import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def needs_a_missing_tool(block):
    """The extra `neighbours` is large, so only CI is sure to have it."""
    tools = re.findall(r">>> (?:from|import) (pennylane|braket|pytket|qualtran)", block)
    return not all(map(find_spec, tools))


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("in_a_copy")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_examples(page):
    examples = [block for block in blocks(page, "pycon") if not needs_a_missing_tool(block)]
    test = doctest.DocTestParser().get_doctest("\n".join(examples), {}, page.name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (result.failed, result.attempted > 0) == (0, True)


@pytest.mark.usefixtures("in_a_copy")
def test_command_line_examples():
    rows = [row for page in PAGES for block in blocks(page, "sh") for row in block.splitlines()]
    commands = [
        match[1] for row in rows if (match := re.search(r"(?:^|bin/)revkit-lite (.*)", row))
    ]
    assert len(commands) > 5
    for command in commands:
        assert main(shlex.split(command, comments=True)) == 0, command


def run_notebook(name, change=str):
    names = {}
    for cell in json.loads((ROOT / "docs" / name).read_text("utf-8"))["cells"]:
        text = "".join(cell["source"])
        if cell["cell_type"] == "code" and not needs_a_missing_tool(f">>> {text}"):
            exec(change(text), names)
    return names


def test_the_tutorial_notebook(monkeypatch):
    monkeypatch.chdir(ROOT / "docs")
    assert run_notebook("tutorial.ipynb")["verdict"].status == "proved"


def test_the_grover_notebook_solves_its_puzzle():
    names = run_notebook("grover.ipynb")
    assert (names["solution"], names["chances"].max() > 0.99) == ((3, 4, 5), True)


def test_the_reals_notebook_trades_gates_for_error_and_qubits():
    def smaller(text):
        return "" if "plt" in text else text.replace("ERROR = 24, 1e-5", "ERROR = 16, 2e-4")

    names = run_notebook("reals.ipynb", smaller)
    assert 0 < max(map(abs, names["errors"])) <= names["bound"] <= 2e-4
    assert list(names["by_error"].values()) == sorted(names["by_error"].values())
    assert names["by_qubits"][min(names["by_qubits"])] > names["by_qubits"][max(names["by_qubits"])]


def test_the_shor_notebook_trades_qubits_for_gates():
    names = run_notebook("shor.ipynb", lambda text: text.replace("BITS = 2048", "BITS = 128"))
    counts = [gates for _, gates in names["points"]]
    assert names["result"] == pow(7, 123456, 3233) and counts == sorted(counts, reverse=True)
    assert names["plot"]._repr_svg_().count("<circle") == len(counts)
    assert not find_spec("qualtran") or 10**5 < names["estimate"]["physical qubits"] < 10**7


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("rsa_2048", {"BITS, BASE": "128, 2"}),
        ("hash_preimage", {"SECRET, STEPS": 'b"key", 4'}),
        ("point_addition", {"P": "1009", "GX": "1", "GY": "131"}),  # y^2 = x^3 + 7 there too
    ],
)
def test_the_examples_run_at_smaller_sizes(name, sizes, capsys, monkeypatch):
    text = (ROOT / f"docs/examples/{name}.py").read_text("utf-8")
    for constant, value in sizes.items():
        text = re.sub(rf"(?m)^{constant} = .*", f"{constant} = {value}", text)
    monkeypatch.setattr("sys.argv", [name])
    exec(compile(text, name, "exec"), {"__name__": "__main__"})
    assert "Toffoli gates" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8")):
        assert (page.parent / link).exists(), link
