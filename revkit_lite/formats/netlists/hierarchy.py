"""Size a hierarchy of modules before it is expanded, since a short file can ask for 2^40 parts."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from revkit_lite.formats.parsing.macros import check_expansion
from revkit_lite.formats.parsing.text import Source
from revkit_lite.ir.limits import MAX_NESTING, check_limit


class ModulePart(NamedTuple):
    """A piece of a module: its own work, and that of some copies of another module."""

    line: int
    work: int
    module: str = ""
    copies: int = 0


def check_hierarchy(
    source: Source, top: str, parts_of: Callable[[str], Iterable[ModulePart]]
) -> None:
    """Refuse modules that nest too deeply, or expand far beyond what the text spells.

    >>> def doubling(name):
    ...     return [ModulePart(7, 1, name + "'", 2 * (len(name) < 40))]
    >>> check_hierarchy(Source("", "tree.v"), "m", doubling)
    Traceback (most recent call last):
    revkit_lite.ir.errors.LimitError: gates from the expansion of definitions: 2,097,151 is ...
    """
    sizes: dict[str, int] = {}

    def size_of(name: str, depth: int) -> int:
        check_limit("nesting of modules", depth, MAX_NESTING)
        if name not in sizes:
            total = 0
            for line, work, inner, copies in parts_of(name):
                source.line = line
                total += work + (copies and copies * size_of(inner, depth + 1))
                source.line = line
                check_expansion(total - len(source.text))
            sizes[name] = total
        return sizes[name]

    size_of(top, 0)
