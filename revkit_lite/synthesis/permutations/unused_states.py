"""Complete a permutation that has unused states, in the ways that tend to be cheap."""

import random
from collections.abc import Iterator, Mapping
from itertools import permutations

import numpy as np

from revkit_lite.algebra.cubes import bits, mask_of
from revkit_lite.algebra.spans import echelon
from revkit_lite.algebra.tables import from_array, images_of, joined, reed_muller
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.cubes.dont_cares import completions
from revkit_lite.synthesis.permutations.decomposition import Images
from revkit_lite.synthesis.tables.normal_form import term_pricer

_MAX_ENUMERATED = 4  # unused states, whose every assignment is tried
_SWAP_WORK = 1 << 19  # rows, over all trial swaps
_MAX_SWAPS = 1500  # each prices a whole table


def affine_completion(used: Mapping[int, int], width: int) -> Images | None:
    """Return a completion that needs only NOT and CNOT gates, if there is one.

    >>> affine_completion({1: 2, 2: 1, 3: 3}, 2).tolist()
    [0, 2, 1, 3]
    """
    origin, offset = next(iter(used.items()), (0, 0))
    low = (1 << width) - 1
    # An input difference stands above its output difference, so elimination carries both along.
    pairs = echelon((row ^ origin) << width | image ^ offset for row, image in used.items())
    outputs = echelon(pair & low for pair in pairs.values())
    if min(pairs, default=width) < width or len(outputs) < len(pairs):
        return None
    for line in range(width):
        if width + line not in pairs:
            choices = (1 << other for other in (line, *range(width)))
            image = next(c for c in choices if len(echelon([*outputs.values(), c])) > len(outputs))
            pairs[width + line] = 1 << width + line | image
            outputs = echelon([*outputs.values(), image])
    span = np.array([origin << width | offset], np.int64)
    for pair in pairs.values():
        span = np.concatenate([span, span ^ pair])
    return np.sort(span) & low


def completed(used: Mapping[int, int], width: int, goal: CostGoal) -> list[Images]:
    """Return distinct permutations that agree with `used`.

    >>> [images.tolist() for images in completed({0: 1, 1: 2}, 2, CostGoal("gates", 2))]
    [[1, 2, 0, 3], [1, 2, 3, 0]]
    """
    size = 1 << width
    rows = [row for row in range(size) if row not in used]
    free = sorted(set(range(size)) - set(used.values()))
    if len(rows) <= _MAX_ENUMERATED:
        found = [_table({**used, **dict(zip(rows, p, strict=True))}) for p in permutations(free)]
    else:
        found = [_nearest(used, wish) for wish in _wishes(used, width)]
        found.append(_thinned(found[-1], rows, width, goal))
    if (affine := affine_completion(used, width)) is not None:
        found.append(affine)
    return list({images.tobytes(): images for images in found}.values())


def _table(images: Mapping[int, int]) -> Images:
    return np.array([images[row] for row in range(len(images))], np.int64)


def _wishes(used: Mapping[int, int], width: int) -> Iterator[Images]:
    """Yield the identity, then each output filled in by itself as simply as it can be."""
    rows = np.arange(1 << width)
    yield rows
    changes, care = np.zeros(len(rows), np.int64), mask_of(used)
    changes[list(used)] = [row ^ image for row, image in used.items()]
    tables = [
        min(
            completions(from_array(changes >> line & 1), care, width),
            key=lambda table: reed_muller(table, width).bit_count(),
        )
        for line in range(width)
    ]
    yield rows ^ images_of(tables, width)


def _nearest(used: Mapping[int, int], wishes: Images) -> Images:
    """Give each unused state its wish, or else a free image one bit from it, or else any."""
    images, free = dict(used), set(range(len(wishes))) - set(used.values())
    for change in (0, *(1 << line for line in bits(len(wishes) - 1))):
        for row, wish in enumerate(wishes.tolist()):
            if row not in images and wish ^ change in free:
                images[row] = wish ^ change
                free.remove(wish ^ change)
    rest = (row for row in range(len(wishes)) if row not in images)
    return _table(images | dict(zip(rest, sorted(free), strict=True)))


def _thinned(start: Images, rows: list[int], width: int, goal: CostGoal) -> Images:
    """Swap the images of unused states for as long as the normal forms get no dearer."""
    images, rng, pricer = start.copy(), random.Random(0), term_pricer(goal, width, width)

    def price() -> float:
        forms = [reed_muller(from_array(images >> line & 1), width) for line in range(width)]
        return pricer(joined(forms, width))

    best = price()
    for _ in range(min(_SWAP_WORK >> width, _MAX_SWAPS, 8 * len(rows) ** 2)):
        pair = rng.sample(rows, 2)
        images[pair] = images[pair[::-1]]
        if (trial := price()) <= best:
            best = trial
        else:
            images[pair] = images[pair[::-1]]
    return images
