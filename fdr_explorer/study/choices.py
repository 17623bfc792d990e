"""The user's choices for the local FDR fit, for the shortlist to follow up, and of marked rows."""

from dataclasses import dataclass, replace

import numpy as np

from fdr_core.arrays import number_in, one_of, whole_number
from fdr_core.declarations import Choice, Number, Switch, check_declared, setting
from fdr_core.errors import RefusalError
from fdr_core.mixture import DENSITIES, RECOMMENDED, STATISTIC_NAMES
from fdr_core.nulls import CUTOFF_RULES
from fdr_explorer.files.table import Table

RULES = ("selected", "top", "identifiers", "effect", "box")


@dataclass(frozen=True, kw_only=True)
class LocalFdrChoices:
    """The choices for fitting the two-groups model, which gives the local FDRs.

    If no statistic is chosen, the p-values are fitted, or else the statistic that the table's column names suggest.
    """

    statistic: str | None = setting(
        None,
        Choice(STATISTIC_NAMES),
        "Statistic",
        "What the fitted column holds. With z, t or correlations the null is fitted to the data; with p-values it "
        "comes from theory.",
        place="main",
        unset="As the file says",
        per_data=True,
    )
    from_p: bool = setting(
        False,
        Switch(),
        "z-scores from p and effect",
        "Fit the z-values that the p-values and the effects' signs imply.",
        place=None,
    )
    confirm_statistic: bool = setting(
        False,
        Switch(),
        "They are statistics",
        "Vouch that values within [0, 1] really are z- or t-scores.",
        place=None,
    )
    density: str = setting(
        "grenander",
        Choice.among(DENSITIES),
        "Density",
        f"How the mixture of nulls and real effects is modelled. For p-values we recommend {RECOMMENDED}.",
        place="main",
    )
    cutoff: str = setting(
        "fndr",
        Choice(CUTOFF_RULES),
        "Cutoff rule",
        "How the Grenander fit chooses the unremarkable tests from which it learns the null.",
    )
    pct0: float = setting(
        0.75,
        Number(0, 1, "(]"),
        "Fixed share",
        "The share of the tests that the cutoff rule with a fixed share takes as null.",
    )
    center: bool = setting(
        False, Switch(), "Centre at the median", "Subtract the median first, if the bulk of the statistics is not at 0."
    )
    threshold: float = setting(
        0.2,
        Number(0, 1, "(]"),
        "Local FDR under",
        "Count the tests whose probability of being null is under this.",
        place="main",
        key="local_threshold",
    )
    design_df: float | None = setting(
        None,
        Number(1, ends="[)", step=1.0),
        "Your design's degrees of freedom",
        "What theory gives t-scores or correlations, to judge the fitted null by. For correlations of n samples, "
        "it is n − 2.",
        per_data=True,
    )
    reported: bool = False
    """Whether the fit goes into the methods paragraph and the scripts."""

    def __post_init__(self) -> None:
        check_declared(self)


@dataclass(frozen=True, kw_only=True)
class ShortlistChoices:
    """How the user picks tests to follow up, and the confidence level of the bound on how many of them are real."""

    rule: str = "selected"
    top: int = 20
    identifiers: str = ""
    least_effect: float = 1.0
    boxes: tuple[tuple[float, ...], ...] = ()
    """Boxes drawn on the volcano plot, each as its lowest and highest effect, then lowest and highest −log10 p."""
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
    """The rows that the user has marked, and the table of the file that their row numbers refer to.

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
