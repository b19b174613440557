from revkit_lite.mapping.chips.shapes import part_of, parts_of

RING = tuple(1 << (k + 1) % 6 | 1 << (k - 1) % 6 for k in range(6))


def test_a_parity_is_gathered_the_short_way_round():
    shape = part_of(RING, range(6))
    assert shape.costs[[0b1, 0b100001, 0b010001, 0b001001, 0b111111]].tolist() == [0, 1, 3, 5, 5]
    assert shape.distances[0].tolist() == [0, 1, 2, 3, 2, 1]


def test_only_connected_parts_have_a_shape():
    assert part_of(RING, [0, 1, 3]) is None and parts_of(RING, 7) == []
    assert [len(shape.moves) for shape in parts_of(RING, 4)] == [6]
