"""The methods paragraph, with its references."""

from collections.abc import Iterator

from fdr_core import references
from fdr_core.adjustment import METHODS, with_slack
from fdr_core.analysis import inflation_in, shrinkage_under_empirical_null
from fdr_core.checks import n_significant, shown_factor
from fdr_core.mixture import DENSITIES, STATISTIC_NAMES
from fdr_core.notes import counted
from fdr_core.nulls import NULLS
from fdr_core.pi0 import ESTIMATORS
from fdr_explorer.columns.permutations import EXTREMES
from fdr_explorer.formatting import from_log10, span
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.local_fdr import fit_of, fittable, reports_fit
from fdr_explorer.versions import own_version
from fdr_explorer.wording import gene_words, significance, size_methods
from fdr_explorer.wording.answer import doubt
from fdr_explorer.wording.citing import Citations, MethodsText
from fdr_explorer.wording.overview import conjunction_methods

_MOST_NAMED = 8
_RATES = {"FDR": "false discovery rate (FDR)", "FWER": "family-wise error rate"}


def methods_text(computed: ComputedStudy) -> MethodsText:
    cite, sentences = Citations(), []
    if computed.has_p_values or not reports_fit(computed):
        decision = computed.decision
        if not decision.trusted:
            sentences.append(f"[Do not report this yet: {doubt(decision)}.]")
        sentences += size_methods.before(computed, cite)
        if decision.gene:
            sentences.append(gene_words.before_adjusting(computed, cite))
        sentences += [_adjustment(computed, cite), *_about_input(computed, cite)]
        if decision.gene:
            sentences += gene_words.after_adjusting(computed, cite)
        sentences += [_selection(computed), *size_methods.after(computed, cite)]
        sentences += [
            *_pi0(computed, cite),
            *([_estimates(computed, cite)] if computed.study.reports_estimates else []),
        ]
        sentences += [*_pi0_under_inflation(computed), *_shrinkage_under_inflation(computed)]
        sentences += conjunction_methods(computed, cite)
    if reports_fit(computed):
        sentences += _local_fdr(computed, cite)
    return cite.text([*sentences, f"The analysis used FDR Explorer {own_version()}."])


def fit_paragraph(computed: ComputedStudy) -> str:
    return " ".join(_local_fdr(computed, Citations()))


def _adjustment(computed: ComputedStudy, cite: Citations) -> str:
    tested = [comparison for comparison in computed.comparisons if comparison.result.size]
    groups, decision = [comparison.result for comparison in tested], computed.decision
    method, how, where = decision.method, "", ""
    if len(groups) > 1:
        which = f"{len(groups):,} {computed.kind}s"
        if computed.study.compares and len(groups) <= _MOST_NAMED:
            which += f" ({', '.join(str(comparison.name) for comparison in tested)})"
        how = f", as one family across {which}," if computed.is_pooled else f", separately within each of {which},"
        where = " overall" if computed.is_pooled else " within each"
    aim = f"to control the {_RATES[method.controls]} {'approximately at' if decision.is_approximate else 'at'}"
    procedure = "Storey's q-value method" if method.uses_pi0 else f"the {method.label} procedure"
    adjusted = f"p-values of {counted(sum(group.n_tests for group in groups), 'test')}"
    if decision.gene:
        # Several comparisons may hold the same genes, so their total is not a number of genes.
        n_genes = decision.counts.n_units
        adjusted = (
            f"{n_genes:,} combined p-values" if groups[1:] else f"p-values of the {counted(n_genes, decision.gene)}"
        )
    return (
        f"The {adjusted} were "
        f"{'weighted and ' if decision.is_weighted else ''}adjusted for multiple testing{how} by {procedure} "
        f"{cite(method.citation)} {aim if decision.trusted else 'at a nominal level of'} "
        f"{decision.threshold:g}{where}."
    )


def _about_input(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    groups, tests = computed.group_results, [computed.sorted_tests(source) for source in computed.study.inputs]
    alternative = computed.study.settings.alternative
    tools = dict.fromkeys(reading.tool and reading.tool.name for reading in computed.readings)
    if all(tools):
        yield f"The input had the format of results from {' and '.join(map(str, tools))}."
    if all(group.settings.scale == "z" for group in groups):
        sides = "two" if alternative == "two-sided" else "one"
        yield f"The raw p-values were {sides}-sided, and computed from z-values under a standard normal null."
    if sizes := [one.reading.tests.n_null for one in tests if one.reading.tests.n_null]:
        counts = " or ".join(f"{size:,}" for size in dict.fromkeys(sizes))
        yield (
            f"The raw p-values were computed as (1 + b)/(1 + N), with b the number of the N = {counts} "
            "pooled permutation statistics that were at least as extreme "
            f"{cite(references.STOREY_TIBSHIRANI, references.PHIPSON_SMYTH)}; "
            f"{EXTREMES[alternative]} counted as more extreme."
        )
    elif alternative != "two-sided":
        direction = "an increase" if alternative == "greater" else "a decrease"
        yield f"The tests were taken to be one-sided, for {direction}."
    scales = (reading.effect_scale for reading in computed.readings if computed.decision.minimum)
    if assumed := dict.fromkeys(scale.key for scale in scales if scale and scale.is_assumed):
        yield f"The input did not state the scale of its effects, which was taken to be {' or '.join(assumed)}."
    yield from _uncounted(computed)
    if any(one.reading.tests.numbers.n_bounded for one in tests):
        yield "A p-value known only as an upper bound was set to that bound, and any other bound to 1."
    if halves := [one.reading.tests.step / 2 for one in tests if one.reading.tests.step]:
        yield f"A p-value given as 0 was set to half the resolution of its column ({span(halves)})."


def about_tests_counted(computed: ComputedStudy) -> str:
    """How many tests there were, and why that is not simply the number of rows."""
    n_tests = computed.decision.counts.n_tests
    return " ".join((f"The analysis counts {counted(n_tests, 'test')}.", *_uncounted(computed)))


def _uncounted(computed: ComputedStudy) -> Iterator[str]:
    """Sentences on which rows did not count as tests, and on tests that counted without a row."""
    groups, tests = computed.group_results, [computed.sorted_tests(source) for source in computed.study.inputs]
    if (n_listed := sum(f.n_listed for f in groups)) < sum(f.n_tests for f in groups):
        yield f"Only {n_listed:,} of the p-values were available; the others were taken as 1."
        if computed.study.settings.n_tests is None:
            yield "The total number of tests was inferred from the input's own adjusted values."
    n_untested = sum(one.reading.tests.n_untested for one in tests)
    n_by_rules, n_by_file = sum(one.n_by_rules for one in tests), sum(one.n_by_file for one in tests)
    rules = dict.fromkeys(rule.text(one.reading.table) for one in tests for rule in one.reading.rules)
    uncounted = {
        "without a p-value": sum(one.prepared.n_missing for one in tests) - n_untested - n_by_rules - n_by_file,
        "that the input marked as untested": n_untested,
        f"that did not meet {' and '.join(rules)}": n_by_rules,
        "for which the input gave no adjusted value": n_by_file,
    }
    if parts := [f"{counted(count, 'row')} {why}" for why, count in uncounted.items() if count]:
        yield f"A further {', and '.join(parts)} did not count as tests."


def _selection(computed: ComputedStudy) -> str:
    decision, details = computed.decision, []
    count, level = decision.counts.n_significant, significance.criterion(decision)
    if not count:
        return "No test was significant." if decision.gene else f"No test had {level}."
    if 1 < len(decision.group_results) <= _MOST_NAMED:
        details.append(", ".join(f"{c.result.n_selected:,} in {c.name}" for c in computed.comparisons if c.result.size))
    if found := decision.counts.directions:
        details.append(f"{found[0]:,} up and {found[1]:,} down")
    if decision.log10_cutoff is not None:
        details.append(f"largest raw p = {from_log10(decision.log10_cutoff)}")
    aside = f" ({'; '.join(details)})" if details else ""
    if decision.gene:
        return f"This gave {counted(count, 'significant test')}{aside}."
    were = "was" if count == 1 else "were"
    return f"In all, {counted(count, 'test')} with {level} {were} considered significant{aside}."


def _estimates(computed: ComputedStudy, cite: Citations) -> str:
    settings = computed.study.settings
    ties = "" if settings.ties == "max" else f" (ties ranked by the rule '{settings.ties}')"
    method = METHODS[settings.method]
    how = "by inverting the procedure" + (f" without its monotonicity step{ties}" if method.step != "none" else "")
    if computed.decision.gene:
        how += ", over all tests without regard to their genes"
    at_one = " at π0 = 1" if settings.pi0 == 1 and not method.adapt else ""
    return (
        f"Each test's FDR was estimated {how}{at_one}, and "
        f"reported with its Gaussian lower bound for a {'two' if settings.alternative == 'two-sided' else 'one'}-sided "
        f"test at prior odds of {settings.odds:g} {cite(references.MURRAY_BLUME)}."
    )


def _pi0(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    """Yield the methods paragraph's sentences on π0. There are none if π0 is 1 and the method does not use it."""
    settings, estimates = computed.study.settings, [group.pi0 for group in computed.group_results]
    method = METHODS[settings.method]
    if settings.pi0 == 1 and not (method.adapt or method.uses_pi0):
        return
    shown, proportion = span(e.value for e in estimates), "The proportion of true null hypotheses, π0,"
    if method.adapt:
        own = span(result.adjustment.own_pi0 for result in computed.group_results)
        yield f"{proportion} was estimated by the procedure itself as {own}."
        proportion = "For the q-values alone, π0"
        if shown == "1":
            return
    if not isinstance(settings.pi0, str):
        yield f"{proportion} was fixed at {shown}."
    elif all(estimate.fell_back for estimate in estimates):
        yield f"{proportion} could not be estimated and was set to 1."
    else:
        estimator = ESTIMATORS[settings.pi0]
        tuning = {"bins": f", bins: {settings.bins}", "lambda_": f", λ = {settings.lambda_:g}"}
        fallback = ", or set to 1 where that failed" if any(e.fell_back for e in estimates) else ""
        described = estimator.described or f"the method '{estimator.name}'"
        yield (
            f"{proportion} was estimated as {shown} by {described}"
            f"{tuning.get(estimator.tuned_by or '', '')} {cite(estimator.citation)}{fallback}."
        )
    if shown != "1" and not method.uses_pi0:
        scaled = "q-values" if method.adapt else "FDR estimates and q-values"
        yield f"It entered the {scaled} {cite(references.STOREY)}, but not the adjusted p-values."


def _local_fdr(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    choices, fits = computed.study.local_fdr, [fit_of(comparison) for comparison in fittable(computed)]
    density, statistic = DENSITIES[choices.density], fits[0].statistic
    if not all(fit.trusted for fit in fits):
        yield "[Do not report the local FDRs yet: their fit cannot be trusted.]"
    values = (
        STATISTIC_NAMES[statistic]
        + (" implied by the p-values" if choices.from_p else "")
        + (", centred at their median," if choices.center else "")
    )
    apart = f", separately for each of {len(fits):,} lists" if len(fits) > 1 else ""
    yield (
        f"Local false discovery rates were estimated from {sum(fit.n_tests for fit in fits):,} {values} under the "
        f"two-groups model, with {density.described} {cite(density.citation)}{apart}."
    )
    share = f" at a share of {choices.pct0:g}" if choices.cutoff == "pct0" else ""
    rule = f" by the cutoff rule '{choices.cutoff}'{share}" if density.uses_cutoff else ""
    scales, found = [fit.scale for fit in fits if fit.scale], f"π0 = {span(fit.pi0 for fit in fits)}"
    if scales:
        found += f" and an empirical null ({NULLS[statistic].parameter}: {span(scales)})"
    count = sum(fit.count_below(choices.threshold) for fit in fits)
    yield f"The fit{rule} gave {found}, and {counted(count, 'test')} had a local FDR under {choices.threshold:g}."
    if widened := [fit.empirical_null for fit in fits if fit.empirical_null]:
        count = sum(one.count_below(choices.threshold) for one in widened)
        found = f"{counted(count, 'test')} had a local FDR under {choices.threshold:g}"
        yield _inflation([one.factor for one in widened], len(fits), "The fit", found)


def _pi0_under_inflation(computed: ComputedStudy) -> Iterator[str]:
    settings, groups = computed.study.settings, computed.group_results
    inflated = [(result, factor) for result in groups if (factor := inflation_in(result))]
    if inflated and settings.pi0 != 1:
        count = sum(n_significant(result.raw.p, result.size, settings.threshold, factor) for result, factor in inflated)
        found = f"the Benjamini-Hochberg procedure found {counted(count, 'test')} significant at {settings.threshold:g}"
        pi0 = "The estimate of π0" if isinstance(settings.pi0, str) else "A π0 under 1"
        yield _inflation([factor for _, factor in inflated], len(groups), pi0, found)


def _inflation(factors: list[float], n_lists: int, result: str, found: str) -> str:
    """Return the caveat that `result` treats inflated p-values as real effects.

    `found` is the clause that says what an empirical null gives instead.
    """
    some = f", in {len(factors):,} of the {n_lists:,} lists" if len(factors) < n_lists else ""
    shown = " to ".join(dict.fromkeys(map(shown_factor, (min(factors), max(factors)))))
    return (
        f"{result} attributes all inflation of the p-values (inflation factor {shown}"
        f"{some}) to real effects, although correlation or "
        f"confounding can also cause it. Under an empirical null whose variance was multiplied by that factor, "
        f"{found}{' there' if some else ''}."
    )


def _shrinkage_under_inflation(computed: ComputedStudy) -> Iterator[str]:
    settings, groups = computed.study.settings, computed.group_results
    if settings.shrink and (widened := list(filter(None, map(shrinkage_under_empirical_null, groups)))):
        count = sum(one.count_below(with_slack(settings.threshold)) for one in widened)
        found = f"{counted(count, 'test')} had an s-value of at most {settings.threshold:g}"
        yield _inflation([one.factor for one in widened], len(groups), "The shrinkage", found)
