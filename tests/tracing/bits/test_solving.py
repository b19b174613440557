from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.tracing.bits.solving import RowFinder


def test_the_one_row_of_a_wide_cube_is_found_and_a_contradiction_has_none():
    builder = GraphBuilder(70)
    cube = builder.cube(2**70 - 1, 0x1234_5678_9ABC, builder.inputs)
    solver = RowFinder(builder)
    assert solver.witness(cube) == 0x1234_5678_9ABC
    assert solver.witness(builder.and_(cube, builder.inputs[0])) is None
