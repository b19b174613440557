"""A new objective is one file and one entry, and nothing below the front knows a name."""

import ast
import shutil
import subprocess
import sys

from revkit_lite.analysis.objectives import MODEL_NAMES
from tests.support import ROOT

NEGATIONS = '''
from revkit_lite.analysis.objectives.objective import Objective


class Negations(Objective):
    """A gate costs its lines, and ten more if no control is positive."""

    def toffoli(self, controls, free, all_negative):
        return 1 + controls + 10 * (all_negative and controls > 0)


OBJECTIVE = Negations()
'''
USE = """
import revkit_lite as rk
from revkit_lite.cli import main

circuit, nor = rk.Circuit(3, [rk.toffoli(~0, ~1, 2)]), rk.BooleanFunction.from_expression("~a & ~b")
results = [
    circuit,
    rk.optimize(circuit, objective="negations"),
    rk.synthesize(nor, objective="negations"),
    rk.synthesize_permutation(rk.permutation(circuit), objective="negations"),
]
print(*(rk.cost(result, "negations") for result in results))
rk.write(circuit, "in.real")
assert not main(["optimize", "in.real", "-o", "out.real", "--objective", "negations"])
assert rk.read("out.real").gates == results[1].gates
"""


def test_adding_an_objective(tmp_path):
    folder = shutil.copytree(ROOT / "revkit_lite", tmp_path / "revkit_lite") / "analysis/objectives"
    (folder / "negations.py").write_text(NEGATIONS)
    entries = folder / "__init__.py"
    entries.write_text(entries.read_text().replace('"quantum", ', '"quantum", "negations", ', 1))
    printed = subprocess.check_output([sys.executable, "-c", USE], cwd=tmp_path, text=True)
    given, *found = map(int, printed.split()[:4])
    assert given == 13 and max(found) <= 5


def test_no_code_below_the_front_compares_a_name_or_an_effort():
    for path in (ROOT / "revkit_lite").rglob("*.py"):
        if path.parent.name == "cli":
            continue
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            for part in ast.walk(node) if isinstance(node, ast.Compare | ast.BinOp) else ():
                word = getattr(part, "id", None) or getattr(part, "attr", None)
                assert word != "effort", f"{path}: {ast.unparse(node)}"
            if isinstance(node, ast.Compare) and any(
                name in ast.unparse(node.left) for name in ("objective", "model")
            ):
                named = [getattr(part, "value", None) for part in ast.walk(node)]
                assert not any(name in MODEL_NAMES for name in named), (
                    f"{path}: {ast.unparse(node)}"
                )
