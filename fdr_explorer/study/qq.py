"""Computes the coordinates of tests on the QQ plot: observed against expected −log10 p."""

import numpy as np

from fdr_core.analysis import Ranking, SortedPValues, null_medians
from fdr_explorer.study.coordinates import Coordinates, raw_heights
from fdr_explorer.study.results import Comparison


def qq_of(comparison: Comparison) -> Coordinates:
    result = comparison.result
    return comparison.cached(qq_coordinates, result.raw, result.ranking, result.n_tests)


def qq_coordinates(raw: SortedPValues, ranking: Ranking, n_tests: int) -> Coordinates:
    expected = ranking.by_place(-np.log10(null_medians(n_tests, raw.size)))
    return Coordinates(expected, raw_heights(raw, ranking), "Expected −log₁₀ p", "Observed −log₁₀ p")
