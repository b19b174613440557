"""Tables on aligned intervals, and piecewise polynomials that approximate nothing."""

from revkit_lite.ir.piecewise import Piecewise, Shifter, StepTable, TruncatedProduct


def aligned_intervals(rng, start, bits, chance=0.75):
    """Return the start and the bits of each. Half of the range is sure to be split."""
    if not bits or rng.random() > chance:
        return [(start, bits)]
    halves = (start, start + 2 ** (bits - 1))
    return [each for half in halves for each in aligned_intervals(rng, half, bits - 1, chance)]


def some_intervals(rng, bits, chance=0.75):
    halves = (0, 2 ** (bits - 1))
    return [each for half in halves for each in aligned_intervals(rng, half, bits - 1, chance)]


def table_on(rng, intervals, width, below=None):
    values = tuple(rng.randrange(below or 2**width) for _ in intervals)
    return StepTable(tuple(start for start, _ in intervals), values, width)


def step_tables(rng, bits, widths, chance=0.75):
    intervals = some_intervals(rng, bits, chance)
    return tuple(table_on(rng, intervals, width) for width in widths)


def any_polynomial(rng, bits):
    """Only the last sum never wraps around."""
    fold, degree = rng.choice(["", "complement", "negate"]), rng.randrange(3)
    intervals = some_intervals(rng, bits - (fold == "complement"))
    products = tuple(
        TruncatedProduct(rng.randint(1, 2), 3, rng.randint(-1, 1)) for _ in range(degree)
    )
    most = rng.randrange(3) if degree else 0
    shifter = Shifter(3, max(each.rows for each in products), most) if degree else Shifter(0, 0, 0)
    added = products[0].most if degree else 0
    width = max(added.bit_length() + 1, 3)
    first = table_on(rng, intervals, width, below=2**width - added)
    return Piecewise(
        bits,
        fold,
        bool(fold) and rng.random() < 0.5,
        tuple(size for _, size in intervals),
        shifter,
        table_on(rng, intervals, most.bit_length(), below=most + 1),
        (first, *(table_on(rng, intervals, 3) for _ in products)),
        products,
        rng.randint(-1, 1),
    )
