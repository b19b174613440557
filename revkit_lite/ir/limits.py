"""The sizes past which input is refused. docs/limits.md lists them for users."""

from revkit_lite.ir.errors import LimitError

MAX_FILE_BYTES = 256 << 20
MAX_LINES = 100_000
MAX_GATES = 10_000_000
MAX_STATEMENTS = 40_000_000  # of a synthesized program, which take about 1 GB
MAX_NESTING = 100
# A short file can call definitions that multiply. They may add this many gates to those written.
MAX_EXPANSION = 2_000_000
MAX_TABLE_INPUTS = 24
MAX_TABLE_BITS = 1 << 28
MAX_PERMUTATION_LINES = 26
MAX_CUBES = 20_000
MAX_WORD_BITS = 1 << 14


def check_limit(what: str, size: int, limit: int, advice: str = "") -> None:
    """Raise `LimitError` if `size` is above `limit`."""
    if size > limit:
        shown = f"{size:,}" if size < 10**30 else "more than 10^30"
        hint = f"; {advice}" if advice else ""
        raise LimitError(f"{what}: {shown} is above the limit of {limit:,}{hint}")


def check_table_size(inputs: int, outputs: int, advice: str = "") -> None:
    """Raise `LimitError` unless a truth table of this shape may be built."""
    check_limit("inputs of a truth table", inputs, MAX_TABLE_INPUTS, advice)
    check_limit("bits in a truth table", outputs << inputs, MAX_TABLE_BITS, advice)
