"""The sizes past which input is refused. docs/limits.md lists them for users."""

from revkit_lite.ir.errors import LimitError

MAX_FILE_BYTES = 256 << 20  # holds the most gates in any format
MAX_LINES = 100_000  # an op's masks have a bit for each
MAX_GATES = 10_000_000  # about a gigabyte
MAX_STATEMENTS = 40_000_000  # of a synthesized program, which take about 1 GB
MAX_STREAMED_GATES = 1_000_000_000  # of a routine that is written or run: 15 GB, or ten minutes
MAX_NESTING = 100  # well within Python's stack
# A short file can call definitions that multiply. They may add this many gates to those written.
MAX_EXPANSION = 2_000_000
MAX_TABLE_INPUTS = 24  # 2 MB for each output
MAX_TABLE_BITS = 1 << 28  # 32 MB for all outputs
MAX_PERMUTATION_LINES = 26  # its images take 512 MB
MAX_CUBES = 20_000  # minimizing compares every pair
MAX_WORD_BITS = 1 << 14  # holds the product of two 8,192-bit numbers
MAX_DECIMALS = 640  # digits of a traced numeral, above which Python may refuse to convert it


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
