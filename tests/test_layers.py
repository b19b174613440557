"""Imports point down the layers of docs/architecture.md, and the tests mirror the source."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

import revkit_lite as rk
from tests.support import ROOT

SOURCE, TESTS = ROOT / "revkit_lite", ROOT / "tests"
LAYERS = [
    {"algebra"},
    {"ir"},
    {"analysis", "prover"},
    {"formats", "interop", "drawing", "tracing", "lifting", "constructions"},
    {"passes", "mapping", "synthesis", "minimization", "steering", "compiler"},
    {"drivers"},
    {"__init__", "__main__", "cli", "batch", "transpiler"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports_of(path):
    """Yield the dotted name of everything that a file imports."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def folder_of(parts):
    """Return the folder that holds a dotted name. A file at the top counts as a folder."""
    folder = next(
        parts[:n] for n in range(len(parts), -1, -1) if SOURCE.joinpath(*parts[:n]).is_dir()
    )
    return folder or ((parts[0],) if parts and parts[0] in LEVEL else ("__init__",))


def folder_imports():
    found = defaultdict(set)
    for path in SOURCE.rglob("*.py"):
        own = folder_of(path.relative_to(SOURCE).with_suffix("").parts)
        for package, *parts in (name.split(".") for name in imports_of(path)):
            if package == "revkit_lite":
                found[own] |= {folder_of(tuple(parts))} - {own}
            else:
                assert package in {"numpy", "attrs", *sys.stdlib_module_names}, f"{path}: {package}"
    return found


def test_imports_point_down_and_need_only_numpy_and_attrs():
    for own, others in folder_imports().items():
        assert all(LEVEL[other[0]] <= LEVEL[own[0]] for other in others), (own, others)


def test_no_folders_import_each_other_not_even_a_subfolder_and_its_parent():
    imports = folder_imports()
    order = list(TopologicalSorter(imports).static_order())  # raises on a cycle, and names it
    assert order.index(("analysis", "proof")) < order.index(("analysis",))


def test_each_test_file_is_named_after_a_module_or_a_folder_of_the_source():
    for path in TESTS.glob("*/**/test_*.py"):
        mirror = SOURCE / path.parent.relative_to(TESTS)
        name = path.stem.removeprefix("test_")
        assert mirror.is_dir() and (name == mirror.name or (mirror / f"{name}.py").exists()), path


def test_each_folder_of_the_source_has_its_folder_of_tests():
    for folder in (path.parent.relative_to(SOURCE) for path in SOURCE.glob("*/**/__init__.py")):
        assert any((TESTS / folder).rglob("test_*.py")), folder


@pytest.fixture(scope="module")
def loaded():
    """The modules that a fresh interpreter holds once it has imported the package."""
    code = "import sys, revkit_lite; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split())


def test_importing_loads_no_extra(loaded):
    assert "revkit_lite" in loaded
    assert not {"qiskit", "cirq", "tqdm", "pysat", "pennylane", "qualtran"} & loaded


def test_importing_leaves_the_slow_modules_until_they_are_used(loaded):
    own = ("formats.qasm", "lifting.lift", "tracing.trace", "transpiler.replacing")
    assert not {"numpy.random", *(f"revkit_lite.{name}" for name in own)} & loaded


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
