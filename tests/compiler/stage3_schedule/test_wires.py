import random

from revkit_lite.compiler.stage3_schedule.steps import Copy, Drop
from revkit_lite.compiler.stage3_schedule.wires import Wires


def test_the_steps_make_what_the_wires_are_said_to_hold_and_clear_those_that_are_dropped():
    rng, wires, real = random.Random(1), Wires(), {}
    for _ in range(30):
        wire, atoms, done = (
            wires.new(),
            set(rng.sample(range(12), rng.randint(1, 3))),
            len(wires.steps),
        )
        real[wire] = set(atoms)
        wires.put(wire, atoms)
        wires.isolate([rng.randrange(12)])
        for step in wires.steps[done:]:
            if isinstance(step, Copy):
                real[step.target] ^= real[step.source]
            else:
                assert isinstance(step, Drop) and not real.pop(step.wire)
        assert real == wires.held and wires.spans(atoms)
    assert len(real) == 12
