"""The released names, signatures and flags. A row of public_api.txt may be added, never changed."""

import inspect

import revkit_lite as rk
from revkit_lite.cli.parser import build_parser
from tests.support import ROOT


def signature_of(item):
    signature = inspect.signature(item)
    parameters = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(signature.replace(parameters=parameters, return_annotation=signature.empty))


def surface():
    for name in rk.__all__:
        item = getattr(rk, name)
        if not inspect.isclass(item):
            yield name + signature_of(item)
        elif issubclass(item, Exception):
            yield f"{name}({item.__base__.__name__})"
        else:
            yield name if item in (rk.BooleanFunction, rk.Routine) else name + signature_of(item)
            for member, value in inspect.getmembers(item):
                if not member.startswith("_"):
                    yield f"{name}.{member}" + (signature_of(value) if callable(value) else "")
    for command, parser in build_parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            yield from (f"revkit-lite {command} {flag}" for flag in action.option_strings)


def test_the_public_surface_is_pinned():
    assert list(surface()) == (ROOT / "tests/public_api.txt").read_text().splitlines()


def test_every_public_name_is_in_the_manual_and_every_function_has_an_example():
    manual = (ROOT / "docs/api.md").read_text("utf-8")
    for name in rk.__all__:
        item = getattr(rk, name)
        assert f"`{name}" in manual
        assert inspect.isclass(item) or ">>>" in item.__doc__
