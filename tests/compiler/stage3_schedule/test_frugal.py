import pytest

import revkit_lite as rk


def distance(x, y, u, v):
    return ((x - u) ** 2 + (y - v) ** 2) * (x + v)


def compiled(function, inputs, output, ancillas=None, form="add"):
    options = {"form": form, "measure": True, "ancillas": ancillas}
    return rk.compile_function(function, inputs, [output], **options)


def test_differences_are_erased_to_make_room():
    free = compiled(distance, [12] * 4, 40)
    tight = compiled(distance, [12] * 4, 40, ancillas=64)
    assert tight.verdict and tight(9, 2, 4, 7) == distance(9, 2, 4, 7)
    assert tight.num_qubits < free.num_qubits and rk.cost(tight) < 2.5 * rk.cost(free)
    assert sum(row.calls for row in tight.profile() if row.block == "add") > 6


def test_what_several_gates_read_is_erased_once():
    def chosen(x, y, z):
        return (x + y if x * y < z else y - z + 2**12) * z

    with pytest.raises(rk.LimitError, match=r"\d+ ancillas would do") as refusal:
        compiled(chosen, [12] * 3, 26, ancillas=10)
    fewest = int(str(refusal.value).split()[-4])
    tight = compiled(chosen, [12] * 3, 26, fewest)
    assert tight(3, 4, 99) == chosen(3, 4, 99)
    assert sum(row.calls for row in tight.profile() if row.block == "less") <= 4


@pytest.mark.parametrize("form", ["output", "add"])
def test_the_top_half_of_a_product_fits_in_170_qubits(form):
    whole = compiled(lambda x, y: x * y, [32, 32], 64, form=form)
    top = compiled(lambda x, y: x * y >> 32, [32, 32], 32, ancillas=74, form=form)
    assert top(2**32 - 1, 3 << 30) == (3 << 30) - 1
    assert top.verdict and top.num_qubits <= 170 and rk.cost(top) <= 2 * rk.cost(whole)
