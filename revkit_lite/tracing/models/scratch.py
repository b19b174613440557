"""A global list of ints that a function sets before it reads it.

>>> from revkit_lite import BooleanFunction
>>> halves = [0, 0]
>>> def folded(x):
...     halves[0], halves[1] = divmod(x, 2**20)
...     return sum(halves)
>>> BooleanFunction.from_python(folded, [40])(2**20 + 5)
6
"""

from collections.abc import Callable

from revkit_lite.tracing.objects.records import new_list
from revkit_lite.tracing.state.outside import Count, Place
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import UntraceableError, is_integer, kinds_of


def lend(paths: Paths, place: Place, size: int) -> Callable[[], None]:
    """Put a list of unknown ints in a place. Return the check that it is that again in the end."""
    own = new_list(paths, [Count()] * size)
    paths.outside.preset(place, own)

    def check() -> None:
        slots, last = paths.heap.read(own), paths.heap.read(paths.outside.changed[place])[0]
        values = (each.value for item in slots.items for each in paths.options(item))
        are_ints = all(
            type(x) is Count or (is_integer(x) and set(kinds_of(x)) == {int}) for x in values
        )
        if last is not own or slots.present or len(slots.items) != size or not are_ints:
            raise UntraceableError(f"it leaves {place.name} as something else than {size} ints")

    return check
