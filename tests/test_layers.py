"""Imports point down the layers of docs/architecture.md, never up."""

import ast
import subprocess
import sys

import pytest

import revkit_lite as rk
from tests.support import ROOT

LAYERS = [
    {"ir"},
    {"analysis"},
    {"lifting"},
    {"formats", "interop", "drawing", "tracing"},
    {"synthesis"},
    {"passes", "mapping"},
    {"drivers"},
    {"batch", "transpiler"},
    {"__init__", "__main__", "cli"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (
                f"{node.module}.{alias.name}"
                if node.module == "revkit_lite" and alias.name in LEVEL
                else node.module
                for alias in node.names
            )
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_down_and_need_only_numpy_and_attrs():
    for path in (ROOT / "revkit_lite").rglob("*.py"):
        own = LEVEL[path.relative_to(ROOT / "revkit_lite").parts[0].removesuffix(".py")]
        for module in imports_of(path):
            package, part, *_ = [*module.split("."), "__init__"]
            if package == "revkit_lite":
                assert LEVEL[part] <= own, f"{path} imports {module}"
            else:
                assert package in {"numpy", "attrs", *sys.stdlib_module_names}, f"{path}: {module}"


def test_importing_loads_no_extra():
    code = "import sys, revkit_lite; print({'qiskit', 'cirq', 'tqdm', 'pysat'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


@pytest.mark.parametrize(
    ("module", "extra", "call"),
    [
        ("qiskit", "qiskit", rk.to_qiskit),
        ("cirq", "cirq", rk.to_cirq),
        ("tqdm.auto", "progress", lambda circuit: rk.optimize(circuit, progress=True)),
    ],
)
def test_a_missing_extra_is_named(module, extra, call, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"revkit-lite\[{extra}\]") as caught:
        call(rk.Circuit(1))
    assert isinstance(caught.value, rk.RevkitError)
