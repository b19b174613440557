import pytest

import revkit_lite as rk
from tests.formats.netlists.test_netlists import values

WIDE_TABLE = 0x1234_5678_9ABC_DEF0_0FED_CBA9_8765_4321
CELLS = [
    ("$_AOI3_", "ABC", {}, lambda a, b, c: not ((a and b) or c)),
    ("$_OAI3_", "ABC", {}, lambda a, b, c: not ((a or b) and c)),
    ("$_AOI4_", "ABCD", {}, lambda a, b, c, d: not ((a and b) or (c and d))),
    ("$_OAI4_", "ABCD", {}, lambda a, b, c, d: not ((a or b) and (c or d))),
    ("$_NMUX_", "ABS", {}, lambda a, b, s: not (b if s else a)),
    ("$_MUX4_", "ABCDST", {}, lambda *x: x[x[4] + 2 * x[5]]),
    ("$lut", 2, {"WIDTH": 2, "LUT": 0b0010}, lambda a, b: a and not b),
    ("$lut", 7, {"WIDTH": 7, "LUT": WIDE_TABLE}, None),
    ("$sop", 2, {"WIDTH": 2, "DEPTH": 2, "TABLE": 0b1001_0010}, lambda a, b: a or b),
]


@pytest.mark.parametrize(("name", "ports", "parameters", "logic"), CELLS)
def test_a_cell_in_verilog_and_in_blif(name, ports, parameters, logic):
    count = ports if parameters else len(ports)
    formal = [f"A[{k}]" for k in range(count)] if parameters else ports
    blif = [f".inputs {' '.join(f'x{k}' for k in range(count))}", ".outputs y"]
    blif += [f".subckt {name} Y=y " + " ".join(f"{p}=x{k}" for k, p in enumerate(formal))]
    blif += [f".param {key} {value:b}" for key, value in parameters.items()]
    given = ", ".join(f".{key}('d{value})" for key, value in parameters.items())
    wires = ".A(x)" if parameters else ", ".join(f".{p}(x[{k}])" for k, p in enumerate(ports))
    verilog = f"module m(input [{count - 1}:0] x, output y); \\{name} #({given}) c({wires}, .Y(y));"
    wanted = [
        logic(*(row >> k & 1 for k in range(count))) if logic else WIDE_TABLE >> row & 1
        for row in range(1 << count)
    ]
    assert values(rk.loads_function("\n".join(blif), "blif")) == wanted
    assert values(rk.loads_function(verilog + " endmodule", "v")) == wanted


def test_constants_that_blif_leaves_implied():
    text = ".inputs a\n.outputs y z\n.names a $true y\n11 1\n.gate $_OR_ A=a B=$false Y=z"
    assert values(rk.loads_function(text, "blif")) == [0, 3]


def test_a_table_without_its_parameters_says_how_to_get_them():
    with pytest.raises(rk.RevkitError, match=r"line 3: .* write_blif needs -param"):
        rk.loads_function(".inputs a\n.outputs y\n.subckt $lut A=a Y=y", "blif")
