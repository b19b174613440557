"""A contract cannot branch on a symbol, nor a writer look into a table that stands for all."""

import pytest

from revkit_lite.compiler.blocks.uniform import Inverses, Multiples
from revkit_lite.ir.word_graph import WordGraph
from revkit_lite.ir.word_values import results_on
from revkit_lite.prover.symbols import AnyTable, SymbolGraph


def test_nothing_is_learnt_from_a_symbol_or_from_any_table():
    with pytest.raises(TypeError, match="branches on a register"):
        max(SymbolGraph().input(0, 4), 3)
    with pytest.raises(TypeError, match="reads its table"):
        list(AnyTable(4, below=7))


def test_a_formula_is_its_table():
    table, graph = (
        Multiples(Inverses((2, 5, 7, 10), 11), shift=3, bits=2, modulus=11),
        SymbolGraph(),
    )
    entry = table[graph.input(0, 4)]
    words = WordGraph((4,), tuple(graph.nodes), (entry.literal,), (4,))
    assert results_on(words, range(16)) == list(table)
