"""Weights and effect sizes: their error rates by simulation, and their counts and speed beside R's IHW."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import data
from benchmarks.measuring import ROUNDS, print_relative, print_table, run_process, seconds_of
from benchmarks.simulated.t_tests import TTestsDraw, wrong_signs
from fdr_core import Settings, analyze, shrink_effects
from fdr_core.analysis.settings import EFFECT_RULES
from fdr_core.simulation.effects_study import EffectsDraw
from fdr_core.simulation.outcomes import Outcomes
from fdr_core.simulation.weights_study import CovariateScenario, study_rules, weighting_rules
from fdr_explorer.tables import read_table

_REPEATS = 500
_REAL_REPEATS = 200
_SCENARIOS = {
    "Nothing real": CovariateScenario(pi0=1),
    "A useless covariate": CovariateScenario(shape="useless"),
    "A rising one": CovariateScenario(),
    "One with a peak": CovariateScenario(shape="peak"),
    "Rising, 500 tests": CovariateScenario(n_tests=500),
    "Rising, correlated": CovariateScenario(correlation=0.6),
    "Nothing real, correlated": CovariateScenario(pi0=1, correlation=0.6),
    "Rising, correlated along the covariate": CovariateScenario(correlation=0.6, along_covariate=True),
    "Nothing real, correlated along the covariate": CovariateScenario(pi0=1, correlation=0.6, along_covariate=True),
}


def weights(folder: Path) -> None:
    rules = {
        "BH": weighting_rules(0.05)["plain"],
        "Weighted BH": weighting_rules(0.05)["learnt"],
        "q-value": lambda draw: analyze(draw.p, method="q_value", pi0="fndr"),
        "Weighted Holm, FWER": weighting_rules(0.05, "holm")["learnt"],
    }

    def cell(name: str, found: Outcomes) -> str:
        rate = found.fwer if "FWER" in name else found.fdr
        return f"{100 * rate.value:.1f}" + (f" ({100 * found.power.value:.1f})" if found.power else "")

    studies = {name: study_rules(scenario, rules, 0, _REPEATS) for name, scenario in _SCENARIOS.items()}
    print_table(("", *rules), [(name, *(cell(*pair) for pair in study.items())) for name, study in studies.items()])


def real_weights(folder: Path) -> None:
    run_process("Rscript", Path(__file__).with_name("real_analyses.R"), folder, _REAL_REPEATS, "limma")
    print_real_weights(folder)


def print_real_weights(folder: Path) -> None:
    rows = []
    for kind, title in (("limma", "limma"), ("limma_shuffled", "limma, shuffled")):
        tables = [
            [read_table(file, covariate=covariate).analyze(Settings()) for covariate in (None, "AveExpr")]
            for file in folder.glob(f"{kind}-*.csv")
        ]
        counts = np.array([[analysis.summary.n_selected for analysis in pair] for pair in tables])
        noted = np.mean([any(note.code == "uneven_nulls" for note in pair[1].notes) for pair in tables])
        cells = (f"{n.mean():.1f} ({100 * (n > 0).mean():.1f})" for n in counts.T)
        rows.append((title, *cells, f"{100 * noted:.0f}"))
    print_table(("", "BH", "Weighted by `AveExpr`", "`uneven_nulls`, %"), rows)


def effects(folder: Path) -> None:
    rows = []
    for correlation in (0.0, 0.6):
        draws = [EffectsDraw.of(10_000, 0.7, 0.6, 0.3, 0.05, seed, correlation) for seed in range(200)]
        rates = [
            (
                *(draw.beyond(1, rule)[1] for rule in EFFECT_RULES),
                *draw.misses(),
                wrong_signs(draw, draw.columns["s_value"] <= draw.threshold),
            )
            for draw in draws
        ]
        rows.append((correlation, *(f"{100 * rate:.1f}" for rate in np.mean(rates, axis=0))))
    print_table(
        ("Correlation", "Tested", "Filtered", "Ordinary intervals", "Adjusted intervals", "s-value ≤ 0.05"), rows
    )


def ihw(folder: Path) -> None:
    """Counts and times on the same lists: three simulated, and three real comparisons of arrays."""
    lists = {
        f"20,000 tests, {shape}": CovariateScenario(n_tests=20_000, shape=shape).draw(np.random.default_rng(0))
        for shape in ("useless", "rising", "peak")
    }
    frames = {name: pd.DataFrame({"p": draw.p, "covariate": draw.covariate}) for name, draw in lists.items()}
    arrays = pd.read_csv(Path(__file__).parent.parent / "assets/examples/chiaretti.csv.gz")
    for column in arrays.filter(like="P.Value"):
        frames[f"12,625 probes, {str(column).split()[1]}"] = pd.DataFrame(
            {"p": arrays[column], "covariate": arrays["AveExpr"]}
        )
    rows = []
    for name, frame in frames.items():
        frame.to_csv(folder / "list.csv", index=False)
        theirs = run_process("Rscript", Path(__file__).with_name("ihw.R"), folder / "list.csv", ROUNDS).output.split()
        calls = [partial(_count, frame, seed) for seed in range(ROUNDS)]
        count, seconds = np.mean([call() for call in calls]), np.median([seconds_of(call) for call in calls])
        counts = (analyze(frame["p"]).summary.n_selected, count, float(theirs[-2]))
        rows.append((name, *(f"{n:,.0f}" for n in counts), f"{seconds:.3f}", f"{float(theirs[-1]) / seconds:.0f}"))
    print_table(("", "Significant by BH", "Ours", "IHW", "Our seconds", "IHW's time ÷ ours"), rows)


def _count(frame: pd.DataFrame, seed: int) -> int:
    return int(analyze(frame["p"], covariate=frame["covariate"], seed=seed).to_frame()["selected"].sum())


def sizes(folder: Path) -> None:
    """What each feature costs on a million tests, with every column, beside a plain `analyze`."""
    scan = data.scan(10**6)
    p, effect, se = (scan[name].to_numpy() for name in ("pvalue", "beta", "se"))
    x = CovariateScenario(n_tests=10**6).draw(np.random.default_rng(0))
    t = TTestsDraw.of(0, n_tests=10**6)
    calls: dict[str, Callable[[], object]] = {
        "Plain": lambda: analyze(p).to_frame(),
        "With a covariate": lambda: analyze(x.p, covariate=x.covariate).to_frame(),
        "With a minimum effect": lambda: analyze(p, effect=effect, se=se, min_effect=0.02).to_frame(),
        "With intervals": lambda: analyze(p, effect=effect, se=se, intervals=True).to_frame(),
        "With shrinkage": lambda: analyze(p, effect=effect, se=se, shrink=True).to_frame(),
        "With shrinkage of t-tests": lambda: analyze(t.p, effect=t.effect, se=t.error, shrink=True).to_frame(),
        "The same, from `df`": lambda: analyze(t.p, effect=t.effect, df=4, shrink=True).to_frame(),
        "`shrink_effects` alone": lambda: shrink_effects(effect, se).to_frame(),
    }
    print_relative(calls)
