"""The adjustment methods, such as Benjamini-Hochberg and Holm.

Each method has two parts. A formula gives a *raw quantity* r from a p-value and its rank, such as p·m/rank. A *step*
then makes r rise with p, by a running minimum from the largest p-value ("up") or a running maximum from the smallest
("down"). The outcome is the adjusted p-value.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from fdr_core import references
from fdr_core.adjustment.simes import hommel
from fdr_core.arrays import Bools, Floats
from fdr_core.caching import cached_property
from fdr_core.errors import RefusalError
from fdr_core.registry import Entry, Registry


@dataclass(frozen=True)
class Context:
    """The inputs of a method's formula besides a test's own p-value and rank."""

    n_tests: int
    factor: float = 1.0
    """An extra multiplier in the formula, such as π0 for a method that uses it."""
    skipped: int = 0
    """The number of smaller p-values that were left out before these, when tiny ones are adjusted in bands."""
    weights: Floats | None = None
    """The weight at each rank, if the values to adjust are p-values divided by their weights."""

    @cached_property
    def _weight_left(self) -> Floats | None:
        # The floor keeps a weight of 0, whose value is all but infinite, from giving 0.
        return None if self.weights is None else np.maximum(np.cumsum(self.weights[::-1])[::-1], 1e-50)

    def left_from(self, rank: Floats) -> Floats:
        """The number of tests at or after each rank, or with weights the sum of their weights."""
        if (left := self._weight_left) is None:
            return self.n_tests + 1.0 - rank
        return (left[np.floor(rank).astype(np.intp) - 1] + left[np.ceil(rank).astype(np.intp) - 1]) / 2


Raw = Callable[[Floats, Floats, Context], Floats]


@dataclass(frozen=True, kw_only=True)
class Method(Entry):
    """A multiple-testing procedure: its formula (`raw`), and the `step` that makes the results rise with p."""

    controls: Literal["FDR", "FWER"]
    assumes: str
    raw: Raw
    step: Literal["up", "down", "none"]
    adapt: Callable[[Floats, Context, float], Context] | None = None
    """Fits the context to the p-values and the threshold, for a method that estimates π0 itself."""
    uses_pi0: bool = False
    """Whether the user's π0 enters its adjusted values."""
    takes_weights: bool = False
    """Whether it still controls its error rate when the p-values are divided by weights."""
    needs_whole_list: bool = False
    """Whether `raw` must see all p-values at once."""
    r_name: str | None = None
    """Its name in R's p.adjust."""


def is_selected(adjusted: Floats, threshold: float) -> Bools:
    return adjusted <= with_slack(threshold)


def with_slack(threshold: float) -> float:
    """The threshold, raised very slightly so that a value equal to it is significant despite rounding error."""
    return threshold * (1 + 1e-12)


def _bh(p: Floats, rank: Floats, context: Context) -> Floats:
    r = (context.n_tests * context.factor) / rank
    r *= p
    return r


def _by(p: Floats, rank: Floats, context: Context) -> Floats:
    harmonic_sum = max(1.0, float(scipy.special.digamma(context.n_tests + 1)) + np.euler_gamma)
    return _bh(p, rank, replace(context, factor=harmonic_sum))


def _by_negative(p: Floats, rank: Floats, context: Context) -> Floats:
    m = context.n_tests
    return _bh(p, rank, replace(context, factor=np.log(m) + np.euler_gamma + 1 / (2 * m)))


def _bonferroni(p: Floats, rank: Floats, context: Context) -> Floats:
    return p * float(context.n_tests)


def _holm(p: Floats, rank: Floats, context: Context) -> Floats:
    return p * context.left_from(rank)


def at_least_one(p: Floats, tries: Floats | float) -> Floats:
    """The chance of at least one success in `tries` tries: 1 - (1 - p)^tries, accurate also for tiny p."""
    with np.errstate(divide="ignore"):
        return np.maximum(-np.expm1(tries * np.log1p(-p)), p)


def _sidak(p: Floats, rank: Floats, context: Context) -> Floats:
    return at_least_one(p, float(context.n_tests))


def _holm_sidak(p: Floats, rank: Floats, context: Context) -> Floats:
    return at_least_one(p, context.n_tests + 1.0 - rank)


def _hommel(p: Floats, rank: Floats, context: Context) -> Floats:
    return hommel(p, context.n_tests - context.skipped)


def _first_stage(p: Floats, context: Context, threshold: float) -> Context:
    p = p[: np.searchsorted(p, threshold, side="right")]
    r = _bh(p, np.arange(1.0, p.size + 1), context)
    passing = np.flatnonzero(is_selected(r, threshold / (1 + threshold)))
    n_null = context.n_tests - (int(passing[-1]) + 1 if passing.size else 0)
    return replace(context, factor=(1 + threshold) * (n_null / context.n_tests or 1.0))


_POSITIVE = "independent or positively correlated tests"
_NOTHING = "nothing about how the tests depend on each other"

METHODS = Registry(
    "method",
    Method(
        key="bh",
        label="Benjamini-Hochberg",
        recommended=True,
        aliases=("fdr", "fdr_bh", "benjamini-hochberg"),
        advice="The usual choice for a screen, where a few false leads are acceptable.",
        citation=references.BENJAMINI_HOCHBERG,
        controls="FDR",
        assumes=_POSITIVE,
        raw=_bh,
        step="up",
        takes_weights=True,
        r_name="BH",
    ),
    Method(
        key="q_value",
        label="q-value (Storey)",
        recommended=True,
        aliases=("q", "storey"),
        advice="Benjamini-Hochberg times your π0: finds more when many effects are real, if π0 is about right.",
        citation=references.STOREY_TIBSHIRANI,
        controls="FDR",
        assumes="weakly correlated tests, and a π0 that is not too low",
        raw=_bh,
        step="up",
        uses_pi0=True,
    ),
    Method(
        key="by",
        label="Benjamini-Yekutieli",
        aliases=("fdr_by", "benjamini-yekutieli"),
        advice="For tests that may be correlated in any way; it finds far fewer.",
        citation=references.BENJAMINI_YEKUTIELI,
        controls="FDR",
        assumes=_NOTHING,
        raw=_by,
        step="up",
        takes_weights=True,
        r_name="BY",
    ),
    Method(
        key="by_negative",
        label="Benjamini-Yekutieli (negative)",
        advice="Murray and Blume's option for negative correlation; all but equal to Benjamini-Yekutieli.",
        citation=references.BENJAMINI_YEKUTIELI,
        controls="FDR",
        assumes=_NOTHING,
        raw=_by_negative,
        step="up",
        takes_weights=True,
    ),
    Method(
        key="two_stage",
        label="Two-stage step-up",
        aliases=("fdr_tsbky", "bky"),
        advice="Estimates π0 itself and finds more when many effects are real; GraphPad Prism's choice.",
        citation=references.BENJAMINI_KRIEGER_YEKUTIELI,
        controls="FDR",
        assumes="independent tests",
        raw=_bh,
        step="up",
        adapt=_first_stage,
    ),
    Method(
        key="bonferroni",
        label="Bonferroni",
        aliases=("bon", "bonf"),
        advice="The strictest and the simplest to explain, for when one false finding is too many.",
        citation=references.BONFERRONI,
        controls="FWER",
        assumes=_NOTHING,
        raw=_bonferroni,
        step="none",
        takes_weights=True,
        r_name="bonferroni",
    ),
    Method(
        key="sidak",
        label="Šidák",
        aliases=("šidák", "sidakss"),
        advice="A shade less strict than Bonferroni, and exact for independent tests.",
        citation=references.SIDAK,
        controls="FWER",
        assumes=_POSITIVE,
        raw=_sidak,
        step="none",
    ),
    Method(
        key="holm",
        label="Holm",
        recommended=True,
        advice="Controls the same error rate as Bonferroni and never finds fewer; good for a handful of planned tests.",
        citation=references.HOLM,
        controls="FWER",
        assumes=_NOTHING,
        raw=_holm,
        step="down",
        takes_weights=True,
        r_name="holm",
    ),
    Method(
        key="holm_sidak",
        label="Holm-Šidák",
        aliases=("holm-šidák", "sidaksd"),
        advice="Holm's steps with Šidák's formula: a shade less strict than Holm.",
        citation=references.HOLM,
        controls="FWER",
        assumes=_POSITIVE,
        raw=_holm_sidak,
        step="down",
    ),
    Method(
        key="hochberg",
        label="Hochberg",
        aliases=("hoch", "simes-hochberg"),
        advice="Finds at least as many as Holm, if the tests are not negatively correlated.",
        citation=references.HOCHBERG,
        controls="FWER",
        assumes=_POSITIVE,
        raw=_holm,
        step="up",
        r_name="hochberg",
    ),
    Method(
        key="hommel",
        label="Hommel",
        advice="Finds at least as many as Hochberg, under the same assumption.",
        citation=references.HOMMEL,
        controls="FWER",
        assumes=_POSITIVE,
        raw=_hommel,
        step="none",
        needs_whole_list=True,
        r_name="hommel",
    ),
)


def check_takes_weights(method: Method) -> None:
    if not method.takes_weights:
        suited = ", ".join(other.label for other in METHODS if other.takes_weights and other.r_name)
        raise RefusalError(
            f"The method {method.label} is not known to control its error rate with weights. Choose one of {suited}; "
            "or go without weights."
        )
