"""The methods paragraph's sentences on weights and effect sizes."""

from collections.abc import Iterator

import numpy as np

from fdr_core import references
from fdr_core.weights.learning import N_FOLDS
from fdr_explorer.columns.evidence.standard_errors import holds_scores
from fdr_explorer.columns.weights_and_effects import why_no_sizes
from fdr_explorer.formatting import span
from fdr_explorer.study.results import Results
from fdr_explorer.wording.citing import Citations
from fdr_explorer.wording.significance import Significance
from fdr_explorer.wording.size_words import about_filter


def before(results: Results, cite: Citations) -> Iterator[str]:
    """What was done to the p-values before they were adjusted."""
    settings = results.study.settings
    if settings.tested_effect:
        yield (
            f"Each p-value was recomputed as a test for {Significance.of_study(results).claim} "
            f"{cite(references.MCCARTHY_SMYTH)}, using {_errors(results)}."
        )
    if settings.uses_effects and (
        bare := [results.study.names[i] for i in results.study.inputs if why_no_sizes(results.reading(i))]
    ):
        counts = ", so no test there could be significant" * bool(settings.min_effect)
        yield f"No effect sizes were available for {', '.join(bare)}{counts}."
    if covariates := _columns(results, "covariate"):
        yield (
            f"Hypothesis weights were learnt from the covariate {covariates} by FDR Explorer's variant of independent "
            f"hypothesis weighting {cite(references.IGNATIADIS, references.IGNATIADIS_HUBER)}: {N_FOLDS}-fold "
            f"cross-weighting with a beta-uniform model, at the seed {settings.seed}."
        )
    if own := _columns(results, "weights"):
        yield f"Prior weights ({own}) were scaled to a mean of 1 {cite(references.GENOVESE)}."


def after(results: Results, cite: Citations) -> Iterator[str]:
    """What was done with the effects after the adjustment."""
    settings = results.study.settings
    significance = Significance.of_study(results)
    if settings.filtered_effect:
        yield "The filter on the effects was applied after the adjustment."
    if settings.filtered_effect and significance.trusted and significance.n_significant:
        yield significance.after_filter
        if len(results.comparisons) == 1:
            yield f"{about_filter(results.comparisons[0])[:-1]} {cite(references.GOEMAN)}."
    if settings.intervals and significance.n_significant:
        yield (
            f"Confidence intervals for the significant effects were adjusted to a false coverage rate of "
            f"{settings.threshold:g} {cite(references.BENJAMINI_YEKUTIELI_INTERVALS)}."
        )
    if settings.shrink:
        yield (
            "Shrunken effects, local false sign rates and s-values were estimated by adaptive shrinkage with a mixture "
            f"of normal distributions as the prior {cite(references.STEPHENS)}."
        )
    users = ["intervals"] * bool(settings.intervals and significance.n_significant) + ["shrinkage"] * settings.shrink
    if users and not settings.tested_effect:
        yield f"The {' and the '.join(users)} used {_errors(results)}."


def _columns(results: Results, role: str) -> str:
    indices = ((reading.table, reading.columns[role]) for reading in results.readings)
    return " or ".join(dict.fromkeys(table.labels[index] for table, index in indices if index is not None))


def _errors(results: Results) -> str:
    estimates = [group.estimates for group in results.group_results if group.size]
    estimates = [one for one in estimates if not np.isnan(one.effect).all()]
    dfs = [one.noise.df for one in estimates if one.source == "given"]
    finite = [df for df in dfs if np.isfinite(df)]
    sources = {one.source for one in estimates}
    from_scores = any((i := r.columns["se"]) is not None and holds_scores(r.near, i) for r in results.readings)
    given = "standard errors from the reported test statistics" if from_scores else "the reported standard errors"
    kinds = {
        f"{given} and a normal distribution": len(finite) < len(dfs),
        f"{given} and a t distribution ({finite and span(finite)} degrees of freedom)": bool(finite),
        "standard errors derived from the p-values under a normal distribution": "derived" in sources,
        f"{given} or, where larger, those that the p-values imply under a normal distribution": "replaced" in sources,
    }
    return ", or ".join(kind for kind, used in kinds.items() if used)
