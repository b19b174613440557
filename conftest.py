"""Leave out the examples of the modules whose optional package is not installed."""

from importlib.util import find_spec

collect_ignore_glob = [
    f"revkit_lite/interop/{package}*.py"
    for package in ("pennylane", "qualtran")
    if not find_spec(package)
]
