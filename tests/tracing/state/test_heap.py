"""States forked and merged in any order hold, on each row, what that row alone would have made."""

import random

import pytest

from revkit_lite.ir.word_values import results_on
from revkit_lite.tracing.state.heap import Heap, Record, Thread
from revkit_lite.tracing.state.values import Either
from revkit_lite.tracing.state.words import WordRecorder


def rows_of(words, condition):
    values = results_on(words.graph([4], [words.number(condition)], [1]), range(16))
    return {row for row in range(16) if values[row]}


def on_row(words, value, row):
    while type(value) is Either:
        value = value.one if row in rows_of(words, value.condition) else value.zero
    return value


@pytest.mark.parametrize("seed", range(60))
def test_any_order_of_forks_writes_and_merges(seed):
    rng, heap = random.Random(seed), Heap(words := WordRecorder([4]))
    boxes, wanted = [Record(heap, [0]) for _ in range(3)], [[0] * 3 for _ in range(16)]
    rows = {heap.state: set(range(16))}
    for step in range(1, 40):
        heap.enter(state := rng.choice(list(rows)))
        action, k = rng.random(), rng.randrange(3)
        if action < 0.35:
            literal, own = words.input(rng.randrange(4), 1).literal, rows.pop(state)
            taken, other = heap.fork(literal)
            rows |= {taken: own & rows_of(words, literal), other: own - rows_of(words, literal)}
        elif action < 0.7:
            heap.write(boxes[k])[0] = step
            for row in rows[state]:
                wanted[row][k] = step
        elif action < 0.75 and len(rows) > 1:
            del rows[state]
            heap.abandon()
        else:
            chosen = rng.sample(list(rows), min(len(rows), k + 1))
            heap.merge(list(map(Thread, chosen)))
            together = set().union(*map(rows.pop, chosen))
            rows[heap.state] = together
    heap.merge(list(map(Thread, rows)))
    left = set().union(*rows.values())
    assert left <= rows_of(words, heap.state.condition)
    for row in left:
        assert [on_row(words, heap.read(box)[0], row) for box in boxes] == wanted[row]
