"""The errors that are raised when a file cannot be read, or when the user must make a choice about it."""

from collections.abc import Sequence

from fdr_core.errors import RefusalError
from fdr_core.notes import quoted


class TableError(RefusalError):
    """The input cannot be used. The message names the cause, in words for the user."""


class AmbiguousTableError(TableError):
    """A question for the user. `field` names the choice to make, and `options` maps labels to values."""

    def __init__(self, message: str, field: str, options: dict[str, int | str], several: bool = False) -> None:
        super().__init__(message)
        self.field = field
        self.options = options
        self.several = several
        """Whether the options are comparisons, so that the user may also choose all of them."""

    def __reduce__(self) -> tuple[object, ...]:
        # A worker process sends its errors back pickled.
        return type(self), (str(self), self.field, self.options, self.several), vars(self)


def refused_choice(message: str, option: str, without: int | str) -> TableError:
    """Build the error for a choice that the user can undo by setting `option` to the value `without`."""
    refusal = TableError(message)
    refusal.way_back = option, without
    return refusal


def listed(names: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(quoted(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
