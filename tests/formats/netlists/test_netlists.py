import random

import pytest

import revkit_lite as rk
from revkit_lite.ir.function import make_function
from tests.formats.test_formats import AWKWARD
from tests.support import SAMPLES, random_graph


def values(function):
    return [function(row) for row in range(1 << function.num_inputs)]


@pytest.mark.parametrize("format", ["v", "blif", "bench", "bristol", "aag"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_sample_adders(format, encoding):
    text = (SAMPLES / f"sample.{format}").read_text().replace("\n", "\r\n")
    assert values(rk.loads_function(text.encode(encoding), format)) == [0, 1, 1, 2, 1, 2, 2, 3]


def test_dimacs_clauses_end_at_zero():
    assert values(rk.read_function(SAMPLES / "sample.cnf")) == [0, 1, 1, 0, 1, 0, 0, 0]
    assert values(rk.loads_function("p cnf 2 1\nx1 -2 0", "cnf")) == [1, 0, 0, 1]


@pytest.mark.parametrize(
    "comment", [b"cn\0\0\0\x02m\0\nwords\n", b"c\n" + bytes(range(256)) + bytes(99)]
)
def test_aiger_with_a_binary_comment(comment):
    for start in (b"aig 3 2 0 1 1\n6\n\x02\x02", b"aag 3 2 0 1 1\n2\n4\n6\n6 4 2\ni0 c\n"):
        assert values(rk.loads_function(start + comment, "aig")) == [0, 0, 0, 1]


def test_the_older_bristol_header_and_rarer_gates():
    text = "3 6\n1 1 2\n1 1 1 2 EQ\n1 1 0 3 INV\n4 2 3 1 2 1 4 5 MAND"
    assert values(rk.loads_function(text, "bristol")) == [1, 0, 3, 2]


@pytest.mark.parametrize("format", ["aig", "aag", "blif", "pla"])
@pytest.mark.parametrize("seed", range(8))
def test_a_graph_reads_back_whole(format, seed, tmp_path):
    rng = random.Random(seed)
    graph = random_graph(rng, 5, 100 if seed % 2 else 3, 6)
    function = make_function(graph, 5, 6, rng.choices(AWKWARD, k=5), rng.choices(AWKWARD, k=6))
    rk.write(function, tmp_path / f"f.{format}")
    assert rk.read_function(tmp_path / f"f.{format}") == function


def test_dont_cares_are_not_lost_silently():
    for function in (
        rk.BooleanFunction.from_truth_table("1-01"),
        rk.BooleanFunction.from_cubes(["0- 1", "-1 -"]),
    ):
        with pytest.warns(UserWarning, match="don't-cares"):
            assert values(rk.loads_function(rk.dumps(function, "blif"), "blif")) == values(function)


def module(body):
    return f"module m(a, y);\ninput [3:0] a; output [2:0] y;\n{body}\nendmodule"


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        ("~a[0]", lambda a: 6 | ~a & 1),
        ("{!a, &a[1:0], ^a}", lambda a: (not a) << 2 | (a & 3 == 3) << 1 | a.bit_count() & 1),
        ("{3{a[3]}} & 3'h5 | a[1]", lambda a: 5 * (a >> 3) | a >> 1 & 1),
        (
            "a == 4'd9 ? 3'b1_0 : a[0] && a[2] ? 7 : a >> 1",
            lambda a: 2 if a == 9 else 7 if a & 5 == 5 else a >> 1,
        ),
        ("16'h8421 >> a", lambda a: 0x8421 >> a & 7),
    ],
)
def test_verilog_widths(expression, wanted):
    assert values(rk.loads_function(module(f"assign y = {expression};"), "v")) == [
        *map(wanted, range(16))
    ]


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("v", module("always @(*) y = a;"), 'line 3: "always" is behavioural .* yosys'),
        ("v", module("assign y = a + 1;"), r'line 3: "\+" is behavioural'),
        ("v", module("assign y[1:0] = a;"), r'line 2: wire "y\[2\]" is not driven'),
        ("v", module("assign y = 3'bx;"), "line 3: .* x or z"),
        ("v", module("assign y = a;\nassign y = a;"), "line 4: .* already driven on line 3"),
        ("v", module("assign y = ~y;"), "line 3: .* cycle"),
        ("v", module("assign y = a[4];"), "line 3: .* no bits"),
        ("v", module("DFF r(y, a);"), "line 3: .* latch"),
        ("blif", ".inputs a\n.outputs y\n.latch a y", "line 3: .* latch"),
        ("blif", ".inputs a\n.outputs y\n.names a b y\n11 1", 'line 3: wire "b" is not driven'),
        ("blif", ".outputs y\n.names y y\n1 1", "line 2: .* cycle"),
        ("blif", ".inputs a\n.outputs y\n.names a y\n1 1\n0 0", "line 5: .* not both"),
        ("bench", "INPUT(a)\nOUTPUT(y)\ny = DFF(a)", "line 3: .* latch"),
        ("bench", "OUTPUT(y)\ny = NOT(z)\nz = NOT(y)", "line 2: .* cycle"),
        ("aag", "aag 1 0 1 0 0\n2 3", "line 1: .* latch"),
        ("aag", "aag 2 1 0 1 1\n2\n4", "line 3: the file ends"),
        ("aig", b"aig 3 2 0 1 1\n6\n\x82", "ends, or is damaged, in AND gate 1"),
        ("bristol", "1 3\n1 2\n1 1\n2 1 0 7 2 AND", "line 4: wire 7 is not driven"),
        ("cnf", "p cnf 2 2\n1 2 0", "declares 2 clauses"),
        ("cnf", "p cnf 2 1\n1 3 0", "line 2: literal 3"),
    ],
)
def test_errors_have_a_place(format, text, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.loads_function(text, format)
