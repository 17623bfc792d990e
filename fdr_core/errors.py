"""The error that every layer raises for input that it cannot use."""


class RefusalError(ValueError):
    """The user's input or choice cannot be used, and the message says why. Any other error is our fault."""

    where: str | None = None
    """The input that the error is about, in a study with several inputs."""
    way_back: tuple[str, int | str] | None = None
    """The option to set, and its value, to undo the refused choice, even if that came from a saved analysis."""
