import revkit_lite as rk
from revkit_lite.compiler.operators.bit_blasting import BitBlaster
from revkit_lite.ir.function import graph_of


def test_no_bits_are_derived_until_the_graph_is_asked_for(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(BitBlaster, "_words")
        function = rk.BooleanFunction.from_python(lambda a, b: a * b, [16, 16])
        assert function(300 | 7 << 16) == 2100
    assert graph_of(function).ands == 2 * 16 * 16 - 16


def test_a_constant_that_only_the_bits_show_still_serves_as_one():
    function = rk.BooleanFunction.from_python(lambda x: len("ab" * (x << 20 & 0xFFFFF)) + x, [40])
    assert function(9) == 9
