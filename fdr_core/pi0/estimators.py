"""The registry of π0 estimators."""

from collections.abc import Callable
from dataclasses import dataclass

from fdr_core import references
from fdr_core.nulls.distributions import UNIFORM
from fdr_core.nulls.fit import Spread, fit_null
from fdr_core.pi0 import histogram, tail
from fdr_core.pi0.bernstein import bernstein
from fdr_core.pi0.formulas import lbe, meinshausen
from fdr_core.pi0.sample import RawEstimate, Sample, Tuning
from fdr_core.pi0.smooth import smooth
from fdr_core.pi0.twilight import twilight
from fdr_core.registry import Entry, Registry


@dataclass(frozen=True, kw_only=True)
class Estimator(Entry):
    find: Callable[[Sample, Tuning], RawEstimate]
    tuned_by: str | None = None
    """The field of `Tuning` that it reads."""
    described: str | None = None
    """What a methods paragraph calls it, where it is not simply the method of the paper that is cited."""


def _pounds(sample: Sample, tuning: Tuning) -> RawEstimate:
    return 2 * sample.mean, None


def _fndr(sample: Sample, tuning: Tuning) -> RawEstimate:
    return fit_null(Spread(1 - sample.ascending[::-1]), UNIFORM, "fndr").pi0, None


ESTIMATORS = Registry(
    "π0 estimator",
    Estimator(
        key="smooth",
        label="Smooth (recommended)",
        recommended=True,
        advice="The least error in our simulations, whether few or most effects are real, and it hardly ever runs low.",
        citation=references.KIEFER_WOLFOWITZ,
        described="FDR Explorer's own estimator 'Smooth', which averages parametric mixtures with a nonparametric one",
        find=smooth,
    ),
    Estimator(
        key="last_hist",
        label="Last Histogram Height",
        advice="Murray and Blume's choice: nearly unbiased, but it rests on one bin and so is noisy.",
        citation=references.MURRAY_BLUME,
        find=histogram.last_histogram_height,
        tuned_by="bins",
    ),
    Estimator(
        key="storey",
        label="Storey",
        advice="A spline through π̂(λ), read at λ = 1: nearly unbiased, but noisy in short lists.",
        citation=references.STOREY_TIBSHIRANI,
        find=tail.storey,
    ),
    Estimator(
        key="smoother",
        label="Smoother (qvalue)",
        advice="The qvalue package's default: choose it to match that package, with thousands of tests.",
        citation=references.STOREY_TIBSHIRANI,
        find=tail.smoother,
    ),
    Estimator(
        key="bootstrap",
        label="Bootstrap (qvalue)",
        advice="Picks the λ with the least estimated error: steadier than a spline, but it can run low.",
        citation=references.STOREY_TAYLOR_SIEGMUND,
        find=tail.bootstrap,
    ),
    Estimator(
        key="fixed_lambda",
        label="Fixed lambda",
        advice="Counts the p-values above one cutoff, 0.5 by default: simple, steady and a little cautious.",
        citation=references.STOREY,
        find=tail.fixed_lambda,
        tuned_by="lambda_",
    ),
    Estimator(
        key="fndr",
        label="FNDR (fdrtool)",
        advice="The fdrtool package's default, and second only to Smooth in our simulations.",
        citation=references.STRIMMER,
        find=_fndr,
    ),
    Estimator(
        key="pounds",
        label="Pounds",
        advice="Twice the mean p-value: very steady in short lists, and high when many effects are weak.",
        citation=references.POUNDS_CHENG,
        find=_pounds,
    ),
    Estimator(
        key="nettleton",
        label="Nettleton",
        advice="The mean height of the histogram's flat part: steady in long lists, but it can run low in short ones.",
        citation=references.NETTLETON,
        find=histogram.nettleton,
        tuned_by="bins",
    ),
    Estimator(
        key="jiang",
        label="Jiang",
        advice="Averages several heights from the histogram's flat part: like Nettleton, and a little more cautious.",
        citation=references.JIANG_DOERGE,
        find=histogram.jiang,
        tuned_by="bins",
    ),
    Estimator(
        key="meinshausen",
        label="Meinshausen",
        advice="A 95% upper bound on π0 rather than a best guess, so it errs on the safe side.",
        citation=references.MEINSHAUSEN_RICE,
        find=meinshausen,
    ),
    Estimator(
        key="lbe",
        label="LBE",
        advice="Trades bias for a standard error of 0.05, so it gains nothing from a long list.",
        citation=references.DALMASSO,
        find=lbe,
    ),
    Estimator(
        key="bernstein",
        label="Bernstein (nFDR)",
        aliases=("nfdr",),
        advice="The density's mean above 0.9: nearly unbiased, but noisy in short lists.",
        citation=references.GUAN,
        find=bernstein,
    ),
    Estimator(
        key="twilight",
        label="Twilight",
        advice="The largest part of the list that is uniform: fairly steady, but it runs low in short lists.",
        citation=references.SCHEID_SPANG,
        described="FDR Explorer's variant of the twilight estimator",
        find=twilight,
    ),
)
