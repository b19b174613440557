import revkit_lite as rk

SPECIAL, PLAIN = 2**40 - 87, 0xC2B2AE3D27


def toffolis(function, modulus):
    routine = rk.compile_function(function, [rk.Mod(modulus)] * 3, form="in_place", measure=True)
    assert routine.verdict
    return rk.cost(routine)


def test_a_special_modulus_is_folded_and_a_square_takes_about_half():
    plain, special = (
        toffolis(lambda x, y, z, n=n: (x, y, (z + x * y) % n), n) for n in (PLAIN, SPECIAL)
    )
    square = toffolis(lambda x, y, z: (x, y, (z - x * x) % SPECIAL), SPECIAL)
    assert square < 0.65 * special and special < plain < 3.5 * 40**2
