"""The table of an analysis's settings. docs/development.md says what is made from each entry."""

from dataclasses import dataclass

from fdr_core.adjustment.methods import METHODS
from fdr_core.declarations import Choice, ChoiceOrNumber, Number, Setting, Switch, Whole, check_declared, setting
from fdr_core.pi0 import ESTIMATORS, Tuning, check_pi0
from fdr_core.pi0.sample import BIN_RULES, MOST_BINS
from fdr_core.zvalues import ALTERNATIVES, SCALES

EFFECT_RULES = {"tested": "Tested", "filtered": "Filtered"}

_TIES = {
    "max": "Highest rank",
    "min": "Lowest rank",
    "average": "Average rank",
    "first": "First row first",
    "last": "Last row first",
    "random": "At random",
}
_PI0 = ChoiceOrNumber(
    Choice.among(ESTIMATORS),
    Setting(
        Number(0, 1, "(]"),
        "Your π0",
        "The share of tests that you expect to have no real effect.",
        key="pi0_value",
        default=0.9,
    ),
    {"one": (0, "1 (cautious)", 1.0), "fixed": (2, "A value of my own", None)},
)
_BINS = ChoiceOrNumber(
    Choice(BIN_RULES),
    Setting(Whole(1, MOST_BINS), "Number of bins", "The bins are equally wide.", key="bin_count", default=20),
    {"count": (len(BIN_RULES), "A number of bins", None)},
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keyword arguments of `analyze` that are not data. Each is checked, and its spelling normalised."""

    scale: str = setting(
        "p",
        Choice(SCALES),
        "Scale",
        "What the values are: p-values, their logarithms, z-values, or p-values that carry their effects' signs.",
        place=None,
    )
    method: str = setting(
        "bh",
        Choice.among(METHODS),
        "Adjustment method",
        "The correction for multiple testing, which decides which tests are significant.",
        place="main",
    )
    pi0: float | str = setting(
        1.0,
        _PI0,
        "Share with no effect (π0)",
        "π0 is the share of tests that are null: they have no real effect. 1 is always safe, and anything less lowers "
        "the FDR estimates and q-values. Only the q-value method lets it decide what is significant.",
        place="main",
    )
    threshold: float = setting(
        0.05,
        Number(0, 1, "(]", step=0.01),
        "Threshold",
        "The error rate that you accept among the significant tests.",
        place="main",
    )
    odds: float = setting(
        1.0,
        Number(1e-300, step=0.5),
        "Odds",
        "How likely a real effect was, against none, before the experiment (1 is even). It sets the lower bound only.",
        place="main",
    )
    n_tests: int | None = setting(
        None,
        Whole(1),
        "Total number of tests",
        "If the list holds only the best rows, how many tests were done in each comparison or group.",
        unset="As many as rows",
        per_data=True,
    )
    alternative: str = setting(
        "two-sided",
        Choice(ALTERNATIVES),
        "Sidedness",
        "Whether the tests looked for a change in either direction or in one. It sets z and the lower bound.",
    )
    ties: str = setting(
        "max",
        Choice(_TIES),
        "Ties",
        "The rank that equal p-values get. It changes their FDR estimates, never which are significant.",
    )
    bins: int | str = setting(
        "scott", _BINS, "Histogram bins", "How finely the histogram is divided, for the estimators of π0 that read it."
    )
    lambda_: float = setting(
        0.5, Number(0, 1, "[)"), "Lambda", "The fixed lambda estimator of π0 takes the p-values above this as null."
    )
    seed: int = setting(0, Whole(0), "Seed", "Makes random ties, learnt weights and resampling ranges repeatable.")
    min_effect: float = setting(
        0.0,
        Number(0, ends="[)"),
        "Minimum effect",
        "Only effects beyond this size count, up or down. It is in the unit of the effects, with a ratio as its log2: "
        "1 for 2-fold.",
        place="page",
        per_data=True,
    )
    effect_rule: str = setting(
        "tested",
        Choice(EFFECT_RULES),
        "Use of the minimum effect",
        "Whether effects must be significantly above the minimum (tested), or only estimated above it (filtered). "
        "The usual filter does not control the FDR for that claim.",
        place="page",
        per_data=True,
    )
    intervals: bool = setting(
        False,
        Switch(),
        "Intervals that allow for selection bias",
        "Add confidence intervals for the significant effects, widened because those were picked from many.",
        place="page",
        per_data=True,
    )
    shrink: bool = setting(
        False,
        Switch(),
        "Shrunken effects",
        "Add the effect to expect in a repeat, with false sign rates and s-values.",
        place="page",
        per_data=True,
    )
    df: float | None = setting(
        None,
        Number(1, ends="[)", step=1.0),
        "Degrees of freedom",
        "For t-tests without standard errors: 4 for 3 against 3 samples, which is their total less 2. It makes a "
        "minimum effect, intervals and shrinkage exact. Too low a number claims too much, so for several comparisons "
        "give the largest.",
        place="page",
        per_data=True,
        unset="Unknown",
        metavar="N",
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "pi0", check_pi0(self.pi0))
        check_declared(self)

    @property
    def tuning(self) -> Tuning:
        return Tuning(self.bins, self.lambda_)

    @property
    def tested_effect(self) -> float:
        """The minimum effect if the tests are against it; 0 if there is none, or if it is only a filter."""
        return self.min_effect if self.effect_rule == "tested" else 0.0

    @property
    def filtered_effect(self) -> float:
        """The minimum effect if it is only a filter on the significant tests; otherwise 0."""
        return self.min_effect - self.tested_effect

    @property
    def uses_errors(self) -> bool:
        return bool(self.tested_effect or self.intervals or self.shrink)

    @property
    def uses_effects(self) -> bool:
        return self.uses_errors or bool(self.min_effect)
