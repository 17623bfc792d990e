"""The one way in which any layer refuses its input."""


class RefusalError(ValueError):
    """The user's input or choice cannot be used, and the message says why. Any other error is our fault."""

    where: str | None = None
    """The input that it is about, in a study of several."""
    way_back: tuple[str, int | str] | None = None
    """The option and the value that take the refused choice back, even where a saved analysis holds it."""
