import random
import shutil
import subprocess

import pytest

import revkit_lite as rk
from tests.formats.netlists.test_netlists import module, values
from tests.generators.verilog import design, verilog_case


def wide(expression):
    text = f"module m(input [39:0] a, output [39:0] y); assign y = {expression}; endmodule"
    return rk.loads_function(text, "v")


def test_every_bit_of_an_unsized_constant_counts():
    assert [*map(wide("a == 4294967301"), (5, 4294967301))] == [0, 1]
    assert wide("a ^ 'h100000000")(1) == 2**32 + 1
    assert wide("2147483648")(0) == 2**31


@pytest.mark.parametrize(
    ("body", "wanted"),
    [
        ("supply1 [3:0] v; assign y = v[3:1];", lambda a: 7),
        ("assign #(1:2:3, 4) y = a;", lambda a: a & 7),
        ("wire [2:0] #1.5e0 w = a; assign #2ns y = w;", lambda a: a & 7),
        ("assign y = {a === 4'd3, a !== 5};", lambda a: (a == 3) << 1 | (a != 5)),
        ("and g[2:0] (y, a[2:0], a[3]);", lambda a: a & 7 if a >> 3 else 0),
        ("not (y[0], a[0]), (y[1], a[1]), g(y[2], a[2]);", lambda a: ~a & 7),
        ("specify specparam t = 1; (a *> y) = t; endspecify assign y = a;", lambda a: a & 7),
        ("wire signed [1:0] s = a; assign y = s;", lambda a: a & 3 | (a & 2) << 1),
        ("wire signed [1:0] s = a; assign y = s | 1'b0;", lambda a: a & 3),
        ("assign y = $signed(a) >>> 2;", lambda a: a >> 2 | (a & 8) >> 1),
        ("assign y = $signed(a) == -3;", lambda a: a == 13),
        ("assign y = a[1 +: 2];", lambda a: a >> 1 & 3),
    ],
)
def test_what_netlists_hold(body, wanted):
    assert values(rk.loads_function(module(body), "v")) == [*map(wanted, range(16))]


def test_an_array_of_modules_and_a_library_with_unused_cells():
    cells = "".join(
        f"`celldefine\nmodule {name}(output y, input a, b); {name[:-1]} (y, a, b); endmodule\n"
        "`endcelldefine\n"
        for name in ("xor2", "or2")
    )
    function = rk.loads_function(cells + module("xor2 u[0:2] (y, a[2:0], a[3]);"), "v")
    assert values(function) == [a & 7 ^ 7 * (a >> 3) for a in range(16)]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("assign y = a[0:1];", r"line 3: the select \[0:1\] runs against"),
        ("assign y = a[1'bx];", "line 3: an index has an x"),
        ("assign y = a['h10000000000];", "line 3: an index.* above the limit"),
        ("and g[2:0] (y, a, a[0]);", "line 3: an operand has 4 bits"),
        ("assign (highz0, strong1) y = a;", 'line 3: "highz0" stands where'),
        ("specify", '"endspecify" is due'),
    ],
)
def test_what_is_not_verilog(body, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.loads_function(module(body), "v")


@pytest.mark.parametrize("seed", range(60))
def test_generated_modules(seed):
    verilog_case(random.Random(seed))


def by_icarus(text, top, rows, folder):
    """The standard's widths need a flag, under which Icarus cuts unsized numbers to 32 bits."""
    ports, at = [], 0
    for net in top.inputs:
        ports.append(f"x[{at + net.width - 1}:{at}]")
        at += net.width
    steps = "".join(f'x = {at}\'d{row}; #100 $display("%b", y);\n' for row in rows)
    bench = f"module bench; reg [{at - 1}:0] x; wire [{top.output.width - 1}:0] y;\n"
    bench += f"top t({', '.join(ports)}, y); initial begin {steps} end endmodule"
    (folder / "t.v").write_text(text + bench)
    command = ["iverilog", "-gstrict-expr-width", "-s", "bench", "t.v"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    printed = subprocess.check_output(["vvp", "a.out"], cwd=folder, text=True)
    return [int(row, 2) for row in printed.split()]


@pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")
@pytest.mark.parametrize("seed", range(20))
def test_icarus_agrees_with_the_generator(seed, tmp_path):
    text, top, rows = design(random.Random(seed))
    assert by_icarus(text, top, rows, tmp_path) == list(map(top, rows))
