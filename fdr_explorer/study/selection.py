"""Says what weights and a minimum effect do for a comparison, and suggests a covariate."""

from dataclasses import dataclass

import numpy as np

from fdr_core.analysis import EFFECT_RULES, SortedPValues, bounds_after_filter
from fdr_core.caching import cached
from fdr_core.weights import FEWEST_TO_LEARN, favours_little_data
from fdr_explorer.columns.evidence import independence
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.table import take
from fdr_explorer.study.computed import Comparison

_MOST_EXAMINED = 50_000


@dataclass(frozen=True)
class Gain:
    """The number of significant tests without weights, and how many the weights gained and lost."""

    n_without: int
    n_gained: int
    n_lost: int


def gain_by_weights(*comparisons: Comparison) -> Gain:
    """Count the significant tests gained and lost by weighting, summed over some comparisons of one study."""
    unweighted = comparisons[0].computed.unweighted
    n_with = n_without = n_both = 0
    for comparison in comparisons:
        both = (comparison.result, comparison.among(unweighted).result)
        with_weights, without = (result.rows[result.selected_places] for result in both)
        n_with, n_without = n_with + with_weights.size, n_without + without.size
        n_both += int(np.isin(with_weights, without).sum())
    return Gain(n_without, n_with - n_both, n_without - n_both)


def filter_bounds(comparison: Comparison) -> tuple[int, int]:
    """Return lower bounds on how many tests that pass the effect filter are real, and truly exceed its minimum."""
    result, confidence = comparison.result, comparison.computed.study.shortlist.confidence
    return comparison.cache.latest(bounds_after_filter, result, confidence)


def usual_covariate(reading: Reading) -> int | None:
    return independence.usual_covariate(reading.near)


def df_would_help(comparison: Comparison) -> bool:
    """Whether the settings need standard errors that the table lacks, and the sizes of the groups could give them."""
    result = comparison.result
    return bool(result.settings.uses_effects and result.size and result.estimates.may_be_t_tests)


def covariate_on_offer(comparison: Comparison) -> int | None:
    """The column to suggest for weights, if the comparison has none yet and nothing shows that they raise its FDR."""
    result = comparison.result
    is_open = result.weighting is None and result.is_sound and result.n_tests == result.size >= FEWEST_TO_LEARN
    if not is_open or result.aggregation or (index := usual_covariate(comparison.reading)) is None:
        return None
    # Where nothing is real, correlated tests can lift each other's weights, and weights then find the only hits.
    has_findings = _least_adjusted(result.raw) <= result.settings.threshold
    return index if has_findings and not _favours_little_data(comparison.reading, result.raw, index) else None


@cached
def _least_adjusted(raw: SortedPValues) -> float:
    """The smallest of the p-values' Benjamini-Hochberg adjusted values."""
    return float((raw.p * raw.size / np.arange(1, raw.size + 1)).min())


@cached
def _favours_little_data(reading: Reading, raw: SortedPValues, index: int) -> bool:
    if index not in independence.amounts(reading.near):
        return False
    some = slice(None, None, 1 + raw.size // _MOST_EXAMINED)
    return favours_little_data(raw.p[some], read_numbers(take(reading.table.columns[index], raw.rows[some])).values)


def by_effect_rule(comparison: Comparison) -> dict[str, Comparison]:
    """The comparison with its minimum effect tested, and with it as a filter; empty if there is no such choice."""
    # A filter cannot be combined with counting by gene.
    rules = EFFECT_RULES if comparison.decision.minimum and not comparison.decision.gene else ()
    return {rule: comparison.among(comparison.computed.with_effect_rule(rule)) for rule in rules}
