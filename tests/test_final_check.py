"""A fault in any graph rewrite, or in emission, is caught although it changes one row in 2^64."""

import random
import sys

import attrs
import pytest

import revkit_lite as rk
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.proof.aiming import aimed_rows
from revkit_lite.drivers import synthesize as driver
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.function import graph_of
from revkit_lite.minimization import (
    adder_trees,
    editing,
    merging,
    minimize,
    rewriting,
    stated_tables,
)
from revkit_lite.synthesis.graphs import collapsing, emission, network
from tests.generators.sparse import needle

SOLUTION = random.Random(0).getrandbits(64)
NEEDLE = needle(SOLUTION)
KEY = 0xC0FFEE_12345678_9A


def synthesized(function=NEEDLE, ancillas=400, **options):
    return rk.synthesize(function, objective="toffoli", ancillas=ancillas, oracle=True, **options)


def test_with_no_fault_the_needle_is_kept_though_no_row_can_find_it():
    rows = aimed_rows(graph := graph_of(NEEDLE))
    assert rows.rows and graph.planes(rows.planes, rows.full) == [0]
    assert rk.simulate(synthesized(), SOLUTION) == SOLUTION | 1 << 64


def with_a_control_flipped(graph):
    """Damage the last AND, which is far too rarely 1 for any row to show it."""
    last = max(node for node in graph.inner if graph.nodes[node][0])
    _, left, right = graph.nodes[last]
    nodes = (*graph.nodes[:last], (True, left ^ 1, right), *graph.nodes[last + 1 :])
    return attrs.evolve(graph, nodes=nodes)


def with_one_added(trees):
    for tree in trees:
        tree.offset += 1
    return trees


def without_a_toffoli_gate_on(line):
    return lambda parts: [part for part in parts if part[2] != line or len(part[1]) < 2]


@pytest.mark.parametrize(
    ("owner", "name", "damage"),
    [
        # The result is not what the derivation says.
        (network, "from_cuts", with_a_control_flipped),
        (minimize, "with_xors", with_a_control_flipped),
        (minimize, "with_rebuilt_trees", with_a_control_flipped),
        (minimize, "merged", with_a_control_flipped),
        (editing.EditableGraph, "frozen", with_a_control_flipped),
        # The rewrite believes something false, and says so in its derivation.
        (stated_tables, "cheap_completion", lambda table: 0),
        (stated_tables, "_reachable", lambda found: (found[0] & found[0] - 1, found[1])),
        (stated_tables, "small_graph", lambda g: attrs.evolve(g, outputs=(g.outputs[0] ^ 1,))),
        (adder_trees, "weighted_sum", lambda digits: [digits[0] ^ 1, *digits[1:]]),
        (adder_trees, "_trees", with_one_added),
        (rewriting.Rewriter, "_linear", lambda literal: literal ^ 1),
        (rewriting.Rewriter, "_one_and", lambda literal: literal and literal ^ 1),
        (rewriting.Rewriter, "_refactored", lambda literal: literal and literal ^ 1),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_fault_in_a_rewrite(owner, name, damage, monkeypatch):
    right = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: damage(right(*arguments)))
    with pytest.raises(VerificationError, match="rewritten wrongly"):
        synthesized()


def test_a_merge_that_its_window_does_not_prove(monkeypatch):
    def unchecked(graph, node, terms):
        return graph.window([node, *(term >> 1 for term in terms)], 13, opened=False).leaves

    monkeypatch.setattr(merging, "_proving_cut", unchecked)
    with pytest.raises(VerificationError, match="rewritten wrongly"):
        synthesized()


@pytest.mark.parametrize(
    ("owner", "name", "damage", "ancillas"),
    [
        (network, "steps_of_schedule", without_a_toffoli_gate_on(64), 400),
        (emission._RoundWriter, "steps", without_a_toffoli_gate_on(64), 400),
        (emission, "undone", lambda parts: parts[:-1], 150),
        (network, "narrowed", with_a_control_flipped, 150),
    ],
    ids=["schedule", "round", "erasure", "ordering"],
)
def test_a_fault_in_emission(owner, name, damage, ancillas, monkeypatch):
    right = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: damage(right(*arguments)))
    with pytest.raises(VerificationError, match=r"gates for a graph|taken as clean"):
        synthesized(ancillas=ancillas, effort=0)


def test_a_fault_between_the_proof_and_the_returned_gates(monkeypatch):
    right = driver.gates_of_steps
    monkeypatch.setattr(driver, "gates_of_steps", lambda steps: right(steps)[:-1])
    with pytest.raises(VerificationError):
        synthesized(effort=0)


def test_a_fault_in_a_collapsed_cone(monkeypatch):
    def damaged(*arguments):
        (target, care, ones), *others = right(*arguments)
        return [(target, care, ones ^ care & -care), *others]

    right = collapsing.esop.build
    monkeypatch.setattr(collapsing.esop, "build", damaged)
    with pytest.raises(VerificationError, match="cone of a graph"):
        synthesized(rk.BooleanFunction.from_python(lambda x: x == KEY, 64), 0, method="network")


@pytest.mark.parametrize(
    "predicate",
    [
        lambda a, b: a | b << 32 == KEY,
        lambda a, b: a + b == 0x12345678 and a ^ b == 0x1030_1078 and a & 0x1030_1078 == 0x1000,
        lambda a, b: a == b and 0xABCDEF00 < a < 0xABCDEF02,
        lambda a, b: a - b == 77 and b == 0xC0FFEE,
    ],
)
def test_an_empty_circuit_is_no_oracle(predicate, monkeypatch):
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    function, empty = rk.BooleanFunction.from_python(predicate, [32, 32]), rk.Circuit(65)
    assert function(rk.equivalent(function, empty).counterexample % 2**64) == 1
    with pytest.raises(VerificationError):
        confirm(function, empty)


def test_a_circuit_with_a_second_solution_is_no_oracle():
    function = rk.BooleanFunction.from_python(lambda x: x == KEY, 64)
    both = rk.BooleanFunction.from_python(lambda x: x in (KEY, KEY >> 1), 64)
    lacking = rk.BooleanFunction.from_python(lambda x: x | 1 << 40 == KEY | 1 << 40, 64)
    for other in (both, lacking):
        with pytest.raises(VerificationError):
            confirm(function, synthesized(other, effort=0))


def test_a_pass_that_loses_the_one_solution_is_caught():
    ladder = synthesized(rk.BooleanFunction.from_python(lambda x: x == KEY, 64), effort=0)
    with pytest.raises(rk.RevkitError, match="changed the function"):
        rk.run_passes(ladder, [lambda circuit: circuit[:0]], assume_constants=True)
