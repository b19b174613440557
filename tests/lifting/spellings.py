"""Many ways to spell reversible gates in Clifford+T, as rows of (name, lines)."""

import numpy as np

import revkit_lite as rk

RCCX = "h c;t c;cx b c;tdg c;cx a c;t c;cx b c;tdg c;h c"
TOFFOLI = [
    "h c;cx b c;tdg c;cx a c;t c;cx b c;tdg c;cx a c;t b;t c;h c;cx a b;t a;tdg b;cx a b",
    "h c;t a;t b;t c;cx b a;cx c b;cx a c;tdg b;cx a b;tdg a;tdg b;t c;cx c b;cx a c;cx b a;h c",
    f"cz a c;tdg a;tdg b;cx a b;t b;cx a b;{RCCX}",
    "h c;ccz a b c;h c",
    "ccx a b c",
]
CNOT = ["cx a b", "h b;cz a b;h b", "h a;h b;cx b a;h a;h b", "s a;cx a b;sdg a"]
NOT = ["x a", "h a;z a;h a", "h a;s a;h a;h a;s a;h a", "s a;h a;s a;h a;s a;h a;x a"]
_HALF = np.exp(0.25j * np.pi)
_PHASES = {"t": _HALF, "s": 1j, "z": -1, "sdg": -1j, "tdg": 1 / _HALF, "cz": -1, "ccz": -1}


def placed(text, lines):
    rows = (row.split() for row in text.split(";"))
    return [(name, [lines["abc".index(x)] for x in operands]) for name, *operands in rows]


def spelt(rng, circuit):
    rows = []
    for gate in circuit:
        flips = [("x", [line]) for line in gate.negative_controls]
        spelling = rng.choice([NOT, CNOT, TOFFOLI][len(gate.controls)])
        rows += [*flips, *placed(spelling, gate.lines), *flips]
    if circuit.num_lines > 3 and rng.random() < 0.5:  # phases that cancel only far apart
        a, b, c = rng.sample(range(circuit.num_lines), 3)
        middle = rows[: rng.randint(0, len(rows))]
        rows = placed(RCCX, (a, b, c)) + middle + undone(middle) + placed(RCCX, (a, b, c)) + rows
    return rows


def undone(rows):
    inverses = {"t": "tdg", "tdg": "t", "s": "sdg", "sdg": "s"}
    return [(inverses.get(name, name), lines) for name, lines in reversed(rows)]


def interleaved(rng, rows):
    """Schedule the rows as early as they can go, or in any order that their lines allow."""
    clock, keyed, jitter = {}, [], rng.choice([0, 0, 1, 5])
    for row in rows:
        time = max(clock.get(line, 0) for line in row[1]) + 1 + jitter * rng.random()
        clock.update(dict.fromkeys(row[1], time))
        keyed.append((time, row))
    return [row for _, row in sorted(keyed, key=lambda pair: pair[0])]


def stray(rng, width):
    name = rng.choice(["t", "tdg", "s"])
    return name, [rng.randrange(width)]


def random_program(rng, width):
    """Return gates, something in the middle, and the gates undone, which is often logic."""
    names = [
        "h",
        "h",
        "t",
        "s",
        "x",
        "z",
        *["cx", "cx", "cz"] * (width > 1),
        *["ccx"] * (width > 2),
    ]

    def some(count):
        picked = rng.choices(names, k=count)
        return [(name, rng.sample(range(width), 1 + name.count("c"))) for name in picked]

    outer = some(rng.randint(0, 10))
    return outer + some(rng.randint(0, 2)) + undone(outer)


def text(width, rows):
    body = "".join(f"{name} {','.join(f'q[{x}]' for x in lines)};\n" for name, lines in rows)
    return f"OPENQASM 2.0; qreg q[{width}];\n{body}"


def read(width, rows):
    return rk.loads(text(width, rows), "qasm")


def matrix(width, rows):
    total, index = np.eye(1 << width, dtype=complex), np.arange(1 << width)
    for name, lines in rows:
        every, last = sum(1 << line for line in lines), 1 << lines[-1]
        if name in _PHASES:
            total[index & every == every] *= _PHASES[name]
        elif name == "h":
            signs = np.where(index & last, -1, 1)[:, None]
            total = (total[index & ~last] + signs * total[index | last]) / 2**0.5
        else:
            total = total[np.where((index | last) & every == every, index ^ last, index)]
    return total
