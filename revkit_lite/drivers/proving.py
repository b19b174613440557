"""Put a plan or a routine to the prover, within the call's time."""

from collections.abc import Sequence

from revkit_lite.ir.blocks import Call
from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.verdict import Verdict, undecided
from revkit_lite.prover.claims import claim_of_function
from revkit_lite.prover.proof import prove
from revkit_lite.steering.meter import CutOffError, Meter


def proof_of(
    function: BooleanFunction,
    layout: Layout,
    call: Call,
    meter: Meter,
    rows: Sequence[int] = (),
    controls: int = 0,
) -> Verdict:
    """Return what is proved of some blocks, and raise if they are refuted. `rows` are inputs."""
    if not (claim := claim_of_function(function, layout)):
        return undecided("not proved: the function has neither words nor a graph")
    meter.begin("proving")
    try:
        verdict = prove(claim, call.block, controls, rows, meter.check_cutoff)
    except CutOffError:
        return undecided("not proved: time_limit left no time for that")
    if verdict.status == "refuted":
        raise wrong_result(verdict.reason)
    return verdict


def after_sampling(sampled: Verdict, proof: Verdict) -> Verdict:
    """Return a proof, or else the step that it lacks and what the samples have shown."""
    return proof if proof.status == "proved" else undecided(f"{proof.reason}; {sampled.reason}")
