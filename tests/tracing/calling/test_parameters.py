import revkit_lite as rk


def test_arguments_bind_as_in_python():
    def weighed(first, /, second=3, *rest, scale=1, **named):
        return scale * (first + 2 * second) + sum(rest) + named.get("first", 0)

    def caller(x):
        return weighed(x) + weighed(1, x, x, 5, scale=2, first=x) + weighed(*[x], second=x)

    traced = rk.BooleanFunction.from_python(caller, 4)
    assert [traced(x) for x in range(16)] == [caller(x) for x in range(16)]
