"""A `Decision` in words: the rule that makes a test significant, and the error rate that it controls.

Every page and document takes its statement of these from here, so that none can claim more than another.
"""

from fdr_core.adjustment import Method
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.effect_unit import effect_unit
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.errors import listed
from fdr_explorer.formatting import percent
from fdr_explorer.study.decision import Decision

_RATES = {"FDR": "FDR", "FWER": "family-wise error rate"}
_CLAIMS = {"two-sided": "an effect", "greater": "an increase", "less": "a decrease"}
_MOST_COLUMNS = 4


def promise(method: Method, threshold: float, found: str = "the significant tests") -> str:
    """Return a clause that says in plain words what it means to control the method's error rate at this threshold."""
    if method.controls == "FDR":
        return f"on average, at most {percent(threshold)} of {found} are false findings"
    return f"the chance of even one false finding is at most {percent(threshold)}"


def rate(method: Method) -> str:
    return _RATES[method.controls]


def scope(decision: Decision) -> str:
    """The phrase after "controls the FDR at 5%" that says over which comparisons. It is empty for a single one."""
    if not decision.is_pooled:
        return f" within each {decision.kind}, and not for their total" if decision.is_several else ""
    together = f" over all {decision.kind}s together"
    if decision.holds_for_subsets:
        return together
    return f"{together}, and not within {'each' if decision.is_several else 'this one'}"


def minimum(decision: Decision) -> str:
    """The minimum effect, to follow "more than": as "2-fold", as "an odds ratio of 2", or with its column's name."""
    if decision.minimum is None:
        return ""
    size, units = decision.minimum.size, list(map(effect_unit, decision.minimum.readings))
    folds = (
        f"{u.a_ratio} of {u.shown(size):.4g}" if u.a_ratio else f"{u.shown(size):.4g}-fold" for u in units if u.base
    )
    sizes = list(dict.fromkeys(folds))
    if columns := list(dict.fromkeys(unit.column for unit in units if not unit.base)):
        where = "each comparison's effect column" if columns[1:] else quoted(columns[0], 40)
        sizes.append(f"{size:.4g} in {where}")
    return " or ".join(sizes)


def _ratio_beyond(decision: Decision, alternative: str = "two-sided") -> str | None:
    """A phrase such as "an odds ratio above 2 or below 0.5", if all effects are such ratios or their logarithms."""
    if decision.minimum is None:
        return None
    units = list(map(effect_unit, decision.minimum.readings))
    if len({unit.a_ratio for unit in units}) != 1 or not units[0].a_ratio:
        return None
    size = units[0].shown(decision.minimum.size)
    sides = {"greater": f"above {size:.4g}", "less": f"below {1 / size:.4g}"}
    return f"{units[0].a_ratio} {sides.get(alternative) or ' or '.join(sides.values())}"


def claim(decision: Decision) -> str:
    """The claim that testing a minimum effect supports, such as "an effect of more than 2-fold"."""
    alternative = decision.alternative
    return _ratio_beyond(decision, alternative) or f"{_CLAIMS[alternative]} of more than {minimum(decision)}"


def level(decision: Decision) -> str:
    """The error rate with its threshold, such as "an FDR of 5%"."""
    article, about = "an" if decision.method.controls == "FDR" else "a", "about " if decision.is_approximate else ""
    return f"{article} {rate(decision.method)} of {about}{percent(decision.threshold)}"


def verdict(decision: Decision) -> str:
    """What the tests that pass are, to follow "they are", such as "significant at an FDR of 5%"."""
    above = f"{'beyond' if _ratio_beyond(decision) else 'above'} {minimum(decision)}"
    if decision.filters:
        return f"significant and estimated {above}"
    what = f"{f'significantly {above}' if decision.tests_minimum else 'significant'} at {level(decision)}"
    if decision.is_pooled:
        return f"{what} over all {decision.kind}s"
    return f"{what} per {decision.kind}" if decision.is_several else what


def criterion(decision: Decision) -> str:
    """The criterion for significance as a paper states it, such as "an adjusted p-value of at most 0.05"."""
    adjusted = f"an adjusted p-value of at most {decision.threshold:g}"
    if decision.filters:
        return f"{adjusted} and {_ratio_beyond(decision) or f'an estimated effect of more than {minimum(decision)}'}"
    return f"{adjusted} for {claim(decision)}" if decision.tests_minimum else adjusted


def in_columns(decision: Decision) -> str:
    """The rule in terms of the table's columns, so that a reader can check the column `selected` against it."""
    rule = f"A test is significant if adjusted_p ≤ {decision.threshold:g}"
    if gene := decision.gene:
        return (
            f"A {gene} is significant if aggregate_adjusted_p ≤ {decision.threshold:g}. {rule}, which "
            f"allows for picking the {gene} first and the test within it second."
        )
    if decision.minimum and decision.filters:
        by_limits: dict[str, dict[str, None]] = {}
        for reading in decision.minimum.readings:
            label = reading.table.labels[reading.effect or 0]
            by_limits.setdefault(_limits(reading, decision.minimum.size), {})[label] = None
        effects = (f"its effect in {listed(list(names), _MOST_COLUMNS)} is {how}" for how, names in by_limits.items())
        rule += f" and {', or '.join(effects)}"
    if decision.method.adapt:
        return f"{rule}. This method's adjusted p-values hold only for this threshold."
    return f"{rule}."


def _limits(reading: Reading, size: float) -> str:
    """Return the values that pass the effect filter, as "above … or below …" on the scale of the user's column."""
    if reading.effect_is_ratio:
        return f"above {2**size:.6g} or below {2**-size:.6g}"
    limit = 2**size if reading.effect_is_signed_ratio else size
    return f"above {limit:.6g} or below −{limit:.6g}"


def minimum_as_set(decision: Decision) -> dict[str, str]:
    """The row of a table of settings that gives the minimum effect and how it was applied, if there is one."""
    if decision.tests_minimum:
        return {"Minimum effect": f"{minimum(decision)}, tested: the adjusted p-values are for {claim(decision)}"}
    if decision.filters:
        return {"Minimum effect": f"{minimum(decision)}, as a filter on the estimates after the adjustment"}
    return {}


def control(decision: Decision) -> list[str]:
    """Sentences on what the rule guarantees, and what it does not."""
    method, threshold = decision.method, decision.threshold
    if not decision.partly_trusted:
        return [f"{method.label} cannot be said to control the {rate(method)} where a critical note applies."]
    controls = f"{method.label} controls the {rate(method)} at {percent(threshold)}{scope(decision)}"
    if decision.filters:
        sentences = [
            f"Before the filter, {controls}.",
            f"Of the {counted(decision.n_passing, 'test')} within that level, "
            f"{counted(decision.counts.n_significant, 'is', 'are')} estimated at more than {minimum(decision)}.",
            after_filter(decision),
        ]
    elif gene := decision.gene:
        sentences = [
            f"Each {gene}'s tests are combined into one p-value, and for the {gene}s {controls}: "
            f"{promise(method, threshold, f'the significant {gene}s')}.",
            f"Averaged over those {gene}s, at most {percent(threshold)} of a {gene}'s significant tests are false.",
        ]
    else:
        sentences = [f"{controls}: {promise(method, threshold)}."]
    if decision.is_approximate:
        sentences.insert(1, "That holds only as far as π0 is right, so take it as approximate.")
    if not decision.trusted:
        sentences.insert(1, f"That does not hold for a {decision.kind} with a critical note.")
    if decision.tests_minimum:
        sentences.append(f"A finding here claims {claim(decision)}.")
    return sentences


def after_filter(decision: Decision) -> str:
    """A sentence on what is still guaranteed after the significant tests are filtered by estimated effect."""
    if decision.holds_for_subsets:
        return (
            f"The {rate(decision.method)} still holds for the claim that their effects are not zero, but not for the "
            f"claim that they exceed {minimum(decision)}."
        )
    return "The FDR is not controlled for the tests that the filter keeps."


def control_in_brief(decision: Decision) -> str:
    """The guarantee in a few words, for a table of methods."""
    share = percent(decision.threshold)
    if not decision.trusted:
        return "None for this list"
    if gene := decision.gene:
        chance = f"At most a {share} chance of any false {gene}"
        return chance if decision.holds_for_subsets else f"At most {share} false {gene}s on average"
    if decision.holds_for_subsets:
        error = "that any true effect is zero" if decision.filters else "of any false finding"
        return f"At most a {share} chance {error}"
    if decision.filters:
        return "None after the filter"
    return f"At most {share} false on average{', if π0 is right' if decision.is_approximate else ''}"
