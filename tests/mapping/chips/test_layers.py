from revkit_lite import cnot, toffoli
from revkit_lite.lifting.operations import Phase
from revkit_lite.mapping.chips.layers import layers_of


def test_a_phase_splits_the_logic_only_where_its_line_changes():
    turn, first, second = Phase(9, (0,)), toffoli(0, 1, 2), cnot(2, 3)
    assert [len(layer.ops) for layer in layers_of([first, turn, second])] == [2]
    assert [len(x.ops) for x in layers_of([cnot(1, 0), turn, cnot(1, 0), second])] == [2, 1]
