"""The methods paragraph's sentences on weights and effect sizes."""

from collections.abc import Iterator

import numpy as np

from fdr_core import references
from fdr_explorer.columns.evidence.standard_errors import holds_scores
from fdr_explorer.columns.weights_and_effects import why_no_sizes
from fdr_explorer.formatting import span
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.wording import significance
from fdr_explorer.wording.citing import Citations
from fdr_explorer.wording.size_words import about_filter


def before(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    """What was done to the p-values before they were adjusted."""
    settings, decision = computed.study.settings, computed.decision
    if decision.tests_minimum:
        yield (
            f"Each p-value was recomputed as a test for {significance.claim(decision)} "
            f"{cite(references.MCCARTHY_SMYTH)}, using {_errors(computed)}."
        )
    if settings.uses_effects and (
        bare := [computed.study.names[i] for i in computed.study.inputs if why_no_sizes(computed.reading(i))]
    ):
        counts = ", so no test there could be significant" if decision.minimum else ""
        yield f"No effect sizes were available for {', '.join(bare)}{counts}."
    if covariates := _columns(computed, "covariate"):
        yield from _learnt_weights(computed, covariates, cite)
    if own := _columns(computed, "weights"):
        yield f"Prior weights ({own}) were scaled to a mean of 1 {cite(references.GENOVESE)}."


def after(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    """What was done with the effects after the adjustment."""
    settings, decision = computed.study.settings, computed.decision
    has_intervals = settings.intervals and decision.counts.n_significant > 0
    if decision.filters:
        yield "The filter on the effects was applied after the adjustment."
    if decision.filters and decision.trusted and decision.counts.n_significant:
        yield significance.after_filter(decision)
        if not decision.is_several:
            yield f"{about_filter(computed.comparisons[0])[:-1]} {cite(references.GOEMAN)}."
    if has_intervals:
        yield (
            f"Confidence intervals for the significant effects were adjusted to a false coverage rate of "
            f"{settings.threshold:g} {cite(references.BENJAMINI_YEKUTIELI_INTERVALS)}."
        )
    groups = [group for group in computed.group_results if group.size and settings.shrink]
    shrunk_here = [group for group in groups if not group.estimates.origin.shrunk]
    if shrunk_here:
        yield (
            "Shrunken effects, local false sign rates and s-values were estimated by adaptive shrinkage with a mixture "
            f"of normal distributions as the prior {cite(references.STEPHENS)}."
        )
    users = [name for name, is_used in (("intervals", has_intervals), ("shrinkage", shrunk_here)) if is_used]
    if users and not decision.tests_minimum:
        yield f"The {' and the '.join(users)} used {_errors(computed)}."
    if any(moderated := [bool(group.estimates.shrunken.prior_df) for group in shrunk_here]):
        yield (
            f"For the shrinkage, the variances of the {'' if all(moderated) else 'unmoderated '}t-tests were first "
            f"moderated by empirical Bayes {cite(references.SMYTH)}."
        )
    if settings.uses_errors:
        yield from _shrunk_already(computed)


def _shrunk_already(computed: ComputedStudy) -> Iterator[str]:
    if names := [c.name for c in computed.comparisons if c.result.size and c.result.estimates.origin.shrunk]:
        where = f" of {', '.join(map(str, names))}" if len(names) < len(computed.comparisons) else ""
        short = " Intervals around them may not reach the stated coverage." if computed.study.settings.intervals else ""
        yield f"The reported effects{where} appeared to be shrunk already, and were used as they stood.{short}"


def _learnt_weights(computed: ComputedStudy, covariates: str, cite: Citations) -> Iterator[str]:
    curves = [one.weighting.curve for one in computed.group_results if one.weighting]
    if not (n_folds := [len(curve.weights) for curve in curves if curve]):
        yield f"No weights could be learnt from the covariate {covariates}, so every test had a weight of 1."
        return
    yield (
        f"Hypothesis weights were learnt from the covariate {covariates} by FDR Explorer's variant of independent "
        f"hypothesis weighting {cite(references.IGNATIADIS, references.IGNATIADIS_HUBER)}: {span(n_folds)}-fold "
        f"cross-weighting with a beta-uniform model, at the seed {computed.study.settings.seed}."
    )
    if blocks := _columns(computed, "blocks"):
        yield f"Tests with the same value of {blocks} were kept in one fold."


def _columns(computed: ComputedStudy, role: str) -> str:
    indices = ((reading.table, reading.columns[role]) for reading in computed.readings)
    return " or ".join(dict.fromkeys(table.labels[index] for table, index in indices if index is not None))


def _errors(computed: ComputedStudy) -> str:
    estimates = [group.estimates for group in computed.group_results if group.size]
    estimates = [one for one in estimates if not np.isnan(one.effect).all()]
    from_scores = any((i := r.columns["se"]) is not None and holds_scores(r.near, i) for r in computed.readings)
    given = "standard errors from the reported test statistics" if from_scores else "the reported standard errors"
    phrases = {
        "given": f"{given} and",
        "derived": "standard errors derived from the p-values under",
        "replaced": f"{given} or, where larger, those that the p-values imply under",
    }
    kinds = []
    for source, phrase in phrases.items():
        dfs = [one.noise.df for one in estimates if one.source == source]
        if np.isinf(dfs).any():
            kinds.append(f"{phrase} a normal distribution")
        if finite := [df for df in dfs if np.isfinite(df)]:
            kinds.append(f"{phrase} a t distribution ({span(finite)} degrees of freedom)")
    return ", or ".join(kinds)
