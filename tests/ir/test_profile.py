import revkit_lite as rk

IN_PLACE = {"form": "in_place", "measure": True}


def mixed(x, y):
    y = (y + x) % 2**40
    x ^= y * y % 2**40
    return x, y


def test_rows_have_the_lines_of_the_source():
    routine, first = rk.compile_function(mixed, [40, 40], **IN_PLACE), mixed.__code__.co_firstlineno
    add, product = profile = routine.profile()
    assert add == (__file__, first + 1, "add", 1, 39, 119)
    assert (product.line, product.qubits) == (first + 2, routine.num_qubits)
    assert add.toffoli + product.toffoli == rk.cost(routine)
    assert str(profile).splitlines()[1].split()[:4] == [
        f"test_profile.py:{first + 1}",
        "add",
        "1",
        "39",
    ]


def test_a_branch_and_a_product_count_for_their_own_lines():
    def step(c, x, y):
        if c:
            x = 12345 * x % 52961
        y = y + x * x
        return c, x, (y + 1) % 52961

    profile = rk.compile_function(step, [1, rk.Mod(52961), rk.Mod(52961)], **IN_PLACE).profile()
    lines = {row.block: row.line - step.__code__.co_firstlineno for row in profile}
    assert (lines["scale"], lines["add_modular_square"]) == (2, 3)


def test_a_routine_that_is_called_keeps_its_own_lines():
    inner = rk.compile_function(mixed, [40, 40], **IN_PLACE)
    outer = rk.compile_function(lambda x, y: inner(*inner(x, y)), [40, 40], **IN_PLACE)
    assert [(row.line, row.calls, row.toffoli) for row in outer.profile()] == [
        (row.line, 2 * row.calls, 2 * row.toffoli) for row in inner.profile()
    ]
