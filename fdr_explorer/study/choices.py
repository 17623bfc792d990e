"""The choices of a study that are not about its tables or the adjustment: the fit, the shortlist and the marks."""

from dataclasses import dataclass, replace

import numpy as np

from fdr_core.arrays import number_in, one_of, whole_number
from fdr_core.errors import RefusalError
from fdr_core.mixture import DENSITIES
from fdr_core.mixture.options import FitOptions
from fdr_explorer.files.table import Table

RULES = ("selected", "top", "identifiers", "effect", "box")


@dataclass(frozen=True, kw_only=True)
class LocalFdrChoices:
    """How to fit the two-groups model. Without a statistic, the p-values are taken, or else what the table names."""

    statistic: str | None = None
    from_p: bool = False
    """Use the z-values that the p-values and the effects' signs imply."""
    confirm_statistic: bool = False
    """The user vouches that values within [0, 1] really are z- or t-scores."""
    density: str = "grenander"
    cutoff: str = "fndr"
    pct0: float = 0.75
    center: bool = False
    threshold: float = 0.2
    design_df: float | None = None
    """What theory gives t-scores or correlations, to hold the fitted null against."""
    reported: bool = False
    """Whether the fit goes into the methods paragraph and the scripts."""

    def __post_init__(self) -> None:
        FitOptions.checked(self.statistic or "p", self.cutoff, self.pct0, self.design_df)
        object.__setattr__(self, "density", DENSITIES[self.density].key)
        number_in("threshold", self.threshold, 0, 1, "(]")


@dataclass(frozen=True, kw_only=True)
class ShortlistChoices:
    """How the user picks tests to follow up, and how sure the bound on them should be."""

    rule: str = "selected"
    top: int = 20
    identifiers: str = ""
    least_effect: float = 1.0
    boxes: tuple[tuple[float, ...], ...] = ()
    """Each as the least and greatest effect, then the least and greatest −log10 p."""
    confidence: float = 0.95

    def __post_init__(self) -> None:
        one_of("rule", self.rule, RULES)
        whole_number("top", self.top, 1)
        number_in("least_effect", self.least_effect, 0, np.inf, "[)")
        number_in("confidence", self.confidence, 0, 1)
        object.__setattr__(self, "boxes", tuple(tuple(map(float, box)) for box in self.boxes))
        if any(len(box) != 4 for box in self.boxes):
            raise RefusalError("Each box must have four edges.")


@dataclass(frozen=True, kw_only=True)
class Marks:
    """Marked rows, and which table of a file they were counted in.

    In another table the same row numbers would mean other genes, so the marks apply to this one only.
    """

    rows: tuple[int, ...] = ()
    sheet: str | int | None = None
    block: int | None = None
    n_rows: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(dict.fromkeys(whole_number("row", row, 0) for row in self.rows)))
        if any(row >= self.n_rows for row in self.rows):
            raise RefusalError("A marked row lies outside its table.")

    @classmethod
    def of(cls, table: Table, rows: tuple[int, ...] = ()) -> "Marks":
        return cls(rows=rows, sheet=table.options.sheet, block=table.options.block, n_rows=table.n_rows)

    def rows_in(self, table: Table) -> tuple[int, ...]:
        return self.rows if replace(self, rows=()) == Marks.of(table) else ()
