"""The gates of qelib1.inc and stdgates.inc, each a controlled one- or two-line base gate."""

import cmath
import math
from collections.abc import Callable

from revkit_lite.ir.gate import Kind
from revkit_lite.lifting.operations import Matrix


def _u(theta: float, phi: float, lam: float, phase: float = 0.0) -> Matrix:
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    turn = [cmath.rect(1, angle % math.tau) for angle in (phase, phi, lam)]
    return (
        turn[0] * cos,
        -turn[0] * turn[2] * sin,
        turn[0] * turn[1] * sin,
        turn[0] * turn[1] * turn[2] * cos,
    )


_PI = math.pi
# Each base gate's number of parameters, and its matrix.
MATRICES: dict[str, tuple[int, Callable[..., Matrix]]] = {
    "id": (0, lambda: (1, 0, 0, 1)),
    "x": (0, lambda: (0, 1, 1, 0)),
    "y": (0, lambda: (0, -1j, 1j, 0)),
    "z": (0, lambda: (1, 0, 0, -1)),
    "h": (0, lambda: _u(_PI / 2, 0, _PI)),
    "s": (0, lambda: (1, 0, 0, 1j)),
    "sdg": (0, lambda: (1, 0, 0, -1j)),
    "t": (0, lambda: _u(0, 0, _PI / 4)),
    "tdg": (0, lambda: _u(0, 0, -_PI / 4)),
    "sx": (0, lambda: _u(_PI / 2, -_PI / 2, _PI / 2, _PI / 4)),
    "sxdg": (0, lambda: _u(-_PI / 2, -_PI / 2, _PI / 2, -_PI / 4)),
    "p": (1, lambda angle: _u(0, 0, angle)),
    "rx": (1, lambda angle: _u(angle, -_PI / 2, _PI / 2)),
    "ry": (1, lambda angle: _u(angle, 0, 0)),
    "rz": (1, lambda angle: _u(0, 0, angle, -angle / 2)),
    "u2": (2, lambda phi, lam: _u(_PI / 2, phi, lam)),
    "u": (3, _u),
    "u_phased": (4, _u),
    "gphase": (1, lambda angle: _u(0, 0, 0, angle)),
}
REVERSIBLE: dict[str, Kind] = {"x": "toffoli", "swap": "fredkin", "sx": "v", "sxdg": "v_dagger"}

# Each standard name's number of controls, and its base gate.
STANDARD: dict[str, tuple[int, str]] = {
    **{base: (0, base) for base in (*MATRICES, "swap") if base != "u_phased"},
    **{f"c{base}": (1, base) for base in (*REVERSIBLE, "y", "z", "h", "s", "sdg", "p")},
    **{f"c{base}": (1, base) for base in ("rx", "ry", "rz")},
    "u1": (0, "p"),
    "phase": (0, "p"),
    "u3": (0, "u"),
    "cu1": (1, "p"),
    "cphase": (1, "p"),
    "cu3": (1, "u"),
    "cu": (1, "u_phased"),
    "ccx": (2, "x"),
    "ccz": (2, "z"),
    "c3x": (3, "x"),
    "c4x": (4, "x"),
    "c3sqrtx": (3, "sx"),
}

# Qiskit's OpenQASM 2 uses these without defining them: relative-phase Toffoli gates, and others.
_HALF_TURN = "h d; t d; cx c,d; tdg d; h d"
UNDEFINED = {
    "rccx": ((), "abc", "h c; t c; cx b,c; tdg c; cx a,c; t c; cx b,c; tdg c; h c"),
    "rc3x": (
        (),
        "abcd",
        f"{_HALF_TURN}; cx a,d; t d; cx b,d; tdg d; cx a,d; t d; cx b,d; tdg d; {_HALF_TURN}",
    ),
    "rzz": (("t",), "ab", "cx a,b; rz(t) b; cx a,b"),
    "rxx": (("t",), "ab", "cx a,b; rx(t) a; cx a,b"),
}


def targets_of(base: str) -> int:
    """Return how many lines a base gate acts on."""
    return {"swap": 2, "gphase": 0}.get(base, 1)
