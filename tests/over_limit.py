"""Inputs past each stated limit. Tests check the refusal; a benchmark checks its speed."""

import revkit_lite as rk


def _real_chain(levels, calls):
    rows = [".variables a", ".define g0x a", "t1 a", ".enddefine"]
    for level in range(levels):
        rows += [f".define g{level + 1}x a", *[f"g{level}x a"] * calls, ".enddefine"]
    return rk.loads("\n".join([*rows, ".begin", f"g{levels}x a", ".end"]), "real")


def _qasm_chain(levels, calls, core):
    rows = ["qreg q[1];", f"gate g0 a {{ {core} }}"]
    rows += [f"gate g{level + 1} a {{ {f'g{level} a; ' * calls}}}" for level in range(levels)]
    return rk.loads("\n".join([*rows, f"g{levels} q[0];"]), "qasm")


def _verilog_chain(levels):
    rows = ["module m0(input a, output y); not (y, a); endmodule"]
    rows += [
        f"module m{k + 1}(input a, output y); m{k} u(a, w), v(w, y); endmodule"
        for k in range(levels)
    ]
    return rk.loads_function("\n".join(rows), "v")


def _blif_chain(levels):
    rows = [
        f".model m{k}\n.inputs a\n.outputs y\n.subckt m{k + 1} a=a y=w\n.subckt m{k + 1} a=w y=y"
        for k in range(levels)
    ]
    rows.append(f".model m{levels}\n.inputs a\n.outputs y\n.names a y\n0 1")
    return rk.loads_function("\n".join(rows), "blif")


def _spec(count):
    return rk.loads_function(f".variables {' '.join(map(str, range(count)))}\n.begin\n", "spec")


def _parity(count):
    return rk.BooleanFunction.from_anf([[(i,) for i in range(count)]], count)


def _pairs(count):
    cubes = ["--" * i + "11" + "--" * (count - i - 1) for i in range(count)]
    return rk.BooleanFunction.from_cubes(cubes)


CASES = {
    "numvars": lambda: rk.loads(".numvars 999999999\n", "real"),
    "numvars of 5,000 digits": lambda: rk.loads(".numvars " + "9" * 5000, "real"),
    "pla inputs": lambda: rk.loads_function(".i 1000000000\n.o 1\n", "pla"),
    "pla outputs": lambda: rk.loads_function(".i 1\n.o 1000000000\n", "pla"),
    "spec variables": lambda: _spec(40),
    "aiger inputs": lambda: rk.loads_function("aig 999999999 999999999 0 0 0\n", "aig"),
    "bristol inputs": lambda: rk.loads_function("0 999999999\n1 999999999\n1 1\n", "bristol"),
    "dimacs variables": lambda: rk.loads_function("p cnf 999999999 1\n1 0\n", "cnf"),
    "verilog vector": lambda: rk.loads_function(
        "module m(a); input [999999999:0] a; endmodule", "v"
    ),
    "verilog doubling": lambda: _verilog_chain(40),
    "blif doubling": lambda: _blif_chain(40),
    "traced power": lambda: rk.BooleanFunction.from_python(lambda a: a << 10**9, [8]),
    "traced product": lambda: rk.BooleanFunction.from_python(lambda a, b: a * b, [8000, 8000]),
    "traced quotient": lambda: rk.BooleanFunction.from_python(
        lambda a, b: a // (b + 1), [8000] * 2
    ),
    "traced modular power": lambda: rk.BooleanFunction.from_python(
        lambda e: pow(3, e, 2**2047 + 1), [2048]
    ),
    "register": lambda: rk.loads("qreg q[999999999];", "qasm"),
    "controls": lambda: rk.loads("qubit q; ctrl(999999999) @ x q;", "qasm3"),
    "power": lambda: rk.loads("qubit q; pow(99999) @ pow(99999) @ x q;", "qasm3"),
    "lines": lambda: rk.Circuit(10**9),
    "rows": lambda: rk.loads(".variables a\n.begin\n" + "t1 a\n" * 10_000_001, "real"),
    "statements": lambda: rk.loads("qubit q;" + "x q;" * 10_000_001, "qasm3"),
    "real self-call": lambda: rk.loads(".variables a\n.define g a\ng a\n.enddefine", "real"),
    "real doubling": lambda: _real_chain(60, 2),
    "real nesting": lambda: _real_chain(2000, 1),
    "modules in modules": lambda: rk.loads("".join(f".module m{i}\n" for i in range(5000)), "real"),
    "qasm self-call": lambda: rk.loads("gate g a { g a; }", "qasm"),
    "qasm doubling": lambda: _qasm_chain(60, 2, "x a;"),
    "qasm doubling of nothing": lambda: _qasm_chain(60, 2, ""),
    "qasm doubling of rotations": lambda: _qasm_chain(60, 2, "rx(1) a;"),
    "qasm nesting": lambda: _qasm_chain(2000, 1, "x a;"),
    "broadcasts": lambda: rk.loads("qreg q[10000];" + "x q;" * 10000, "qasm"),
    "brackets": lambda: rk.loads(f"qubit q; gate g(t) a {{ p(t) a; }} g({'(' * 5000}) q;", "qasm3"),
    "permutation": lambda: rk.permutation(rk.Circuit(40)),
    "callable": lambda: rk.BooleanFunction.from_callable(abs, 40),
    "spec of a wide function": lambda: rk.dumps(_parity(40), "spec"),
    "in-place synthesis": lambda: rk.synthesize_permutation(range(1 << 40)),
    "transformation": lambda: rk.synthesize_permutation(range(1 << 13), method="transformation"),
    "esop": lambda: rk.synthesize(_pairs(60), method="esop"),
    "homogeneous": lambda: rk.synthesize(
        rk.BooleanFunction.from_cubes(["0" * 40]), method="homogeneous"
    ),
}
