"""Estimates local and tail FDRs by the two-groups model, in which the tests are a mixture of nulls and real effects."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fdr_core.arrays import NOTHING_TO_ANALYSE, Floats, as_floats, as_p_values, index_of, refuse_where
from fdr_core.checks.inflation import EmpiricalNull, deflated, inflated_note, inflation_of
from fdr_core.errors import RefusalError
from fdr_core.mixture import fit_notes
from fdr_core.mixture.densities import DENSITIES, RECOMMENDED, Density
from fdr_core.mixture.densities.grenander import Majorant, majorant
from fdr_core.mixture.fit_notes import NEEDS_WHOLE_LIST, looks_like_p
from fdr_core.mixture.options import STATISTIC_NAMES, FitOptions
from fdr_core.mixture.p_scale import all_null
from fdr_core.mixture.result import MIXTURE_COLUMNS, Curves, Fitted, MixtureFit, Rates
from fdr_core.notes import Note, by_urgency, counted, is_replaced
from fdr_core.nulls.distributions import NULLS
from fdr_core.pi0.sample import SortedSample
from fdr_core.sorting import sorted_values

_FEWEST_TESTS = 10
_USUAL_CUT = 0.2
_LARGEST_STATISTIC = 1e100


def fit_mixture(
    x: ArrayLike,
    *,
    statistic: str = "p",
    density: str = "grenander",
    cutoff: str = "fndr",
    pct0: float = 0.75,
    center: bool = False,
    design_df: float | None = None,
) -> MixtureFit:
    """Split the tests into a null and an alternative part, and give each its local and tail FDR.

    Parameters
    ----------
    x
        One statistic per test. A missing one stays missing.
    statistic
        ``"p"``, ``"z"``, ``"t"``, or ``"r"`` for correlations. For all but p the null's width is fitted.
    density
        ``"grenander"`` for any statistic; ``"spline"`` for z; ``"smooth"``, which we recommend, for p or for z under
        the null from theory. docs/methods.md has eight more for p.
    cutoff, pct0
        How the Grenander fit chooses the tests to learn the null from: ``"fndr"``, ``"locfdr"``
        (not for p), or ``"pct0"`` for the least extreme share `pct0` of them.
    center
        Subtract the median first (not for p).
    design_df
        The degrees of freedom that theory gives t-scores or correlations. They do not change the fit, but
        help to judge it.

    Returns
    -------
    A fit that cannot be trusted has ``.trusted`` False, and ``.notes`` says why.

    References
    ----------
    Strimmer (2008), BMC Bioinformatics 9, 303.
    Efron (2004), Journal of the American Statistical Association 99, 96-104.

    Examples
    --------
    >>> rng = np.random.default_rng(1)
    >>> z = np.concatenate((rng.normal(0, 2, 9000), rng.uniform(6, 10, 1000)))
    >>> fit = fit_mixture(z, statistic="z", cutoff="pct0")
    >>> round(fit.pi0, 1), round(fit.scale, 1)
    (0.9, 2.0)
    """
    options, model = FitOptions.checked(statistic, cutoff, pct0, design_df), DENSITIES[density]
    _check_combination(options, model, center)
    values = _as_statistics(x, options.statistic)
    present = ~np.isnan(values)
    if not present.any():
        raise RefusalError(NOTHING_TO_ANALYSE)
    tested = values[present]
    checked = sorted_values(tested) if options.statistic == "p" else tested
    notes = list(fit_notes.about_data(checked, options.statistic, center or model.finds_center, model.fewest_tests))
    shift = float(np.median(tested)) if center else 0.0
    if center:
        tested = np.clip(tested - shift, -1, 1) if options.statistic == "r" else tested - shift
    try:
        fit = _fit(tested, model, options)
    except fit_notes.NoFitError as reason:
        fit = _everything_null(tested, options.statistic, fit_notes.no_fit(str(reason)))
    empirical_null = None
    # A fitted normal null is an empirical null already.
    if (options.statistic != "z" or fit.scale is None) and not is_replaced("inflated", (*notes, *fit.notes)):
        p = checked if options.statistic == "p" else sorted_values(fit.rates.recalibrated_p)
        if empirical_null := _under_empirical_null(p, model, options):
            notes.append(_inflated_note(fit, empirical_null))
    if n_missing := values.size - tested.size:
        notes.append(Note.of("missing", f"{counted(n_missing, 'row has', 'rows have')} no value."))

    def with_missing(rate: Floats) -> Floats:
        if not n_missing:
            return rate
        full = np.full(values.size, np.nan)
        full[present] = rate
        return full

    return MixtureFit(
        statistic=options.statistic,
        density=model.key,
        n_tests=tested.size,
        pi0=fit.pi0,
        pi0_se=fit.pi0_se,
        center=shift + float(fit.center),
        scale=fit.scale,
        scale_se=fit.scale_se,
        cutoff=fit.cutoff,
        notes=by_urgency((*notes, *fit.notes, *fit_notes.about_fit(fit, options.statistic))),
        empirical_null=empirical_null,
        _draw=fit.draw,
        _index=index_of(x),
        **{name: with_missing(rate) for name, rate in vars(fit.rates).items()},
    )


def _under_empirical_null(p: Floats, density: Density, options: FitOptions) -> EmpiricalNull | None:
    """The same fit under a null widened by the inflation factor, if the ascending p-values are inflated."""
    if not (factor := inflation_of(SortedSample(p))):
        return None
    as_p = replace(options, statistic="p", cutoff=options.cutoff if options.cutoff in cutoff_rules_for("p") else "fndr")
    try:
        return EmpiricalNull(factor, _fit(deflated(p, factor), density, as_p).rates.local_fdr)
    except fit_notes.NoFitError:
        return EmpiricalNull(factor, np.ones(p.size))


def _inflated_note(fit: Fitted, widened: EmpiricalNull) -> Note:
    usual, other = (int(np.count_nonzero(rates < _USUAL_CUT)) for rates in (fit.rates.local_fdr, widened.rates))
    advice = "The fit takes all of it for real effects, so report both counts."
    return inflated_note(
        widened.factor, f"with a local FDR under {_USUAL_CUT}", (usual, other), advice, rests_on_it=True
    )


def cutoff_rules_for(statistic: str) -> tuple[str, ...]:
    return ("fndr", "pct0") if statistic == "p" else ("fndr", "pct0", "locfdr")


def _check_combination(options: FitOptions, density: Density, center: bool) -> None:
    name = STATISTIC_NAMES[options.statistic]
    if options.statistic not in density.statistics:
        suited = ", ".join(d.key for d in DENSITIES if options.statistic in d.statistics)
        raise RefusalError(f"The {density.key} density does not work on {name}. Choose one of: {suited}.")
    if options.cutoff not in cutoff_rules_for(options.statistic):
        raise RefusalError(f"The {options.cutoff} cutoff does not work on {name}. Choose fndr or pct0.")
    if center and options.statistic == "p":
        raise RefusalError("p-values cannot be centred. Centring is for z-scores, t-scores and correlations.")


def _as_statistics(x: ArrayLike, statistic: str) -> Floats:
    if statistic == "p":
        return as_p_values(x)
    values = as_floats(x, STATISTIC_NAMES[statistic])
    if statistic == "r":
        refuse_where(np.abs(values) > 1, values, "Correlations must lie between -1 and 1")
    # An infinite statistic, from a p-value of 0, is simply the most extreme one.
    return np.clip(values, -_LARGEST_STATISTIC, _LARGEST_STATISTIC)


def _fit(x: Floats, density: Density, options: FitOptions) -> Fitted:
    if x.size < _FEWEST_TESTS:
        raise fit_notes.NoFitError(f"there are fewer than {_FEWEST_TESTS} tests")
    if x.min() == x.max():
        raise fit_notes.NoFitError("every value is the same")
    return density.fit(x, options)


def _everything_null(x: Floats, statistic: str, why: Note) -> Fitted:
    model, y = all_null(), np.sort(np.abs(x))
    p = x if statistic == "p" else np.ones(x.size)
    return Fitted(
        pi0=1.0,
        pi0_se=None,
        rates=Rates(p, np.ones(x.size), np.ones(x.size), np.zeros(x.size)),
        draw=lambda: model.curves_of_p(y) if statistic == "p" else model.curves_of_statistic(y, NULLS["z"], 1),
        notes=(why,),
    )
