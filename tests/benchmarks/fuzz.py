"""Fuzz one reader with atheris: `python -m tests.benchmarks.fuzz FORMAT [SECONDS]`.

A reader may raise nothing but RevkitError, and what it accepts must survive being written and
read again. A finding is saved in the temporary folder that the run prints.
"""

import random
import re
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import atheris
import attrs

with atheris.instrument_imports(include=["revkit_lite"]):
    import revkit_lite as rk

    # The readers load on first use, which must happen here for them to be instrumented.
    rk.dumps(rk.Circuit(1), "real")
    rk.dumps(rk.BooleanFunction.from_expression("a"), "pla")
    rk.loads_function("p cnf 1 1\n1 0\n", "cnf")

from tests.generators.verilog import design  # after the library, which must be instrumented

SAMPLES = Path(__file__).parents[1] / "samples"
NETLISTS = ("aig", "aag", "blif", "bench", "v", "bristol", "cnf")
RARER = {  # constructs that the samples lack
    "v": [
        *(design(random.Random(seed))[0] for seed in range(8)),
        "module m(input [1:0] a, output y, z); \\$lut #(.WIDTH(2), .LUT(4'h6)) l(.A(a), .Y(y)); "
        "\\$sop #(.WIDTH(2), .DEPTH(1), .TABLE(4'h9)) s(.A(a), .Y(z)); endmodule",
        "module n(input a, output y); \\$_AOI3_ c(.A(a), .B(a), .C(0), .Y(y)); endmodule "
        "module m(input [1:0] a, output [1:0] y); n u[1:0] (a, y); endmodule",
    ],
    "blif": [
        ".inputs a b\n.outputs y z\n.subckt $lut A[0]=a A[1]=$true Y=y\n.param WIDTH 10\n"
        ".param LUT 0110\n.gate $sop A=b Y=z\n.param WIDTH 1\n.param DEPTH 1\n.param TABLE 01\n"
    ],
    "qasm3": [
        "bit[1] b;\n#pragma braket verbatim\nbox{ cnot $0, $3; }\npow(0.5) @ x $1; v $1;\n"
        "#pragma braket unitary([[0, 1.0], [1.0, 0]]) $2\nb[0] = measure $0;\n",
        'include "hqslib1.inc"; qreg q[4]; creg m[1]; reset q[0]; ccx q[2],q[1],q[0]; ZZ q[1],q[2];'
        "RZZ(-pi/2) q[1],q[2]; h q[0]; measure q[0] -> m[0]; if (m == 1) { cz q[2],q[1]; x q[0]; }",
        "qubit[3] q; h q[2]; cp(pi/2) q[2],q[1]; cp(pi/4) q[2],q[0]; h q[1]; cp(pi/2) q[1],q[0];"
        "h q[0]; z q[0]; s q[1]; t q[2]; p(pi/8) q[0]; p(-pi/8) q[0]; h q[0]; cp(-pi/2) q[1],q[0];"
        "h q[1]; cp(-pi/4) q[2],q[0]; cp(-pi/2) q[2],q[1]; h q[2];",
    ],
    "kmx": [
        "R q2\nCX q0 q2\nHMR q2 b0\nR q2\nCX q1 q2\nHMR q2 b1\nBIT_INVERT b0 if b1\nZ q0 if b0\n"
        "PUSH_CONDITION if b1\nZ q0\nZ q1\nR q2\nBIT_STORE0 b0\nPOP_CONDITION\nCSWAP q0 q1 q3\n"
    ],
    "aig": [b"aig 3 2 0 1 1\n6\n\x02\x02cn\0\0\0\x02m\0\nwords\n"],
}
SMALL = 64  # lines or gates; larger results are not written back, to keep the runs quick


def check(data, format):
    is_function = format in ("pla", "spec", *NETLISTS)
    load = rk.loads_function if is_function else partial(rk.loads, clean=[0][: b"reset" in data])
    try:
        item = load(data, format)
    except rk.RevkitError as error:
        assert "\n" not in str(error)
        return
    if format in NETLISTS:
        if item.num_inputs <= 8 and item.num_outputs <= SMALL:
            again, rows = load(rk.dumps(item, "aig"), "aig"), range(1 << item.num_inputs)
            assert list(map(again, rows)) == list(map(item, rows))
    elif is_function and item.num_inputs + item.num_outputs <= SMALL:
        assert load(rk.dumps(item, format), format) == item
    elif not is_function and max(item.num_lines, len(item)) <= SMALL:
        assert rk.loads(rk.dumps(item, "real"), "real") == attrs.evolve(item, measurements=())


def seeds(format):
    """Return the format's samples, and what our writer makes of awkward names and wide gates."""
    texts = [path.read_bytes() for path in SAMPLES.rglob(f"*.{format}*")]
    if format in NETLISTS:
        item = rk.BooleanFunction.from_expression(["a & b ^ c", "~a | c"])
        written = [rk.dumps(item, format)] if format in ("aig", "aag", "blif") else []
        written += RARER.get(format, [])
        return texts + [text.encode() if isinstance(text, str) else text for text in written]
    if format in ("pla", "spec"):
        item = rk.BooleanFunction.from_truth_table([0, 1, None, 3], input_names=["a b", "-c"])
    else:
        gates = [rk.toffoli(0, ~1, 2, 3, 4), rk.fredkin(0, 1, 2), rk.peres(0, 1, 2)]
        item = rk.Circuit(
            6, gates, names=["a b", "-c", "d'", "#", "e", "f"], buses=[("state", "s", (0,), 1)]
        )
    return [*texts, *(text.encode() for text in [rk.dumps(item, format), *RARER.get(format, [])])]


def main(format, seconds="600"):
    warnings.simplefilter("ignore")
    folder = Path(tempfile.mkdtemp(prefix=f"fuzz-{format}-"))
    (folder / "corpus").mkdir()
    words = set()
    for number, text in enumerate(seeds(format)):
        (folder / "corpus" / str(number)).write_bytes(text)
        words.update(re.findall(r"[.\w+]{2,20}", text.decode("latin-1"), re.ASCII))
    (folder / "words").write_text("".join(f'"{word}"\n' for word in sorted(words)))
    print("findings go to", folder)
    options = [f"-max_total_time={seconds}", "-timeout=60", "-max_len=2000"]
    options += [f"-dict={folder / 'words'}", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(folder / "corpus"), *options], lambda data: check(data, format))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
