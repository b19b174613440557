import random

import pytest

import revkit_lite as rk
from tests.support import CLASSICAL, EVERY_KIND, SAMPLES, images, random_circuit

AWKWARD = [
    "a b",
    "a_b",
    "#",
    "-a",
    "a",
    "a'",
    "",
    "x,y",
    '"q"',
    "line\nbreak",
    ".end",
    "END",
    "\ud800",
    "\u200b",
]


@pytest.mark.parametrize("format", ["real", "tfc", "qc", "qasm", "qasm3"])
@pytest.mark.parametrize("seed", range(12))
def test_a_circuit_reads_back_whole(format, seed):
    rng = random.Random(seed)
    lowers = format in ("tfc", "qc")
    plain = random_circuit(rng, 7, 12, CLASSICAL if lowers else EVERY_KIND, marks=True)
    circuit = rk.Circuit(
        7,
        plain.gates,
        names=rng.sample(AWKWARD, 7),
        input_labels=rng.choices(AWKWARD, k=7),
        output_labels=rng.choices(AWKWARD, k=7),
        constants=plain.constants,
        garbage=plain.garbage,
        buses=[("state", rng.choice(AWKWARD), (1, 2), 3)],
    )
    back = rk.loads(rk.dumps(circuit, format).encode(), format)
    assert back.with_gates([]) == circuit.with_gates([])
    assert images(back) == images(circuit) if lowers else back == circuit


@pytest.mark.parametrize("format", ["real", "tfc", "qc", "qasm", "qasm3"])
def test_a_circuit_of_no_lines_reads_back(format):
    assert rk.loads(rk.dumps(rk.Circuit(0), format), format) == rk.Circuit(0)


@pytest.mark.parametrize("format", ["pla", "spec"])
@pytest.mark.parametrize("inputs", range(5))
def test_a_function_reads_back_whole(format, inputs):
    rng = random.Random(inputs)
    function = rk.BooleanFunction.from_truth_table(
        [rng.randrange(8) for _ in range(1 << inputs)],
        3,
        care=[rng.randrange(8) for _ in range(1 << inputs)],
        input_names=rng.choices(AWKWARD, k=inputs),
        output_names=rng.choices(AWKWARD, k=3),
    )
    assert rk.loads_function(rk.dumps(function, format), format) == function


def test_an_edited_header_wins_over_the_note():
    text = rk.dumps(rk.Circuit(2, names=["a b", "c"]), "real").replace(
        ".constants --", ".constants 1-"
    )
    with pytest.warns(UserWarning, match="note is ignored"):
        circuit = rk.loads(text, "real")
    assert (circuit.names, circuit.constants) == (("a_b", "c"), (1, None))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("revkit_lite 1", "revkit_lite 2", "later revkit_lite"), ('"c"]', '"c"', "damaged")],
)
def test_a_note_that_cannot_be_read_is_an_error(old, new, message):
    text = rk.dumps(rk.Circuit(2, names=["a b", "c"]), "qasm").replace(old, new)
    with pytest.raises(rk.RevkitError, match=message):
        rk.loads(text, "qasm")


RELEASED_CIRCUIT = rk.Circuit(
    6,
    [
        rk.toffoli(0, ~1, 2, 3, 4),
        rk.toffoli(0, 1, 2, 3, 4, 5),
        rk.fredkin(~0, 1, 2),
        rk.peres(0, 1, 2),
    ],
    names=["a b", "-c", "reset", "x", "1", "é"],
    output_labels=["g", "g", "sum", "carry out", "1", "é"],
    constants=[None, None, None, None, 0, 1],
    garbage=[True, True, False, False, False, False],
    buses=[("inputbus", "pair", (0, 1), None)],
)
RELEASED_FUNCTION = rk.BooleanFunction.from_truth_table([0, 3, None, 1], input_names=["a b", "#"])


@pytest.mark.parametrize("format", ["real", "tfc", "qc", "qasm", "qasm3", "pla", "spec"])
def test_files_of_format_version_1_still_open(format):
    path = SAMPLES / "version1" / f"written.{format}"
    if format in ("pla", "spec"):
        assert rk.read_function(path) == RELEASED_FUNCTION
        return
    circuit = rk.read(path)
    assert circuit.with_gates([]) == RELEASED_CIRCUIT.with_gates([])
    assert images(circuit) == images(RELEASED_CIRCUIT)
    assert format in ("tfc", "qc") or circuit == RELEASED_CIRCUIT
