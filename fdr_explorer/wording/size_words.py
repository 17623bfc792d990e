"""The sentences that describe weights and effect sizes in the app, the terminal and the report."""

from collections.abc import Iterator

import numpy as np

from fdr_core.adjustment import is_selected, with_slack
from fdr_core.analysis import miss_rate, shrinkage_under_empirical_null
from fdr_core.effects import t_tests
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.reading import Reading
from fdr_explorer.formatting import percent
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.decision import Decision
from fdr_explorer.study.selection import Gain, filter_bounds, gain_by_weights
from fdr_explorer.wording import significance


def up_and_down(decision: Decision) -> Iterator[str]:
    if decision.counts.n_significant and (found := decision.counts.directions):
        sentence = f"{counted(found[0], 'goes', 'go')} up and {found[1]:,} down"
        if n_neither := decision.counts.n_significant - sum(found):
            sentence += f"; {counted(n_neither, 'has', 'have')} no direction"
        yield f"Of the significant tests, {sentence}." if decision.gene else f"{sentence}."


def _weights(reading: Reading) -> str:
    labels, covariate, own = reading.table.labels, reading.columns["covariate"], reading.columns["weights"]
    if covariate is not None:
        return f"Weights learnt from {quoted(labels[covariate], 40)}"
    return "The weights" if own is None else f"The weights in {quoted(labels[own], 40)}"


def _gain(subject: str, gain: Gain) -> str:
    if not (gain.n_gained or gain.n_lost):
        return f"{subject} do not change which tests are significant."
    return f"{subject} gain {gain.n_gained:,} and lose {gain.n_lost:,}, against {gain.n_without:,} without them."


def about_weights(comparison: Comparison) -> Iterator[str]:
    if comparison.decision.is_weighted:
        yield _gain(_weights(comparison.reading), gain_by_weights(comparison))


def about_filter(comparison: Comparison) -> str:
    """State lower bounds on how many tests that pass the effect filter are real, and truly exceed the minimum.

    The confidence level holds for each of the two bounds separately, not for both together.
    """
    decision, confidence = comparison.decision, comparison.computed.study.shortlist.confidence
    if not (decision.filters and decision.trusted and decision.counts.n_significant):
        return ""
    n_real, n_beyond = filter_bounds(comparison)
    real = f"At least {n_real:,} of them {'has' if n_real == 1 else 'have'} a non-zero effect"
    sure, size = f"with {percent(confidence)} confidence", significance.minimum(decision)
    if not n_real:
        return f"None of them can be said {sure} to have a non-zero effect."
    if not n_beyond:
        return f"{real}, {sure}, but none is shown to truly exceed {size}."
    return f"{real}, and at least {n_beyond:,} truly {'exceeds' if n_beyond == 1 else 'exceed'} {size}, each {sure}."


def about_errors(comparison: Comparison) -> str:
    """Say where the standard errors come from, and how exact the results that use them therefore are."""
    estimates, reading = comparison.result.estimates, comparison.reading
    df = estimates.noise.df
    tests = "normal (Wald) tests" if np.isinf(df) else t_tests(df)
    if estimates.source == "given" and (index := reading.columns["se"]) is not None:
        column = quoted(reading.table.labels[index], 40)
        return f"The standard errors come from {column}, and reproduce the p-values as {tests}."
    unless = ", unless the file has larger ones" if estimates.source == "replaced" else ""
    if np.isfinite(df):
        return f"The standard errors are derived from the effects and the p-values of {tests}{unless}."
    derived = f"The standard errors are derived from the effects and the p-values{unless}."
    if estimates.origin.shrunk:
        return f"{derived} For effects that are shrunk already, that is only approximate."
    return (
        f"{derived} That is exact for Wald tests, cautious for t-tests (very much so with few samples), and only "
        "approximate for other tests."
    )


def about_intervals(comparison: Comparison) -> str:
    result = comparison.result
    if not result.n_selected:
        return "Intervals are for the significant effects, and there are none."
    low, high = result.at(result.selected_places).intervals()
    n_across = int(np.count_nonzero((low < 0) & (high > 0)))
    level = f"{100 * (1 - miss_rate(result)):.{max(0, int(-np.log10(miss_rate(result))))}f}%"
    sentence = f"Each significant effect has a {level} confidence interval, widened to allow for selection bias"
    if not comparison.decision.trusted:
        return f"{sentence}. That allowance cannot be relied on while a critical note applies."
    if result.estimates.origin.shrunk:
        return f"{sentence}. It is centred on an effect that is shrunk already, so it can fall short of the true one."
    where = f", over all {comparison.computed.kind}s" if comparison.computed.is_pooled else ""
    sentence += f": on average, at most {percent(result.settings.threshold)} of them miss the true effect{where}."
    across = f" At that width, {counted(n_across, 'interval includes', 'intervals include')} 0."
    return sentence + (across if n_across else "")


def about_shrinkage(comparison: Comparison) -> str:
    result = comparison.result
    if result.estimates.origin.shrunk:
        return "The effects are shrunk already, so they are repeated unchanged and get no s-values."
    if not comparison.decision.trusted:
        return "The shrunken effects, false sign rates and s-values cannot be relied on while a critical note applies."
    threshold, raw, shrunken = result.settings.threshold, result.at().effect, result.at().shrunken()
    n_sure = int(np.count_nonzero(is_selected(shrunken["s_value"], threshold)))
    sentence = f"{counted(n_sure, 'test has', 'tests have')} an s-value of at most {threshold:g}."
    if widened := shrinkage_under_empirical_null(result):
        sentence += (
            " All this takes the inflation of the p-values for real effects: under an empirical null, that number is "
            f"{widened.count_below(with_slack(threshold)):,}."
        )
    at = np.flatnonzero(result.selected & ~np.isnan(shrunken["shrunken_effect"]) & (raw != 0))
    if not at.size:
        return sentence
    kept, wrong = np.median(shrunken["shrunken_effect"][at] / raw[at]), shrunken["false_sign_rate"][at].mean()
    is_unsure = result.estimates.source != "given" and np.isinf(result.estimates.noise.df)
    unless = ", or more if these are t-tests with few samples" if is_unsure else ""
    return (
        f"In a repeat, expect a typical significant effect to be {kept:.0%} of its size here{unless}. "
        f"{'Under 0.1%' if wrong < 0.001 else f'About {wrong:.1%}'} of the significant effects are truly zero or go "
        f"the other way. {sentence}"
    )


def about_sizes(comparison: Comparison) -> Iterator[str]:
    """Yield sentences on the intervals, the shrinkage and the standard errors, where the settings use them."""
    settings = comparison.result.settings
    if settings.intervals:
        yield about_intervals(comparison)
    if settings.shrink:
        yield about_shrinkage(comparison)
    if settings.uses_errors:
        yield about_errors(comparison)


def about_study(computed: ComputedStudy) -> Iterator[str]:
    """What the weights did to all comparisons together, and where the standard errors come from."""
    comparisons = [c for c in computed.comparisons if c.result.size]
    if computed.decision.is_weighted:
        yield _gain("In all, the weights", gain_by_weights(*comparisons))
    yield from about_all_errors(computed)


def about_all_errors(computed: ComputedStudy) -> list[str]:
    """Where the comparisons' standard errors come from, if the settings use any."""
    comparisons = [c for c in computed.comparisons if computed.study.settings.uses_errors and c.result.size]
    return list(dict.fromkeys(map(about_errors, comparisons)))[:3]
