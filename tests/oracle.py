"""Compare circuits on many rows at once, with no library code."""

import numpy as np

EXHAUSTIVE_LINES = 12
RANDOM_ROWS = 512


def run(circuit, planes, full):
    """Simulate with a bit a row. A line holds V^k|0>, with k's two bits in `high` and `low`."""
    high, low = [*planes, *[0] * (circuit.num_lines - len(planes))], [0] * circuit.num_lines
    for gate in circuit.gates:
        rows = full
        for control in gate.controls:
            assert not low[max(control, ~control)], "a control is not Boolean"
            rows &= high[control] if control >= 0 else ~high[~control]
        b, c = gate.targets[0], gate.targets[-1]
        if gate.kind == "toffoli":
            high[c] ^= rows
        elif gate.kind == "fredkin":
            change = rows & (high[b] ^ high[c])
            high[b], high[c] = high[b] ^ change, high[c] ^ change
        elif gate.kind.startswith("peres"):
            high[c] ^= rows & (high[b] if gate.kind == "peres" else ~high[b])
            high[b] ^= rows
        else:
            high[c] ^= rows & (low[c] if gate.kind == "v" else ~low[c])
            low[c] ^= rows
    assert not any(low), "an output is not Boolean"
    return high


def input_rows(rng, circuits, width):
    """Return every row of a narrow circuit, or random rows and rows that fire each wide gate."""
    if width <= EXHAUSTIVE_LINES:
        rows = np.arange(1 << width)
        packed = (np.packbits(rows >> line & 1, bitorder="little") for line in range(width))
        return [int.from_bytes(plane.tobytes(), "little") for plane in packed], (1 << len(rows)) - 1
    planes, count = [rng.getrandbits(RANDOM_ROWS) for _ in range(width)], RANDOM_ROWS
    for circuit in circuits:
        wide = [k for k, gate in enumerate(circuit.gates) if len(gate.controls) > 4]
        for position in rng.sample(wide, min(len(wide), 12)):
            state = [rng.getrandbits(8) for _ in range(circuit.num_lines)]
            for control in circuit.gates[position].controls:
                state[max(control, ~control)] = 255 * (control >= 0)
            start = run(circuit[:position].inverse(), state, 255)
            planes = [old | new << count for old, new in zip(planes, start, strict=False)]
            count += 8
    return planes, (1 << count) - 1


def differs(rng, before, after, assume_constants=False, ignore_garbage=False):
    planes, full = input_rows(rng, [before, after], before.num_lines)
    if assume_constants:
        planes = [
            p if c is None else full * c for p, c in zip(planes, before.constants, strict=True)
        ]
    added = after.num_lines - before.num_lines
    wanted, got = run(before, planes, full) + [0] * added, run(after, planes, full)
    ignored = [mark and ignore_garbage for mark in before.garbage] + [False] * added
    return any(w != g and not skip for w, g, skip in zip(wanted, got, ignored, strict=True))


def assert_same(rng, before, after, ancillas=0, **freedoms):
    width = before.num_lines
    assert width <= after.num_lines <= width + ancillas
    assert after.constants == before.constants + (0,) * (after.num_lines - width)
    assert (after.names[:width], after.garbage[:width]) == (before.names, before.garbage)
    assert not differs(rng, before, after, **freedoms)
