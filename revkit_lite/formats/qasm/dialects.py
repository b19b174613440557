"""The gates that Amazon Braket's files, and pytket's for Quantinuum, call without defining them."""

from revkit_lite.formats.parsing.text import shown
from revkit_lite.formats.qasm.syntax import Application
from revkit_lite.ir.errors import RevkitError

HQSLIB = ('"hqslib1.inc"', '"hqslib1_dev.inc"')
# Other names for standard gates.
SYNONYMS = {
    "i": "id",
    "cnot": "cx",
    "ccnot": "ccx",
    "v": "sx",
    "vi": "sxdg",
    "cv": "csx",
    "si": "sdg",
    "ti": "tdg",
    "phaseshift": "p",
    "cphaseshift": "cp",
    "xx": "rxx",
    "zz": "rzz",
    "u1q": "prx",
}
_ROOTS = {"x": "sx", "cx": "csx", "z": "s", "cz": "cs", "s": "t"}

# As in `standard.py`: parameters, operands, and a body that has the gate's global phase.
UNDEFINED = {
    "cphaseshift00": (("t",), "ab", "x a; x b; cp(t) a,b; x a; x b"),
    "cphaseshift01": (("t",), "ab", "x a; cp(t) a,b; x a"),
    "cphaseshift10": (("t",), "ab", "x b; cp(t) a,b; x b"),
    "pswap": (("t",), "ab", "cx a,b; p(t) b; cx a,b; swap a,b"),
    "iswap": ((), "ab", "pswap(pi/2) a,b"),
    "yy": (("t",), "ab", "sdg a; sdg b; rxx(t) a,b; s a; s b"),
    "xy": (("t",), "ab", "cx a,b; crx(-t) b,a; cx a,b"),
    "ecr": ((), "ab", "s a; sx b; cx a,b; x a; gphase(-pi/4)"),
    "prx": (("t", "f"), "a", "rz(-f) a; rx(t) a; rz(f) a"),
    "gpi": (("f",), "a", "rz(-f) a; x a; rz(f) a"),
    "gpi2": (("f",), "a", "prx(pi/2, f) a"),
    "ms": (("f", "g", "t"), "ab", "rz(-f) a; rz(-g) b; rxx(t) a,b; rz(f) a; rz(g) b"),
    "rxxyyzz": (("t", "u", "w"), "ab", "rxx(t) a,b; yy(u) a,b; rzz(w) a,b"),
    "zz of hqslib": ((), "ab", "rzz(pi/2) a,b"),
}


def known_name(call: Application, has_hqslib: bool) -> str:
    """Return the name under which we know the gate of a statement, if the file does not define it.

    >>> from revkit_lite.formats.qasm.syntax import parse_application
    >>> known_name(parse_application("pow(0.5) @ cnot a, b"), False)
    'csx'
    """
    name = call.name.lower()
    name = "zz of hqslib" if name == "zz" and has_hqslib else SYNONYMS.get(name, name)
    if call.is_root and name not in _ROOTS:
        raise RevkitError(f"gate {shown(call.name)} takes whole powers only")
    return _ROOTS[name] if call.is_root else name
