"""`%` and `str.format`, by way of `format`."""

import operator
import re
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import joined, really

_CONVERSION = r"%(#?0?[0-9]*[dixXosc]|%)"
_FIELD = r"\{(\w*)(?::((?:[^{}]|\{\w*\})*))?\}"


def percent(template: Any, values: Any) -> Any:
    pieces = re.split(_CONVERSION, template)
    given = list(values) if type(values) is tuple else [values]
    wanted = [spec for spec in pieces[1::2] if spec != "%"]
    is_usual = all(type(value) in (int, str) for value in given) and len(given) == len(wanted)
    if not is_usual or any("%" in text for text in pieces[::2]):
        return really(operator.mod, template, values)
    for place in range(1, len(pieces), 2):
        pieces[place] = "%" if pieces[place] == "%" else _converted(pieces[place], given.pop(0))
    return joined(pieces)


def _converted(spec: Any, value: Any) -> Any:
    if spec == "s":
        return str(value)
    if type(value) is int and spec[-1] not in "sc":
        return format(value, spec.replace("i", "d"))
    if type(value) is int and spec == "c" and 0 <= value <= 0x10FFFF:
        return chr(value)
    return really(operator.mod, "%" + spec, (value,))


def format_(template: Any, /, *values: Any, **named: Any) -> Any:
    names = re.findall(r"\{(\w*)", template)
    are_counted, are_numbered = "" in names, any(name.isdigit() for name in names)
    has_braces = any("{" in text or "}" in text for text in re.split(_FIELD, template)[::3])
    if has_braces or (are_counted and are_numbered):
        return really(str.format, template, *values, **named)
    return _filled(template, values, named, list(range(len(names))))


def _filled(template: Any, values: Any, named: Any, turns: Any) -> Any:
    parts = re.split(_FIELD, template)
    pieces = [parts[0]]
    for name, spec, text in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        is_named = name and not name.isdigit()
        value = named[name] if is_named else values[int(name) if name else turns.pop(0)]
        pieces += [format(value, _filled(spec, values, named, turns) if spec else ""), text]
    return joined(pieces)
