"""How often a list without any real effect yields a claim, and how often that claim lacks the note `inflated`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measuring import print_table, run_process
from fdr_core import Note, Settings
from fdr_core.simulation import Scenario, simulate
from fdr_explorer.study.choices import LocalFdrChoices, ShortlistChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.local_fdr import fit_of
from fdr_explorer.study.shortlist import shortlist_of

_REPEATS = 200
_N_TESTS = 5000
_SHORTLIST = 100
_CLAIMS = ("q ≤ 0.05", "Local FDR < 0.2", "s-value ≤ 0.05", "Best guess under half")
_SIMULATED = {
    "Independent": (0.0, 1),
    "Blocks of 50, correlation 0.6": (0.6, 50),
    "Blocks of 500, correlation 0.6": (0.6, 500),
    "One block, correlation 0.3": (0.3, _N_TESTS),
}


def correlation(folder: Path) -> None:
    run_process("Rscript", Path(__file__).with_name("real_analyses.R"), folder, _REPEATS, "limma")
    print_correlation(folder)


def print_correlation(folder: Path) -> None:
    tables = {
        "Real arrays, shuffled": map(Path.read_bytes, folder.glob("limma_shuffled-*.csv")),
        **{name: _simulated(*design) for name, design in _SIMULATED.items()},
    }
    rows = []
    for name, files in tables.items():
        made, warned = np.array([_claims(data) for data in files]).transpose(2, 0, 1)
        shares = zip(made.mean(axis=0), (made & ~warned).mean(axis=0), strict=True)
        rows.append((name, *(f"{100 * bare:.1f} ({100 * any_claim:.1f})" for any_claim, bare in shares)))
    print_table(("Nothing real", *_CLAIMS), rows)


def _simulated(correlation: float, block_size: int) -> Iterator[bytes]:
    draws = simulate(Scenario(n_tests=_N_TESTS, pi0=1, correlation=correlation, block_size=block_size), 0, _REPEATS)
    for z, p in zip(draws.z, draws.p, strict=True):
        yield pl.DataFrame({"beta": 0.2 * z, "se": 0.2, "pvalue": p}).write_csv().encode()


def _warns(notes: Iterable[Note]) -> bool:
    return any(note.code == "inflated" and note.severity == "warning" for note in notes)


def _claims(data: bytes) -> list[tuple[bool, bool]]:
    """For each of `_CLAIMS`: whether the table yields it, and whether it is then qualified or withheld."""
    settings, fitted = Settings(pi0="smooth", shrink=True), LocalFdrChoices(density="smooth")
    (comparison,) = ComputedStudy(
        replace(Study.of_file("table.csv", data), settings=settings, local_fdr=fitted)
    ).comparisons
    analysis, fit = comparison.analysis, fit_of(comparison)
    found = shortlist_of(comparison, ShortlistChoices(rule="top", top=_SHORTLIST)).assessment
    guess = np.sort(fit.local_fdr)[:_SHORTLIST].sum()
    return [
        (analysis.summary.n_selected_by_q > 0, _warns(analysis.notes)),
        (fit.count_below(0.2) > 0, _warns(fit.notes) or not fit.trusted),
        (bool((analysis.to_frame()["s_value"] <= 0.05).any()), _warns(analysis.notes)),
        (guess < _SHORTLIST / 2, found is None or found.expected_false is None),
    ]
