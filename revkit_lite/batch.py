"""Optimize many circuits, on any executor."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from revkit_lite.analysis.objectives import Model
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.drivers.optimize import optimize
from revkit_lite.formats.disk import StrPath
from revkit_lite.formats.files import read
from revkit_lite.ir.arguments import as_tuple, import_extra
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")


def optimize_many(
    circuits: Iterable[Circuit | StrPath],
    *,
    executor: Executor | None = None,
    objective: Model = "quantum",
    effort: Effort = 1,
    ancillas: int = 0,
    assume_constants: bool = False,
    ignore_garbage: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: bool = False,
) -> list[Circuit | Exception]:
    """Optimize each circuit or file, and return the results in the same order.

    An item that fails has its exception in its place, and the others are not lost. The options
    are those of `optimize`, for each circuit; `progress` shows a bar that counts circuits.

    >>> from revkit_lite import not_
    >>> good, bad = optimize_many([Circuit(1, [not_(0), not_(0)]), "absent.real"])
    >>> len(good), isinstance(bad, RevkitError)
    (0, True)
    """
    CallOptions.checked(objective, effort, ancillas, seed=seed, time_limit=time_limit)
    if isinstance(circuits, Circuit | str | os.PathLike):
        raise RevkitError("optimize_many takes several circuits or paths; put this one in a list")
    if executor is not None and not hasattr(executor, "submit"):
        raise RevkitError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if progress not in (None, False, True):
        raise RevkitError(f"progress of optimize_many must be True or False, not {progress!r}")
    items = as_tuple("circuits", circuits)
    work = partial(
        _optimize_one,
        objective=objective,
        effort=effort,
        ancillas=ancillas,
        assume_constants=assume_constants,
        ignore_garbage=ignore_garbage,
        seed=seed,
        time_limit=time_limit,
    )
    results = outcomes(work, items, executor)
    if progress:
        results = import_extra("tqdm.auto", "progress").tqdm(
            results, total=len(items), unit=" circuits"
        )
    return list(results)


def _optimize_one(item: Circuit | StrPath, **options: Any) -> Circuit:
    return optimize(read(item) if isinstance(item, str | os.PathLike) else item, **options)


def _attempt(work: Callable[..., T], *arguments: Any) -> T | Exception:
    try:
        return work(*arguments)
    except Exception as error:  # whatever went wrong belongs to this item alone
        return error


def outcomes(
    work: Callable[[Any], T], items: Sequence[Any], executor: Executor | None
) -> Iterator[T | Exception]:
    """Yield `work(item)`, or the exception that it raised, for each item in order."""
    if executor is None:
        yield from (_attempt(work, item) for item in items)
        return
    # The longest circuits start first, so that none of them is left to run alone at the end.
    order = sorted(
        range(len(items)), key=lambda i: -len(items[i]) if isinstance(items[i], Circuit) else 0
    )
    futures = {i: _attempt(executor.submit, _attempt, work, items[i]) for i in order}
    try:
        for _, future in sorted(futures.items()):
            yield future if isinstance(future, Exception) else _attempt(future.result)
    finally:
        for future in futures.values():
            if not isinstance(future, Exception):
                future.cancel()
