"""Whether a circuit computes a Boolean function, on the rows where the function is specified."""

from collections.abc import Callable

from revkit_lite.analysis.marks import trusted_garbage
from revkit_lite.analysis.proof.miter import Miter, every_row
from revkit_lite.analysis.sampling import run_steps
from revkit_lite.analysis.verdict import Verdict, proved, refuted, undecided
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.cover import Cover
from revkit_lite.ir.cubes import bits, literals_of
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, cover_of, table_of
from revkit_lite.ir.limits import MAX_TABLE_INPUTS
from revkit_lite.ir.steps import NOT, Step, steps_of


def realizes(
    circuit: Circuit,
    function: BooleanFunction,
    ignore_garbage: bool,
    judge: Callable[[Miter], Verdict],
    table_bits: int = 0,
) -> Verdict:
    """Check the layout that `synthesize` gives, or one in place if the widths call for that.

    A wide cover goes to `judge`, unless the tables of all lines take at most `table_bits`.
    """
    inputs, count, width = function.num_inputs, function.num_outputs, circuit.num_lines
    in_place = inputs == count and inputs <= width < inputs + count
    if width < inputs + count and not in_place:
        raise RevkitError(
            f"a function of {inputs} inputs and {count} outputs needs {inputs + count} lines, "
            f"but the circuit has {width}"
        )
    outputs = range(count) if in_place else range(inputs, inputs + count)
    constants = (None,) * inputs + tuple(value or 0 for value in circuit.constants[inputs:])
    garbage = trusted_garbage(circuit)
    restored = [
        line
        for line in range(width)
        if line not in outputs and not (ignore_garbage and garbage[line])
    ]
    steps, cover = steps_of(circuit.gates), cover_of(function)
    affordable = inputs <= MAX_TABLE_INPUTS and width << inputs <= table_bits
    if cover and inputs > NARROW_INPUTS and not affordable:
        verdict = judge(_checker(steps, cover, constants, outputs, restored))
        row = verdict.counterexample
        return verdict if row is None else refuted(row & (1 << width) - 1)
    sample, table = every_row(constants), table_of(function)
    planes, non_boolean = run_steps(steps, sample)
    wrong = 0
    for line, on, care in zip(outputs, table.on, table.care, strict=True):
        wrong |= (planes[line] ^ on) & care
    for line in restored:
        wrong |= planes[line] ^ sample.planes[line]
    if wrong := wrong & ~non_boolean:
        return refuted(sample.row(wrong & -wrong))
    if non_boolean:
        return undecided("V gates leave a control or an output that is not Boolean")
    return proved("every input was simulated")


def _checker(
    steps: list[Step],
    cover: Cover,
    constants: tuple[int | None, ...],
    outputs: range,
    restored: list[int],
) -> Miter:
    """Wrap the circuit in gates that evaluate the cover and raise a flag for each wrong output."""
    before: list[Step] = []
    after: list[Step] = []
    width = len(constants)

    def fresh(into: list[Step], *products: tuple[int, ...]) -> int:
        nonlocal width
        into += [(NOT, controls, width) for controls in products]
        width += 1
        return width - 1

    sets: list[tuple[list[int], ...]] = [([], [], []) for _ in outputs]
    for care, ones, *masks in cover.rows:
        cube = fresh(before, literals_of(care, ones))
        for part, mask in enumerate(masks):
            for output in bits(mask):
                sets[output][part].append(cube)
    flags = []
    for line, (on, off, free) in zip(outputs, sets, strict=True):
        cared = tuple(~cube for cube in free)
        if cover.type == "esop":
            wanted = fresh(before, *((cube,) for cube in on))
        else:
            wanted = ~fresh(before, tuple(~cube for cube in on))
        if cover.type in ("fr", "fdr"):
            cared += (~fresh(before, tuple(~cube for cube in on + off)),)
        flags.append(fresh(after, (fresh(after, (line,), (wanted,)), *cared)))
    padding = (0,) * (width - len(constants))
    return Miter([*before, *steps, *after], [], constants + padding, (*flags, *restored))
