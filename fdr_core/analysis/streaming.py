"""Analyses more tests than fit in memory, by counting them all and keeping only the small p-values."""

from dataclasses import replace
from typing import Any

import numpy as np

from fdr_core.adjustment.methods import METHODS, is_selected
from fdr_core.analysis.analyzing import Circumstances, analyze_prepared, inflation_notes, missing_note
from fdr_core.analysis.prepared import Prepared
from fdr_core.analysis.result import Analysis
from fdr_core.analysis.settings import Settings
from fdr_core.arrays import Floats, Ints, number_in, total_tests
from fdr_core.checks import check_p_values
from fdr_core.errors import RefusalError
from fdr_core.notes import merged
from fdr_core.pi0 import resolve_pi0
from fdr_core.pi0.sample import FEW_VALUES, LARGEST, SMALLEST, TAIL_CUTS

_BINS = 10_000
_EDGES = np.arange(_BINS + 1) / _BINS


class StreamedSample:
    """A histogram of all streamed p-values in 10,000 bins. The checks and π0 use it in place of the values."""

    def __init__(self) -> None:
        self.size = self.n_missing = 0
        self.largest: Floats = np.empty(0)
        self.smallest: Floats = np.empty(0)
        self.tail_counts: Ints = np.zeros(TAIL_CUTS.size, dtype=np.int64)
        self._distinct: Floats = np.empty(0)
        self._sum = self._sum_of_squares = 0.0
        self._from_edge = np.zeros(_BINS + 1, dtype=np.int64)
        self._on_edge = np.zeros(_BINS + 1, dtype=np.int64)

    def add(self, values: Floats) -> None:
        p = values[~np.isnan(values)]
        self.size += p.size
        self.n_missing += values.size - p.size
        self._sum += float(p.sum())
        self._sum_of_squares += float(np.square(p).sum())
        nearest = np.rint(p * _BINS).astype(np.intp)
        edge = _EDGES[nearest]
        self._from_edge += np.bincount(nearest - (p < edge), minlength=_BINS + 1)
        self._on_edge += np.bincount(nearest[p == edge], minlength=_BINS + 1)
        contenders = p[p > self.largest[0]] if self.largest.size == LARGEST else p
        self.largest = np.sort(np.append(self.largest, contenders))[-LARGEST:]
        tail = np.sort(p[p <= TAIL_CUTS[-1]])
        self.tail_counts += np.searchsorted(tail, TAIL_CUTS, side="right")
        self.smallest = np.sort(np.append(self.smallest, tail[:SMALLEST] if tail.size >= SMALLEST else p))[:SMALLEST]
        if self.n_distinct <= FEW_VALUES:
            self._distinct = np.union1d(self._distinct, p)[: FEW_VALUES + 1]

    @property
    def n_distinct(self) -> int:
        return self._distinct.size

    @property
    def mean(self) -> float:
        return self._sum / self.size

    @property
    def sd(self) -> float:
        return float(np.sqrt(max(0.0, self._sum_of_squares - self._sum * self.mean) / max(1, self.size - 1)))

    @property
    def ascending(self) -> Floats:
        raise RefusalError("This π0 estimator or bin rule needs every p-value, so it cannot be streamed.")

    def at_least(self, cuts: Floats) -> Ints:
        return np.cumsum(self._from_edge[::-1])[::-1][self._edge_at(cuts)]

    def at_most(self, cuts: Floats) -> Ints:
        return np.where(cuts < 0, 0, self.size - self.at_least(cuts) + self._on_edge[self._edge_at(cuts)])

    @staticmethod
    def _edge_at(cuts: Floats) -> Ints:
        edges = np.rint(np.maximum(cuts, 0) * _BINS).astype(np.intp)
        if (_EDGES[edges] != np.maximum(cuts, 0)).any():
            raise RefusalError(f"A streamed π0 needs bins that divide {_BINS:,}, or a λ of at most four decimals.")
        return edges


def check_streamable(settings: Settings, cut: float | None) -> float:
    """Refuse any setting that a stream cannot follow exactly, and return the largest p-value to keep."""
    if METHODS[settings.method].adapt or METHODS[settings.method].uses_pi0:
        raise RefusalError(
            f"The method {settings.method} cannot be streamed: a p-value above the threshold can be significant, "
            "and how far above is not known until the end."
        )
    if settings.min_effect or settings.shrink:
        raise RefusalError("A minimum effect and shrinkage cannot be streamed: a stream keeps only the small p-values.")
    trial = StreamedSample()
    trial.add(np.linspace(0, 1, 100))
    resolve_pi0(trial, settings.pi0, settings.tuning)
    return settings.threshold if cut is None else number_in("cut", cut, settings.threshold, 1, "[]")


def exact_columns(analysis: Analysis, cut: float, rows: Ints | slice) -> dict[str, Any]:
    """The output columns of a streamed analysis, with NaN for any value that a dropped row might have lowered.

    That never affects the adjusted p-value of a significant test.
    """
    columns, result = analysis.columns(rows), analysis.result_of()
    method = result.method
    columns["q_value"][~is_selected(columns["q_value"] / result.pi0.value, cut)] = np.nan
    if method.step == "up" or method.needs_whole_list:
        unsure = ~is_selected(columns["adjusted_p"], cut)
        names = {"adjusted_p", "neg_log10_adjusted_p", *(["fdr"] if method.needs_whole_list else [])}
        for name in names & columns.keys():
            columns[name][unsure] = np.nan
    return columns


def analyze_stream(
    kept: Prepared, sample: StreamedSample, settings: Settings, known: Circumstances, n_left_out: int
) -> Analysis:
    """Analyse the tests that a stream kept, as the strongest part of all the tests in its `sample`."""
    faults = (
        *check_p_values(sample, settings.n_tests, known.known_raw),
        *inflation_notes(sample, kept.by_group[0].p, settings),
    )
    found = merged(known.notes, faults)
    filtered = any(note.code == "filtered" for note in found)
    pi0 = resolve_pi0(sample, settings.pi0, settings.tuning, settings.n_tests, filtered=filtered)
    notes = (*found, *pi0.notes, *missing_note(sample.n_missing - n_left_out))
    # A stream keeps only the small p-values, so their histogram must not be checked for faults.
    as_part = Circumstances(notes=notes, is_checked=True)
    part = replace(settings, n_tests=total_tests(sample.size, settings.n_tests), pi0=pi0.value)
    analysis = analyze_prepared(kept, part, lambda raw: as_part)
    result = replace(analysis.result_of(), pi0=pi0, n_listed=sample.size)
    return replace(analysis, group_results=(result,))
