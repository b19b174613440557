import revkit_lite as rk


def test_a_handler_runs_on_just_the_rows_that_raise():
    def guarded(a, b):
        try:
            quotient = a // b
        except ZeroDivisionError:
            quotient = 9
        finally:
            a += 1
        return quotient + a

    traced = rk.BooleanFunction.from_python(guarded, [3, 3])
    assert [traced(row) for row in range(64)] == [guarded(row % 8, row // 8) for row in range(64)]
