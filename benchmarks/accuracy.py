"""By simulation: how often each note fires, and how well each estimator finds π0 and the local FDR."""

from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.measuring import print_table, run_process
from benchmarks.simulated.conjunction import mostly_apart, study_conjunction
from benchmarks.simulated.scenarios import TTestEffects, WideEffects
from fdr_core import Settings, analyze
from fdr_core.pi0 import ESTIMATORS
from fdr_core.simulation import Scenario
from fdr_core.simulation.density_study import STRIMMER_MODELS, fitters_for, root_mean_square, study_fits
from fdr_core.simulation.faults import SHAPES, HistogramShape
from fdr_core.simulation.pi0_study import study_pi0
from fdr_explorer.study.building import input_file
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, Study
from fdr_explorer.study.matching import match_features
from fdr_explorer.study.overlap import Question, SideBySide
from fdr_explorer.tables import read_table

_SIZES = (5, 20, 50, 200, 1000, 10_000, 100_000)
_REAL_ANALYSES = {
    "limma": "limma",
    "limma_shuffled": "limma, shuffled",
    "ranks": "Wilcoxon",
    "ranks_shuffled": "Wilcoxon, shuffled",
    "deseq2": "DESeq2",
    "edger": "edgeR",
}
_REAL_CODES = ("filtered", "already_adjusted", "low_information", "u_shaped", "conservative", "discrete", "inflated")
_REAL_REPEATS = 48
_SHAPES = {
    "Null": Scenario(pi0=1),
    "Sparse": Scenario(pi0=0.99, size=5),
    "Clear": Scenario(pi0=0.9, size=3),
    "Weak": Scenario(pi0=0.8, size=2),
    "Wide": WideEffects(pi0=0.8, size=3),
    "t": TTestEffects(pi0=0.8, size=5),
    "Beta": Scenario(pi0=0.8, effect="beta", size=0.3),
    **{f"S{number}": scenario for number, scenario in zip("123", STRIMMER_MODELS.values(), strict=False)},
    "Step": Scenario(pi0=0.9, effect="uniform", size=0.01),
    "Blocks": Scenario(pi0=0.9, size=3, correlation=0.6),
    "Half": Scenario(pi0=0.5, size=3),
    "Most t": TTestEffects(pi0=0.3, size=5),
    "Most wide": WideEffects(pi0=0.3, size=3),
    "Nearly all": Scenario(pi0=0.1, size=4),
}
_FAULTS = [shape.note for shape in SHAPES.values() if shape.note]


def _rates(shape: HistogramShape, scenario: Scenario, repeats: int) -> dict[str, float]:
    """The percentage of lists that get each note, and under "any" that get a warning at all."""
    fired: Counter[str] = Counter()
    for seed in range(repeats):
        codes = [note.code for note in analyze(shape.draw(scenario, seed)[0]).notes if note.severity != "info"]
        fired.update([*codes, "any"] if codes else [])
    return {code: 100 * fired[code] / repeats for code in (*_FAULTS, "any")}


def notes(folder: Path) -> None:
    header = [f"{size:,}" for size in _SIZES]
    sound = [
        [
            _rates(SHAPES["sound"], Scenario(n_tests=size, pi0=pi0, size=shift), 2000 if size <= 1000 else 300)
            for size in _SIZES
        ]
        for pi0, shift in ((0.3, 2), (0.3, 5), (0.8, 3), (1, 3))
    ]
    worst = [
        (code, *(f"{max(rates[i][code] for rates in sound):.1f}" for i in range(len(_SIZES))))
        for code in (*_FAULTS, "any")
    ]
    print_table(("On sound lists", *header), worst)
    print()
    rows = []
    for shape in (shape for shape in SHAPES.values() if shape.note):
        rates = [_rates(shape, Scenario(n_tests=size, pi0=0.8), 500 if size <= 1000 else 50) for size in _SIZES]
        rows.append((shape.note, *(f"{rate[str(shape.note)]:.0f} ({rate['any']:.0f})" for rate in rates)))
    print_table(("On faulty lists", *header), rows)


def real_notes(folder: Path) -> None:
    run_process("Rscript", Path(__file__).with_name("real_analyses.R"), folder, _REAL_REPEATS)
    print_real_notes(folder)


def print_real_notes(folder: Path) -> None:
    noted = [
        [{note.code for note in read_table(file).analyze().notes} for file in folder.glob(f"{kind}-*.csv")]
        for kind in _REAL_ANALYSES
    ]
    rows = [(code, *(f"{100 * np.mean([code in one for one in kind]):.0f}" for kind in noted)) for code in _REAL_CODES]
    print_table(("On real analyses", *_REAL_ANALYSES.values()), rows)


def conjunction(folder: Path) -> None:
    truths = {
        "Many in one": {},
        "Few": {"in_one": 0.02, "opposed": 0.005},
        "Nothing": {"in_one": 0.0, "in_all": 0.0},
    }
    noises = {"Independent": (0.0, 0.0), "Correlated features": (0.0, 0.6), "Shared control": (0.5, 0.0)}
    rows = []
    for (name, shares), (at_least, n), noise in product(truths.items(), ((2, 2), (3, 5)), noises):
        truth, (shared, within) = mostly_apart(5000, n, **shares), noises[noise]
        any_way, same_way = (
            study_conjunction(truth, at_least, shared, 0, 400, same_direction=same, between_features=within)
            for same in (False, True)
        )
        rates = [
            *(study[key] for key in ("conjunction", "adafilter") for study in (any_way, same_way)),
            any_way["overlap"],
        ]
        cells = (f"{100 * one.fdr:.1f}" + (f" ({100 * one.power:.0f})" if truth.any() else "") for one in rates)
        rows.append((name, f"{at_least} of {n}", noise, *cells))
    procedures = ("Partial conjunction", "Same direction", "AdaFilter", "AdaFilter, same direction", "Overlap")
    print_table(("Real", "Claim", "Noise", *procedures), rows)


def real_conjunction(folder: Path) -> None:
    run_process("Rscript", Path(__file__).with_name("halves.R"), folder, 30)
    print_real_conjunction(folder)


def print_real_conjunction(folder: Path) -> None:
    def outcome(first: Path) -> list[float]:
        inputs = [Input(input_file(file)) for file in (first, first.with_name(first.name.replace("1_", "2_")))]
        both = SideBySide(match_features(ComputedStudy(Study(inputs=tuple(inputs))).comparisons))
        answers = [
            both.real_in(Question(Settings(), 2, same, apart)) for apart in (False, True) for same in (False, True)
        ]
        return [*(answer.features.size for answer in answers), 100 * bool(answers[-1].notes)]

    kinds = {"half": "Two halves", "null": "One half with shuffled labels", "shared": "Halves with one control group"}
    means = {title: np.mean([*map(outcome, folder.glob(f"{kind}1_*.csv"))], axis=0) for kind, title in kinds.items()}
    header = ("", "Partial conjunction", "Same direction", "AdaFilter", "AdaFilter, same direction", "Warned, %")
    print_table(header, [(title, *(f"{n:.0f}" for n in mean)) for title, mean in means.items()])


def pi0(folder: Path) -> None:
    studies = [
        [study_pi0(replace(one, n_tests=size), ESTIMATORS.keys, [one.pi0], 0, repeats) for one in _SHAPES.values()]
        for size, repeats in ((300, 400), (5000, 100))
    ]

    def errors(key: str) -> list[float]:
        return [float(np.mean([study.rmse(key)[0] for study in of_size])) for of_size in studies]

    def row(key: str) -> tuple[str, ...]:
        biases = [study.mean(key)[0] - study.truths[0] for study in studies[-1]]
        wins = [
            name
            for name, s in zip(_SHAPES, studies[-1], strict=True)
            if min(ESTIMATORS.keys, key=lambda k: s.rmse(k)[0]) == key
        ]
        return (
            f"`{key}`",
            *(f"{e:.3f}" for e in errors(key)),
            f"{min(biases):+.2f} to {max(biases):+.2f}",
            ", ".join(wins),
        )

    rows = [row(key) for key in sorted(ESTIMATORS.keys, key=lambda key: sum(errors(key)))]
    print_table(("Estimator", "300 tests", "5,000 tests", "Bias at 5,000", "Best at 5,000 for"), rows)


def densities(folder: Path) -> None:
    fitters = fitters_for("p")
    for size, repeats in ((300, 400), (5000, 100)):
        studies = [study_fits(replace(scenario, n_tests=size), fitters, 0, repeats) for scenario in _SHAPES.values()]
        errors = {key: [1000 * root_mean_square(study[key].local_of_strong) for study in studies] for key in fitters}
        least, rows = np.min(list(errors.values()), axis=0), []
        for key in sorted(fitters, key=lambda key: np.mean(errors[key])):
            cells = [f"**{e:.0f}**" if e == best else f"{e:.0f}" for e, best in zip(errors[key], least, strict=True)]
            tail = np.mean([1000 * root_mean_square(study[key].tail) for study in studies])
            rows.append((f"`{key}`", f"{np.mean(errors[key]):.0f}", *cells, f"{tail:.0f}"))
        print_table((f"{size:,} tests", "Mean", *_SHAPES, "Tail FDR"), rows)
        print()
