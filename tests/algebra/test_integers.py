from revkit_lite.algebra.integers import is_prime, signed_digits


def test_primes_against_trial_division():
    wanted = [n for n in range(2, 600) if all(n % d for d in range(2, n))]
    assert [n for n in range(600) if is_prime(n)] == wanted


def test_signed_digits_sum_up_and_are_never_neighbours():
    for number in range(256):
        digits = dict(signed_digits(number, 8))
        assert sum(sign << position for position, sign in digits.items()) % 256 == number
        assert not any(position + 1 in digits for position in digits)
