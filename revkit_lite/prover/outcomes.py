"""How an attempt at a proof fails."""


class UnprovedError(Exception):
    """A step was not shown. `row`, if known, is an input on which it seems to be false."""

    def __init__(self, step: str = "it is too hard", row: int | None = None) -> None:
        super().__init__(step)
        self.row = row


class UnprovedBlockError(UnprovedError):
    """A block that is called could not be proved, so no other attempt at its caller can be."""


class NoInputError(UnprovedError):
    """What has been assumed contradicts itself."""
