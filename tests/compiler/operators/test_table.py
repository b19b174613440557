import shutil
import subprocess
import sys

from revkit_lite.compiler.operators.table import PRIMITIVES
from revkit_lite.ir.word_operators import Operator
from tests.support import ROOT

NEW_FILE = """
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.comparisons import LESS
from revkit_lite.compiler.operators.arithmetic import select
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.word_operators import Operator


def _bits(a: BitWord, b: BitWord) -> BitWord:
    return select(LESS.bits(a, b).bits[0], a, b)


MINIMUM = Primitive(_bits, lambda words, a, b: words.select(words.make(Operator.LESS, a, b), a, b))
"""
ENTRIES = {
    "ir/word_operators.py": (
        "    ABSOLUTE =",
        "    MINIMUM = min, lambda a, b: Range(min(a.low, b.low), min(a.high, b.high))\n",
    ),
    "compiler/operators/table.py": (
        "    Operator.ABSOLUTE:",
        "    Operator.MINIMUM: minimum.MINIMUM,\n",
    ),
}
USE = """
import revkit_lite as rk
from revkit_lite.ir.function import function_of_words
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_operators import Operator

for n in (3, 20):
    words = WordBuilder()
    least = words.make(Operator.MINIMUM, words.input(0, n), words.input(n, n))
    function = function_of_words(words.graph([n, n], [least], [n]))
    for method in ("auto", "network"):
        circuit = rk.synthesize(function, method=method, objective="toffoli", ancillas=99, effort=0)
        print(rk.simulate(circuit, 6 | 5 << n) >> 2 * n)
print(rk.synthesize_clifford_t(function, ancillas=40, measure=True, effort=0).num_qubits <= 100)
"""


def test_each_operator_but_the_leaves_has_a_record_that_can_be_planned():
    approximated_first = {Operator.ROUNDED}
    assert {*Operator} - PRIMITIVES.keys() - approximated_first == {
        Operator.CONSTANT,
        Operator.INPUT,
    }
    assert all(each.expanded or each.selected or each.terms for each in PRIMITIVES.values())


def test_adding_a_word_operator(tmp_path):
    """It takes one new file, and an entry in each of the two tables."""
    package = tmp_path / "revkit_lite"
    shutil.copytree(ROOT / "revkit_lite", package)
    (package / "compiler/operators/minimum.py").write_text(NEW_FILE)
    for name, (anchor, entry) in ENTRIES.items():
        text = (package / name).read_text("utf-8").replace(anchor, entry + anchor)
        text = text.replace("    lookups,\n", "    lookups,\n    minimum,\n")
        (package / name).write_text(text, "utf-8")
    printed = subprocess.check_output([sys.executable, "-c", USE], cwd=tmp_path, text=True)
    assert printed.split() == ["5", "5", "5", "5", "True"]
