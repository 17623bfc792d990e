"""A two-groups fit in words, for the app and the terminal."""

from fdr_core import MixtureFit
from fdr_core.mixture import DENSITIES
from fdr_core.mixture.options import STATISTIC_NAMES
from fdr_core.notes import counted, quoted
from fdr_core.nulls.distributions import NULLS
from fdr_explorer.columns.reading import Reading
from fdr_explorer.formatting import with_error
from fdr_explorer.study.local_fdr import Statistics, fits_by_rule
from fdr_explorer.study.results import Comparison

CUTOFF_LABELS = {"fndr": "Least FNDR", "pct0": "Fixed share", "locfdr": "Efron's rule"}
_DOUBTS = {"at_limit": "a parameter is at its limit", "few_tests": "too few tests", "u_shaped": "U-shaped"}


def headline(fit: MixtureFit, threshold: float) -> str:
    count = fit.count_below(threshold)
    below = (
        f"{count:,} of {counted(fit.n_tests, 'test')} {'has' if 1 in (count, fit.n_tests) else 'have'} "
        f"a local FDR under {threshold:g}."
    )
    return below if fit.trusted else f"This fit cannot be trusted. As it stands, {below}"


def about_the_null(fit: MixtureFit, design_df: float | None = None) -> str:
    """What the difference between the fitted null and theory's means."""
    if any(note.code == "no_fit" for note in fit.notes):
        return "The adjusted p-values on the Explore page need no fit."
    share = f"An estimated {fit.pi0:.0%} of the tests are null."
    if fit.statistic == "p":
        return f"{share} p-values take the null from theory; to check it, fit z- or t-scores."
    if fit.scale is None or fit.scale_se is None:
        return "The null could not be pinned down." + (
            " Widely spread t-scores can be fitted as z-scores." * (fit.statistic == "t")
        )
    if fit.statistic in ("t", "r"):
        return f"{share} {_about_degrees_of_freedom(fit.scale - (fit.statistic == 'r'), fit.scale_se, design_df)}"
    width = f"The fitted null has a standard deviation of {fit.scale:.3g}"
    width += f" and its centre at {fit.center:.2g}" if abs(fit.center) >= 0.05 else ""
    if abs(fit.scale - 1) <= max(0.05, 2 * fit.scale_se):
        return f"{share} {width}, in keeping with theory's N(0, 1)."
    if fit.scale > 1:
        return (
            f"{share} {width}, wider than theory's N(0, 1). If correlation or confounding is the cause, rather "
            "than many small real effects, ordinary p-values select too many."
        )
    return f"{share} {width}, narrower than theory's N(0, 1), so ordinary p-values miss real effects."


def _about_degrees_of_freedom(fitted: float, error: float, design_df: float | None) -> str:
    found = f"The fitted null has {fitted:.3g} degrees of freedom"
    if design_df is None:
        return (
            f"{found}. If your design has many more, "
            "the null is wider than theory's and ordinary p-values select too many."
        )
    if abs(fitted - design_df) <= 2 * error:
        return f"{found}, in keeping with your design's {design_df:g}."
    if fitted < design_df:
        return (
            f"{found}, fewer than your design's {design_df:g}: it is wider than theory's, "
            "so ordinary p-values select too many."
        )
    return (
        f"{found}, more than your design's {design_df:g}: it is narrower than theory's, "
        "so ordinary p-values miss real effects."
    )


def understood(reading: Reading, statistics: Statistics) -> str:
    """Which numbers were fitted."""
    labels = reading.table.labels
    sign = "" if statistics.signed_by is None else f", signed by {quoted(labels[statistics.signed_by])}"
    return f"{STATISTIC_NAMES[statistics.statistic]} from {quoted(labels[statistics.column])}{sign}"


def estimate_rows(comparison: Comparison) -> list[dict[str, str]]:
    """The chosen fit beside the Grenander fit under each cutoff rule."""
    rows, threshold = [], comparison.results.study.local_fdr.threshold
    for rule, fit in fits_by_rule(comparison).items():
        label = f"Grenander, {CUTOFF_LABELS[rule]} ({rule})" if rule else DENSITIES[fit.density].label
        parameter = NULLS[fit.statistic].parameter
        scale = {f"Null {parameter}": with_error(fit.scale, fit.scale_se)} if parameter else {}
        rows.append(
            {
                "Fit": label,
                "Cutoff": with_error(fit.cutoff, None),
                "π0": with_error(fit.pi0, fit.pi0_se),
                **scale,
                f"Local FDR < {threshold:g}": f"{fit.count_below(threshold):,}",
                "Doubts": ", ".join(
                    _DOUBTS.get(n.code, n.code.replace("_", " ")) for n in fit.notes if n.severity != "info"
                )
                or "none",
            }
        )
    return rows
