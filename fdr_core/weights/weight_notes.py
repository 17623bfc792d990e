"""Whether a covariate or a column of weights is independent of the null p-values, as control of the FDR needs."""

from dataclasses import replace

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.checks.association import counts_hits, follows_p
from fdr_core.errors import RefusalError
from fdr_core.notes import Note
from fdr_core.weights.covariate import Covariate, stratify

_STRATA = 5
_LOW_STRATA = 2
_LEVEL = 0.001
_UNEVEN = 0.1
_LEAST_GAP = 0.03
_LARGE_P_EDGES = (0.625, 0.75, 0.875)


def check_covariate(ascending: Floats, covariate: Covariate) -> None:
    """Refuse a covariate that is made from the tests' own results."""
    if covariate.labels is not None or covariate.is_set_size:
        return
    if follows_p(ascending, covariate.values, covariate.blocks):
        raise RefusalError(
            f"Weights cannot be learnt from {covariate.name}: it follows the p-values even where nothing is real, as "
            "a p-value, an effect or a test statistic does. The FDR would not be controlled. Use a column such as the "
            "mean count."
        )
    if counts_hits(ascending, covariate.values):
        raise RefusalError(
            f"Weights cannot be learnt from {covariate.name}: it behaves as an enrichment's count of hits, which is "
            "the tests' own result. The FDR would not be controlled. Use the size of the set."
        )


def favours_little_data(p: Floats, amounts: Floats) -> bool:
    """Whether the tests with least data have clearly fewer p-values over 0.5 than the tests with most.

    More data means more power, so this shows miscalibration, as when noisy and quiet genes share a variance prior.
    """
    known = ~(np.isnan(p) | np.isnan(amounts))
    if not known.any():
        return False
    is_large, amounts = p[known] > 0.5, amounts[known]
    low, high = np.quantile(amounts, (0.3, 0.7), method="nearest")
    least, most = is_large[amounts <= low], is_large[amounts >= high]
    standard_error = 0.5 * np.sqrt(1 / least.size + 1 / most.size)
    return bool(most.mean() - least.mean() > max(_LEAST_GAP, 2.5 * standard_error))


def spread_note(use: str) -> Note:
    """The note on a measure of spread that weights or filters the tests. `use` starts the sentence that says how."""
    seen = (
        f"{use} a measure of the samples' spread. A null test's p-value depends on that, so the FDR is not controlled: "
        "with three replicates it can double. Only the variance over all samples, beside an ordinary t-test without "
        "moderation, is safe, and the values here are not shown to be that."
    )
    return Note.of("dependent_spread", seen, "Go on without it, or use the mean expression instead.")


def unused_blocks_note() -> Note:
    seen = "The blocks change nothing here, since they only serve to learn weights from a covariate."
    return Note.of("blocks_unused", seen, "They do not correct the adjustment for correlation.")


def uneven_note(ascending: Floats, covariate: Covariate) -> Note | None:
    """A note if the p-values above 0.5 are spread differently from one stratum to another."""
    if covariate.measures_amount and favours_little_data(ascending, covariate.values):
        seen = (
            f"The tests that are lowest in {covariate.name} have smaller p-values than the highest, although they have "
            "less data. Their p-values are probably too small, and weights that favour them raise the FDR."
        )
        mend = "bring the sets without a hit too" if covariate.is_set_size else "if you use limma, set trend=TRUE"
        return Note.of("uneven_nulls", seen, f"Go on without weights, or {mend}.")
    strata, start = stratify(covariate, _STRATA), int(np.searchsorted(ascending, 0.5, side="right"))
    if covariate.measures_amount:
        # Tests with little data are too cautious, which is uneven too, but does not raise the FDR.
        strata = replace(strata, codes=np.maximum(strata.codes - _LOW_STRATA, -1), sizes=strata.sizes[_LOW_STRATA:])
    codes, n_bins = strata.codes[start:].astype(np.intp), len(_LARGE_P_EDGES) + 1
    cells = (codes * n_bins + np.searchsorted(_LARGE_P_EDGES, ascending[start:]))[codes >= 0]
    counts = np.bincount(cells, minlength=strata.count * n_bins).reshape(strata.count, n_bins)
    n_large = counts.sum(axis=1)
    counts = counts[n_large >= 5 * n_bins]
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(1, counts.sum())
    statistic, df = float(((counts - expected) ** 2 / np.maximum(expected, 1)).sum()), (len(counts) - 1) * (n_bins - 1)
    differ = df > 0 and statistic - df > _UNEVEN**2 * counts.sum() and scipy.special.chdtrc(df, statistic) < _LEVEL
    # Nulls put half their p-values above 0.5. A stratum with clearly more shows that the covariate depends on them.
    crowded = (n_large > 0.55 * strata.sizes) & (scipy.special.bdtrc(n_large - 1, strata.sizes, 0.5) < _LEVEL / _STRATA)
    if not differ and not (crowded.any() and (n_large < 0.5 * strata.sizes).any()):
        return None
    seen = f"Large p-values are uneven across {covariate.name}, so the null p-values may depend on it."
    if covariate.measures_amount:
        advice = "Correlated tests can do that by themselves. The histograms in its strata show how far it goes."
        return Note.of("uneven_nulls", seen, advice, severity="info")
    advice = "That is harmless for a mean count. If it was computed from the differences between groups, do not use it."
    return Note.of("uneven_nulls", seen, advice)
