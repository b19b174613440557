import revkit_lite as rk
from revkit_lite.compiler.readings import Readings
from revkit_lite.ir.layout import Layout


def length(x):
    count = 0
    while x:
        x, count = x >> 1, count + 1
    return count


def test_a_plain_function_is_planned_once():
    add = rk.BooleanFunction.from_python(lambda x, y: x + y, [20, 20])
    readings = Readings(add, Layout("output", 40, 21))
    assert readings.as_meant is readings.as_spelt
    assert readings.for_bits is add


def test_the_methods_for_bits_get_a_far_cheaper_meaning():
    looped, plain = (rk.BooleanFunction.from_python(f, [18], 5) for f in (length, int.bit_length))
    options = {"objective": "toffoli", "ancillas": 40}
    costs = [rk.cost(rk.synthesize(each, **options), "toffoli") for each in (looped, plain)]
    assert costs[0] == costs[1]
