"""By simulation: the FDR of a user who follows each of our hints and buttons, before and after."""

import contextlib
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

from benchmarks.measuring import print_table, run_process
from fdr_core import Settings, adjust, analyze
from fdr_core.arrays import Bools, Floats
from fdr_core.errors import RefusalError
from fdr_explorer.commands.terminal import hints
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study

_SIZE = 3000
_BLOCK = 100
_REPEATS = 100
_NULL_REPEATS = 300
_REAL_REPEATS = 40
_CONDITIONS = {"Independent": (0.0, 0.1), "Correlated": (0.7, 0.1), "Correlated, nothing real": (0.7, 0.0)}

Drawn = tuple[pd.DataFrame, Bools]
"""A table, and which of its rows are real."""
Advice = Callable[[ComputedStudy], Study]


@dataclass(frozen=True)
class World:
    """The source of one simulated table: the correlation within blocks of 100 tests, and the share that is real."""

    rng: np.random.Generator
    correlation: float
    share: float

    def noise(self, n_samples: int) -> Floats:
        shared = np.repeat(self.rng.normal(size=(_SIZE // _BLOCK, n_samples)), _BLOCK, axis=0)
        return np.sqrt(self.correlation) * shared + np.sqrt(1 - self.correlation) * self.rng.normal(size=shared.shape)

    def real(self) -> Bools:
        return self.rng.random(_SIZE) < self.share


def _three_against_three(world: World, level: Floats, typical_sd: Floats, moderated: bool = True) -> Drawn:
    """t-tests with limma's columns. As by default there, the variances are moderated towards one common value."""
    rng, real = world.rng, world.real()
    values = level[:, None] + (typical_sd * np.sqrt(6 / rng.chisquare(6, _SIZE)))[:, None] * world.noise(6)
    values[:, :3] += (real * rng.normal(0, 1.5, _SIZE))[:, None]
    treated, controls = values[:, :3], values[:, 3:]
    effect, variance = treated.mean(1) - controls.mean(1), (treated.var(1, ddof=1) + controls.var(1, ddof=1)) / 2
    # The prior whose mean and variance of log variances match those seen (Smyth 2004).
    logs, grid = np.log(variance) - special.digamma(2) + np.log(2), np.geomspace(0.5, 200, 300)
    df = grid[np.abs(special.polygamma(1, grid / 2) - logs.var() + special.polygamma(1, 2)).argmin()]
    prior, df = np.exp(logs.mean() + special.digamma(df / 2) - np.log(df / 2)), df * moderated
    t = effect / np.sqrt((4 * variance + df * prior) / (4 + df) * 2 / 3)
    columns = {"logFC": effect, "t": t, "P.Value": 2 * stats.t.sf(np.abs(t), 4 + df)}
    return pd.DataFrame(columns | {"AveExpr": values.mean(1), "variance": values.var(1), "SE": effect / t}), real


def _arrays(world: World, *extra: str, moderated: bool = True, noise_falls: bool = True) -> Drawn:
    """Probes that are correlated also have similar levels. With `noise_falls`, weak probes are the noisiest."""
    level = np.repeat(world.rng.uniform(4, 12, _SIZE // _BLOCK), _BLOCK) + world.rng.normal(size=_SIZE)
    table, real = _three_against_three(world, level, 0.25 + 0.025 * (8 - level) * noise_falls, moderated)
    return table[["logFC", "t", "P.Value", *extra]], real


def _proteins(world: World, moderated: bool = True) -> Drawn:
    peptides = np.ceil(world.rng.lognormal(1.2, 1.1, _SIZE))
    table, real = _three_against_three(world, np.zeros(_SIZE), np.sqrt(0.02 + 0.2 / peptides), moderated)
    return table[["logFC", "t", "P.Value"]].assign(Peptides=peptides), real


def _variants(world: World) -> Drawn:
    """Linked variants have nearly the same frequency, and are correlated by 0.95 if at all."""
    rng, block = world.rng, np.arange(_SIZE) // _BLOCK
    frequency = rng.uniform(0.02, 0.5, block[-1] + 1)[block] + 0.001 * rng.random(_SIZE)
    real, noise = world.real(), replace(world, correlation=0.95 * bool(world.correlation)).noise(1)[:, 0]
    p = 2 * special.ndtr(-np.abs(noise + real * 5 * np.sqrt(2 * frequency * (1 - frequency))))
    return pd.DataFrame({"CHR": 1 + block % 15, "MAF": frequency, "P": p}), real


def _terms(world: World) -> Drawn:
    """Gene sets. Correlated ones overlap, so that they have similar sizes and tend to have hits together."""
    rng, real = world.rng, world.real()
    typical = np.repeat(rng.uniform(np.log(15), np.log(400), _SIZE // _BLOCK), _BLOCK)
    size = np.exp(typical + 0.3 * rng.normal(size=_SIZE)).astype(int)
    count = stats.binom.ppf(special.ndtr(world.noise(1)[:, 0]), size, np.where(real, 5, 1) / 100)
    return pd.DataFrame({"pvalue": stats.binom.sf(count - 1, size, 1 / 100), "Count": count, "setSize": size}), real


def _only_hits(world: World) -> Drawn:
    table, real = _arrays(world)
    kept = ((table["P.Value"] < 0.05) & (table["logFC"].abs() > 0.3)).to_numpy()
    return table.assign(**{"adj.P.Val": adjust(table["P.Value"])})[kept], real[kept]


def _stacked(world: World) -> Drawn:
    """Ten contrasts, of which only the first has real effects."""
    contrast, real = np.arange(_SIZE) // (_SIZE // 10), world.real()
    real &= contrast == 0
    p = 2 * special.ndtr(-np.abs(world.noise(1)[:, 0] + 4 * real))
    genes = [f"gene{i % (_SIZE // 10)}" for i in range(_SIZE)]
    return pd.DataFrame({"gene": genes, "contrast": [f"drug {i}" for i in contrast], "pvalue": p}), real


def _permuted(world: World) -> Drawn:
    """P-values from 1,000 permutations, as b/B and as (b + 1)/(B + 1)."""
    real = world.rng.random(_SIZE) < world.share / 8
    exact = 2 * special.ndtr(-np.abs(world.noise(1)[:, 0] + 6 * real))
    as_extreme = world.rng.binomial(1000, exact)
    return pd.DataFrame({"pvalue": as_extreme / 1000, "recomputed": (as_extreme + 1) / 1001}), real


def _roles(**roles: Any) -> Advice:
    return lambda computed: replace(computed.study, inputs=(computed.study.inputs[0].with_roles(**roles),))


def _settings(**settings: Any) -> Advice:
    return lambda computed: replace(computed.study, settings=Settings(**settings))


def _hint(flag: str) -> Advice:
    """Follow the command's hint with this flag, if it gives one."""

    def follow(computed: ComputedStudy) -> Study:
        for hint in hints(computed):
            if hint.startswith(flag):
                value = True if flag == "--match-file" else shlex.split(hint)[1]
                return _roles(**{flag[2:].replace("-", "_"): value})(computed)
        return computed.study

    return follow


def _then(*steps: Advice) -> Advice:
    def follow(computed: ComputedStudy) -> Study:
        for step in steps:
            computed = ComputedStudy(step(computed), computed.memo)
        return computed.study

    return follow


def _total_if_needed(computed: ComputedStudy) -> Study:
    return computed.study if computed.decision.trusted else _settings(n_tests=_SIZE)(computed)


def _as_one_family(computed: ComputedStudy) -> Study:
    return replace(computed.study, family="all")


_BY_Q = _settings(method="q_value", pi0="smooth")
_BY_MEAN = _roles(covariate="AveExpr")
_CASES: list[tuple[str, Callable[[World], Drawn], Advice]] = [
    ("Weight by mean expression, limma", lambda w: _arrays(w, "AveExpr", noise_falls=False), _hint("--covariate")),
    ("The same, where weak probes are noisier", lambda w: _arrays(w, "AveExpr"), _hint("--covariate")),
    ("Weight by mean expression, t-tests", lambda w: _arrays(w, "AveExpr", moderated=False), _hint("--covariate")),
    ("Weight by peptides, limma", _proteins, _hint("--covariate")),
    ("Weight by peptides, t-tests", lambda w: _proteins(w, moderated=False), _hint("--covariate")),
    ("Weight by allele frequency, 15 chromosomes", _variants, _hint("--covariate")),
    ("Weight by the size of the set", _terms, _hint("--covariate")),
    ("Choose q-values with an estimated π0", _arrays, _BY_Q),
    ("Give the total of a list of hits", _only_hits, _settings(n_tests=_SIZE)),
    ("Count it as the file does, if offered", _only_hits, _then(_hint("--match-file"), _total_if_needed)),
    ("Split by contrast, as one family", _stacked, _then(_hint("--group"), _as_one_family)),
    ("The same, each as its own: the FDR of the total", _stacked, _hint("--group")),
    ("Use (b + 1)/(B + 1) in place of b/B", _permuted, _roles(column="recomputed", confirm_raw=True)),
    (
        "Not suggested: mean expression, even if nothing is significant",
        lambda w: _arrays(w, "AveExpr", noise_falls=False),
        _BY_MEAN,
    ),
    ("Not suggested: mean expression, where weak probes are noisier", lambda w: _arrays(w, "AveExpr"), _BY_MEAN),
    ("Not suggested: peptides, where few are noisier", _proteins, _roles(covariate="Peptides")),
    ("Not suggested: the variance, limma", lambda w: _arrays(w, "variance"), _roles(covariate="variance")),
    ("Not suggested: the rule `SE<0.2`, t-tests", lambda w: _arrays(w, "SE", moderated=False), _roles(keep="SE<0.2")),
]


def _outcome(computed: ComputedStudy, real: Bools) -> tuple[float, float]:
    """The share of the significant tests that is false, and their number."""
    rows = np.concatenate([result.rows[result.selected] for result in computed.group_results])
    return np.count_nonzero(~real[rows]) / max(1, rows.size), rows.size


def _cell(tables: Iterable[Drawn], advice: Advice) -> str:
    outcomes = []
    for table, real in tables:
        before = ComputedStudy(Study.of_file("table.csv", table.to_csv(index=False, float_format="%.6g").encode()))
        study, outcome = advice(before), _outcome(before, real)
        # A user whose choice is refused goes on without it.
        outcomes.append((*outcome, *outcome))
        with contextlib.suppress(RefusalError):
            outcomes[-1] = (*outcome, *_outcome(ComputedStudy(study, before.memo), real))
    fdr_before, n_before, fdr_after, n_after = np.mean(outcomes, axis=0)
    return f"{100 * fdr_before:.1f} → {100 * fdr_after:.1f} ({n_before:.0f} → {n_after:.0f})"


def advice(folder: Path) -> None:
    def cells(draw: Callable[[World], Drawn], advice: Advice) -> Iterable[str]:
        for condition in _CONDITIONS.values():
            seeds = range(_REPEATS if condition[1] else _NULL_REPEATS)
            yield _cell((draw(World(np.random.default_rng(seed), *condition)) for seed in seeds), advice)

    print_table(("", *_CONDITIONS), [(title, *cells(draw, advice)) for title, draw, advice in _CASES])


def blocks(folder: Path) -> None:
    """Weights by allele frequency, without blocks and with chromosomes of several numbers and sizes."""
    linkage = np.arange(_SIZE) // _BLOCK
    layouts = {
        "No blocks": None,
        "15 blocks": linkage % 15,
        "2 blocks": linkage % 2,
        "One block of 80%, and 6 small": np.maximum(linkage, 23),
    }

    def cell(condition: tuple[float, float], weighted: bool, layout: Any) -> str:
        outcomes = []
        for seed in range(_REPEATS if condition[1] else 400):
            table, real = _variants(World(np.random.default_rng(seed), *condition))
            # Without blocks, dense linkage can make the frequency look like a result, which is refused.
            with contextlib.suppress(RefusalError):
                result = analyze(table["P"], covariate=table["MAF"] if weighted else None, blocks=layout).result_of()
                found = real[result.rows[result.selected]]
                outcomes.append((np.count_nonzero(~found) / max(1, found.size), found.sum() / max(1, real.sum())))
        fdr, power = 100 * np.mean(outcomes, axis=0)
        return f"{fdr:.1f}" + (f" ({power:.0f})" if condition[1] else "")

    choices = {"No weights": (False, None)} | {name: (True, layout) for name, layout in layouts.items()}
    rows = [(name, *(cell(one, *choice) for one in _CONDITIONS.values())) for name, choice in choices.items()]
    print_table(("", *_CONDITIONS), rows)


def real_advice(folder: Path) -> None:
    run_process("Rscript", Path(__file__).with_name("three_replicates.R"), folder, _REAL_REPEATS)
    print_real_advice(folder)


def print_real_advice(folder: Path) -> None:
    kinds = {"deseq2": "DESeq2", "edger": "edgeR", "limma": "limma, real arrays", "null": "The same, nothing real"}
    steps = {
        "Weight by the mean": _hint("--covariate"),
        "Leave out the weakest rows": _hint("--keep"),
        "Count as the file does": _hint("--match-file"),
        "Choose q-values with an estimated π0": _BY_Q,
        "Leave out the weakest rows, then q-values": _then(_hint("--keep"), _BY_Q),
    }
    tables = {kind: [pd.read_csv(file) for file in sorted(folder.glob(f"{kind}-*.csv"))] for kind in kinds}
    drawn = [[(one.drop(columns="real"), one["real"].to_numpy()) for one in tables[kind]] for kind in kinds]
    print_table(("", *kinds.values()), [(name, *(_cell(one, step) for one in drawn)) for name, step in steps.items()])
