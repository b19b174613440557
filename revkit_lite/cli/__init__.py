"""The `revkit-lite` command."""

from revkit_lite.cli.entry import main

__all__ = ["main"]
