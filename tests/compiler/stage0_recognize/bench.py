"""What the tests of recognition share."""

import random

import revkit_lite as rk
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.recognition import recognized
from revkit_lite.ir.function import words_of
from revkit_lite.ir.word_graph import word_cone
from revkit_lite.ir.word_values import results_on
from revkit_lite.steering.meter import Meter

N, PRIME = 1_000_001, 1_000_003


def traced(function, widths, outputs=None):
    return words_of(
        rk.BooleanFunction.from_python(function, widths, outputs, assume_assertions=True)
    )


def operators_of(function, widths):
    """Return what a function is recognised as, which must be the same on some rows."""
    words = traced(function, widths)
    meant, rows = (
        recognized(words, Judge(Meter())),
        [random.Random(k).getrandbits(sum(widths)) for k in range(50)],
    )
    assert results_on(meant, rows) == results_on(words, rows)
    needed = (meant.nodes[index] for index in word_cone(meant.nodes, meant.outputs))
    return [node.operator.name for node in needed if node.operands]


def in_place(function, inputs, rows, **options):
    """Return a proved routine, which must agree with its function on some rows."""
    routine = rk.compile_function(
        function, inputs, form="in_place", measure=True, assume_assertions=True, **options
    )
    assert routine.verdict.status == "proved", routine.verdict.reason
    assert [routine(*row) for row in rows] == [function(*row) for row in rows]
    return routine
