"""Describes a comparison's significant tests, such as their directions, and suggests covariates and gene columns."""

from dataclasses import dataclass

import numpy as np

from fdr_core.analysis import Aggregation, SortedPValues, bounds_after_filter
from fdr_core.arrays import Ints
from fdr_core.caching import cached
from fdr_core.weights import FEWEST_TO_LEARN, favours_little_data
from fdr_explorer.columns.evidence import independence
from fdr_explorer.columns.groups import repeating_genes
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.table import take
from fdr_explorer.study.definition import Input
from fdr_explorer.study.results import Comparison, Results

_MOST_EXAMINED = 50_000


def signs_by_row(comparison: Comparison) -> Ints | None:
    """For each row of the table, 1 for up, -1 for down and 0 for neither; None if nothing gives a direction."""
    prepared, signs = comparison.result.prepared, comparison.reading.signs
    if prepared.scale == "signed_p" and prepared.negative is not None:
        return 1 - 2 * prepared.negative.view(np.int8)
    if signs is None and prepared.z is not None:
        return (prepared.z > 0).view(np.int8) - (prepared.z < 0).view(np.int8)
    return signs


def signs_of_selected(comparison: Comparison) -> Ints | None:
    """The direction of each significant test, strongest first."""
    result, signs = comparison.result, signs_by_row(comparison)
    return None if signs is None else signs[result.rows[result.selected_places]]


def directions(comparison: Comparison) -> tuple[int, int] | None:
    """Count the significant tests that go up, and those that go down."""
    signs = signs_of_selected(comparison)
    return None if signs is None else (int((signs > 0).sum()), int((signs < 0).sum()))


@dataclass(frozen=True)
class Gain:
    """The number of significant tests without weights, and how many the weights gained and lost."""

    n_without: int
    n_gained: int
    n_lost: int


def gain_by_weights(*comparisons: Comparison) -> Gain:
    """Count the significant tests gained and lost by weighting, summed over some comparisons of one study."""
    unweighted = comparisons[0].results.unweighted
    n_with = n_without = n_both = 0
    for comparison in comparisons:
        results = (comparison.result, comparison.among(unweighted).result)
        with_weights, without = (result.rows[result.selected_places] for result in results)
        n_with, n_without = n_with + with_weights.size, n_without + without.size
        n_both += int(np.isin(with_weights, without).sum())
    return Gain(n_without, n_with - n_both, n_without - n_both)


def filter_bounds(comparison: Comparison) -> tuple[int, int]:
    """Return lower bounds on how many tests that pass the effect filter are real, and truly exceed its minimum."""
    result, confidence = comparison.result, comparison.results.study.shortlist.confidence
    return comparison.cached(bounds_after_filter, result, confidence)


def usual_covariate(reading: Reading) -> int | None:
    return independence.usual_covariate(reading.near)


def df_would_help(comparison: Comparison) -> bool:
    """Whether the settings need standard errors that the table lacks, and the sizes of the groups could give them."""
    result = comparison.result
    return bool(result.settings.uses_effects and result.size and result.estimates.may_be_t_tests)


def covariate_on_offer(comparison: Comparison) -> int | None:
    """The column to suggest for weights, if the comparison has none yet and nothing shows that they raise its FDR."""
    result = comparison.result
    is_open = result.weighting is None and result.trusted and result.n_tests == result.size >= FEWEST_TO_LEARN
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


def genes_on_offer(results: Results) -> dict[Input, int]:
    """Return the gene column to suggest for each input, for counting by gene.

    The result is empty unless every input has a column in which genes repeat, all lists are whole and trusted, and no
    other choice rules it out.
    """
    if Aggregation.obstacle(results.study.settings, results.is_weighted):
        return {}
    found = {}
    for source, reading in zip(results.study.inputs, results.readings, strict=True):
        if (index := repeating_genes(reading.table, reading.columns["group"])) is None:
            return {}
        found[source] = index
    return found if all(r.trusted and r.n_tests == r.size for r in results.group_results if r.size) else {}
