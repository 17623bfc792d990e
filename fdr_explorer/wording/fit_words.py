"""The sentences that describe a local FDR (two-groups) fit, for the app and the terminal."""

import math
from collections.abc import Iterable, Mapping

from fdr_core import MixtureFit, Note
from fdr_core.mixture import DENSITIES, RECOMMENDED, STATISTIC_NAMES
from fdr_core.notes import counted, in_brief, quoted
from fdr_core.nulls import CUTOFF_RULES, NULLS
from fdr_explorer.columns.reading import Reading
from fdr_explorer.formatting import with_error
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.local_fdr import BriefFit, Statistics, fits_by_rule

_AGREEING = 0.15
_WIDER = (
    "If correlation or confounding is the cause, rather than many small real effects, "
    "ordinary p-values make too many tests significant."
)


def headline(fit: MixtureFit, threshold: float) -> str:
    count = fit.count_below(threshold)
    below = (
        f"{count:,} of {counted(fit.n_tests, 'test')} {'has' if 1 in (count, fit.n_tests) else 'have'} "
        f"a local FDR under {threshold:g}."
    )
    if widened := fit.empirical_null:
        below += f" With an empirical null, {counted(widened.count_below(threshold), 'does', 'do')}."
    return below if fit.trusted else f"This fit cannot be trusted. As it stands, {below}"


def about_the_null(fit: MixtureFit, design_df: float | None = None) -> str:
    """Compare the fitted null distribution with the theoretical one. For a trusted fit, interpret any difference."""
    if any(note.code == "no_fit" for note in fit.notes):
        return "Adjusted p-values need no fit."
    decimals = 0 if fit.pi0 < 0.985 or fit.pi0 == 1 else min(6, math.ceil(-math.log10(1 - fit.pi0)) - 1)
    share = f"{'An estimated' if fit.trusted else 'By this fit,'} {fit.pi0:.{decimals}%} of the tests are null."
    if fit.statistic == "p":
        return f"{share} Their p-values are taken to be uniform."
    if fit.density == RECOMMENDED:
        return f"{share} This density takes the null from theory, N(0, 1)."
    if fit.scale is None or fit.scale_se is None:
        return "The null could not be pinned down."
    if fit.statistic in ("t", "r"):
        found, meaning = _about_degrees_of_freedom(fit.scale - (fit.statistic == "r"), fit.scale_se, design_df)
    else:
        found, meaning = _about_normal(fit.center, fit.scale, fit.scale_se)
    return f"{share} {found} {meaning if fit.trusted else ''}".strip()


def _about_normal(center: float, scale: float, error: float) -> tuple[str, str]:
    found = f"The fitted null has a standard deviation of {scale:.3g}"
    shifted = abs(center) >= 0.1
    if shifted:
        found += f" and its centre at {center:.2g}"
    if abs(scale - 1) > max(0.05, 2 * error):
        return f"{found}, {'wider' if scale > 1 else 'narrower'} than theory's N(0, 1).", _WIDER if scale > 1 else ""
    if shifted:
        return f"{found}: as wide as theory's N(0, 1), but shifted.", "Ordinary p-values then favour one direction."
    return f"{found}, in keeping with theory's N(0, 1).", ""


def _about_degrees_of_freedom(fitted: float, error: float, design_df: float | None) -> tuple[str, str]:
    found = f"The fitted null has {fitted:.3g} degrees of freedom"
    if design_df is None:
        return f"{found}.", "Give those of your design to compare."
    if abs(fitted - design_df) <= 2 * error:
        return f"{found}, in keeping with your design's {design_df:g}.", ""
    if fitted < design_df:
        return f"{found}, fewer than your design's {design_df:g}, so it is wider than theory's.", _WIDER
    return f"{found}, more than your design's {design_df:g}, so it is narrower than theory's.", ""


def understood(reading: Reading, statistics: Statistics) -> str:
    """Return a phrase that says which statistic was fitted, and from which column."""
    labels = reading.table.labels
    sign = "" if statistics.signed_by is None else f", signed by {quoted(labels[statistics.signed_by])}"
    return f"{STATISTIC_NAMES[statistics.statistic]} from {quoted(labels[statistics.column])}{sign}"


def estimate_rows(comparison: Comparison) -> list[dict[str, str]]:
    """Return table rows that compare the chosen fit with the Grenander fit under each cutoff rule."""
    rows, threshold = [], comparison.computed.study.local_fdr.threshold
    for rule, fit in fits_by_rule(comparison).items():
        label = f"Grenander, {CUTOFF_RULES[rule]} ({rule})" if rule else DENSITIES[fit.density].label
        parameter = NULLS[fit.statistic].parameter
        scale = {f"Null {parameter}": with_error(fit.scale, fit.scale_se)} if parameter else {}
        rows.append(
            {
                "Fit": label,
                "Cutoff": with_error(fit.cutoff, None),
                "π0": with_error(fit.pi0, fit.pi0_se),
                **scale,
                f"Local FDR < {threshold:g}": f"{fit.count_below(threshold):,}",
                "Doubts": doubts_in_brief(fit.notes),
            }
        )
    return rows


def doubts_in_brief(notes: Iterable[Note]) -> str:
    return ", ".join(in_brief(note.code) for note in notes if note.severity != "info") or "none"


def about_estimators(fits: Mapping[str, BriefFit], chosen: str, threshold: float) -> str:
    """Say whether the density estimators agree. Untrusted fits are left out, unless fewer than two would remain."""
    counts = [fit.n_below for fit in fits.values() if fit.trusted]
    if is_doubted := len(counts) < 2:
        counts = [fit.n_below for fit in fits.values()]
    low, high, which = min(counts), max(counts), "sound " if len(counts) < len(fits) else ""
    found = f"{low:,}" if low == high else f"from {low:,} to {high:,}"
    if high - low <= max(2, _AGREEING * high):
        verdict, meaning = "Hardly", ""
    elif high - low <= max(4, 2.5 * _AGREEING * high):
        verdict, meaning = "Somewhat", " They differ on the borderline tests."
    else:
        verdict, meaning = "Yes", " Read any one count as rough."
    shared = (
        " They could all be wrong alike, since the doubt above is about the data."
        if is_doubted and not fits[chosen].trusted
        else ""
    )
    return (
        f"**{verdict}.** The {len(counts)} {which}estimators put {found} under a local FDR of {threshold:g}, and "
        f"yours {fits[chosen].n_below:,}.{meaning}{shared} Report the one that you chose before looking."
    )
