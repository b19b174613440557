from revkit_lite.transpiler.spares import Spares


def after(*instructions, **options):
    spares = Spares(6, **options)
    for name, qubits in instructions:
        spares.note(name, qubits)
    return spares


def test_a_qubit_is_clean_until_something_but_a_barrier_touches_it():
    spares = after(("barrier", range(6)), ("h", [0]), ("set_state", [2]), starts_at_zero=True)
    assert spares.clean([1], 9) == [3, 4, 5]
    assert spares.clean([1], 2) == [3, 4]
    assert spares.borrowed([1], 9) == [0, 2]


def test_no_qubit_is_clean_in_a_circuit_that_may_start_anywhere():
    spares = after(("measure", [3]), starts_at_zero=False)
    assert spares.clean([0], 9) == []
    assert spares.borrowed([0], 9) == [1, 2, 4, 5]
    assert spares.borrowed([0], -1) == []


def test_unused_qubits_that_are_not_lent_are_not_borrowed_either():
    spares = after(("cx", [0, 1]), starts_at_zero=True, lends=False)
    assert (spares.zeros(), spares.clean([0], 9), spares.borrowed([0], 9)) == (set(), [], [1])
