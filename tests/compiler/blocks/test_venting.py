import pickle

import attrs
import pytest

import revkit_lite as rk
from revkit_lite.compiler.blocks.venting import add_by_venting
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.blocks import whole
from revkit_lite.ir.routine import call_of
from revkit_lite.prover.claims import claim_of_label
from revkit_lite.prover.proof import prove
from tests.compiler.blocks.bench import assert_does

K, SIZE = 0x9E3779, 24


@pytest.fixture(scope="module")
def routine():
    options = {"form": "in_place", "measure": True, "ancillas": 3, "effort": 0}
    return rk.compile_function(lambda x: (x + K) % 2**SIZE, [SIZE], **options)


@pytest.mark.parametrize(("size", "value"), [(2, 3), (5, 0b10110), (6, 0b101011)])
def test_the_records_end_as_0(size, value):
    def meaning(y, control, records):
        return not records and (y + control * value, control, 0)

    assert_does(add_by_venting, [size, 1, size - 1], meaning, least=3, value=value)


def test_it_takes_4n_gates_each_way_and_under_a_control(routine):
    others = routine.inverse(), rk.controlled(routine), pickle.loads(pickle.dumps(routine))
    assert routine.verdict and routine.num_qubits == SIZE + 3
    assert all(each.verdict and rk.cost(each) == 4 * SIZE - 6 for each in others)
    assert sum(row.toffoli for row in routine.profile()) == rk.cost(routine)


def test_its_file_has_those_gates_and_reads_back(routine):
    for each in routine, routine.inverse():
        text = rk.dumps(each, "kmx")
        circuit = rk.loads(text, "kmx")
        assert text.count("CCX") == rk.cost(routine) and circuit.num_lines > routine.num_qubits
        assert rk.simulate(circuit, 2**SIZE - 5) == rk.simulate(each, 2**SIZE - 5)


def test_a_program_takes_the_gates_without_vents(routine):
    program = rk.to_clifford_t(routine, effort=0)
    assert rk.cost(program, "t_count") == rk.cost(routine, "t_count") > 4 * rk.cost(routine)


def test_qualtran_counts_and_runs_it(routine):
    counting = pytest.importorskip("qualtran.resource_counting")
    counts = counting.get_cost_value(bloq := rk.to_qualtran(routine), counting.QECGatesCost())
    assert counts.toffoli + counts.and_bloq == rk.cost(routine)
    assert bloq.call_classically(x=77) == (77 + K,)


def test_a_vented_form_that_lacks_a_part_is_found_out(routine):
    (call,) = call_of(routine).block.parts
    block = call.block.parts[0].part.block
    form = block.vented.block
    claim, planes = claim_of_label(block.label), [0b01] * SIZE + [0] * (block.width - SIZE)
    assert prove(claim, block)
    vented = block.vented._replace(block=attrs.evolve(form, parts=form.parts[:-1]))
    (run := BlockRun(2)).after(whole(damaged := attrs.evolve(block, vented=vented)), planes)
    assert run.faults and prove(claim, damaged).status == "refuted"
