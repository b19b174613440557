"""What the final check adds to synthesis: `python -m tests.benchmarks.final_check`."""

import time
from contextlib import ExitStack
from unittest import mock

import revkit_lite as rk
from revkit_lite.drivers import planning, synthesize
from revkit_lite.minimization import adder_trees, minimize, stated_tables
from revkit_lite.synthesis.graphs import network
from tests.benchmarks.common import corpus_files, figure, run_named
from tests.generators.sparse import needle

MANY = 90_000
# All that checks, and all that is done only to give the check a derivation.
CHECKS = [
    (planning, "confirm_steps"),
    (synthesize._Maker, "checked"),
    (network, "confirm_emission"),
    (network, "confirm_rewrite"),
    (minimize, "confirm_rewrite"),
    (stated_tables, "_derived"),
    (adder_trees, "_recount"),
]
NETLISTS = ("bar", "max", "priority", "i2c", "c1908")


def functions():
    from_python = rk.BooleanFunction.from_python
    yield "x == K", from_python(lambda x: x == 0xC0FFEE_12345678_9A, 64)
    yield "a needle", needle(0x1234_5678_9ABC_DEF0)
    yield "a * b == N", from_python(lambda a, b: a * b == 65521 * 65519, [16, 16])
    yield "a * b", from_python(lambda a, b: a * b, [32, 32])
    for path in corpus_files("networks/*") + corpus_files("luts/*"):
        if path.stem in NETLISTS and path.suffix != ".v":
            yield f"{path.parent.name}/{path.name}", rk.read_function(path)


def seconds_of(function, effort):
    """Return the time of the checks, and that of all else."""
    spent = []

    def timing(check):
        def timed_check(*arguments):
            start = time.process_time()
            result = check(*arguments)
            spent.append(time.process_time() - start)
            return result

        return timed_check

    with ExitStack() as stack:
        for module, name in CHECKS:
            stack.enter_context(mock.patch.object(module, name, timing(getattr(module, name))))
        start = time.process_time()
        rk.synthesize(function, objective="toffoli", ancillas=MANY, oracle=True, effort=effort)
        return sum(spent), time.process_time() - start - sum(spent)


def share():
    cases = list(functions())
    for effort in (0, 1):
        times = {name: seconds_of(function, effort) for name, function in cases}
        for name, (check, rest) in times.items():
            print(f"{name:24} {check:6.3f} s on top of {rest:6.3f} s", flush=True)
        check, rest = map(sum, zip(*times.values(), strict=True))
        worst, name = max((check / rest, name) for name, (check, rest) in times.items())
        figure(
            f"At effort {effort} it adds {check / rest:.0%} over {len(cases)} functions, and at "
            f"most {worst:.0%} (`{name}`)"
        )


if __name__ == "__main__":
    run_named(share)
