"""Powers of one word are the same term if their exponents agree, whatever chain reached them.

That is so modulo a prime, and in GF(2^n). A chain of hundreds of products then needs no proof.
"""

from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.algebra.binary_fields import least_exponent
from revkit_lite.algebra.integers import is_prime
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.terms import BitTerms, Quantity


class _Ring(NamedTuple):
    modulus: int
    is_of_polynomials: bool


class _Power(NamedTuple):
    root: Quantity
    exponent: int


class Powers(Quantities):
    """Makes words, and remembers which are powers of others.

    >>> from revkit_lite.ir.word_operators import Operator
    >>> words = Powers(BitTerms(rows=0))
    >>> x = power = words.input(8, [])
    >>> for _ in range(8):
    ...     power = words.apply(Operator.FIELD_PRODUCT, power, power, detail=(8, 0x11B))
    >>> power is x
    True
    """

    def __init__(self, terms: BitTerms) -> None:
        super().__init__(terms)
        self._powers: dict[tuple[Quantity, _Ring], _Power] = {}

    def _as_a_power(self, word: Quantity, ring: _Ring) -> _Power:
        return self._powers.get((word, ring), _Power(word, 1))

    def _power(self, base: Quantity, exponent: Quantity, modulus: Sequence[Quantity]) -> Quantity:
        """Modulo a prime p, fixed exponents count modulo p - 1, by Fermat's little theorem."""
        prime = modulus[0].low if modulus and modulus[0].low == modulus[0].high else 0
        if not (0 < exponent.low == exponent.high and prime > 2 and is_prime(prime)):
            return super()._power(base, exponent, modulus)
        root, earlier = self._as_a_power(base, ring := _Ring(prime, is_of_polynomials=False))
        count = (earlier * exponent.low - 1) % (prime - 1) + 1
        result = super()._power(root, self.constant(count), modulus)
        if result is not root:
            self._powers.setdefault((result, ring), _Power(root, count))
        return result

    def _field_product(self, x: list[int], y: list[int], modulus: int) -> Quantity:
        ring, size = _Ring(modulus, is_of_polynomials=True), len(x)
        first, second = (self._as_a_power(self.of_bits(bits), ring) for bits in (x, y))
        if first.root is not second.root or size != modulus.bit_length() - 1:
            return super()._field_product(x, y, modulus)
        power = _Power(first.root, least_exponent(first.exponent + second.exponent, modulus))
        if power.exponent == 1:
            return power.root
        if (power, ring) not in self._made:
            word = self.of_bits(self.bits(super()._field_product(x, y, modulus), size))
            self._made[power, ring] = word
            self._powers.setdefault((word, ring), power)
        return self._made[power, ring]
