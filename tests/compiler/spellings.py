"""Read lines of Python as a dataflow."""

import revkit_lite as rk
from revkit_lite.compiler.stage1_normalize.normal_form import normalized
from revkit_lite.compiler.stage2_select.selection import selected
from revkit_lite.ir.function import words_of
from tests.generators.python_programs import defined


def traced(body, widths, outputs=None):
    """The parameters are x, y and z. The text is run as a file, with plain assertions."""
    head = f"def f({', '.join('xyz'[: len(widths)])}):"
    function = defined("\n    ".join([head, *body.split("; ")]) + "\n")["f"]
    return rk.BooleanFunction.from_python(function, widths, outputs, assume_assertions=True)


def steps(*arguments):
    dataflow = selected(normalized(words_of(traced(*arguments))))
    return [operation.name for operation in dataflow.operations]


def t_count(body, widths, ancillas=300, **options):
    """Compile in place, which checks the program."""
    function = traced(body, widths, widths)
    options |= {"form": "in_place", "ancillas": ancillas, "measure": True, "effort": 0}
    return rk.cost(rk.synthesize_clifford_t(function, **options), "t_count")
